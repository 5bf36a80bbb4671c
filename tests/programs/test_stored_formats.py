"""Indexes that releases have written must open whole in every later one.

Each archive in tests/stored holds `index`, whose writer was killed with commits in its log, and
`edges.tsv`, which is what `export` printed for it. Never regenerate one: add another.
"""

import tarfile

import pytest
from program import ROOT, run


@pytest.mark.parametrize("name", ["v1-undirected", "v1-directed-weighted"])
def test_opens_whole(tmp_path, name):
    with tarfile.open(ROOT / "tests" / "stored" / f"{name}.tar.xz") as archive:
        archive.extractall(tmp_path)
    index, edges = tmp_path / "index", (tmp_path / "edges.tsv").read_text()
    before = run("export", index)
    assert before.stdout == edges and "recovered" in before.stderr
    run("verify", index)
    run("insert", index, "--vertex", "new")
    assert run("export", index).stdout == edges
    run("verify", index)
