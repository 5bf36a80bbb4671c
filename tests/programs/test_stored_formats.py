"""Indexes that releases have written must open whole in every later one.

Each archive in tests/stored holds `index`, whose writer was killed with commits in its log, and
`edges.tsv`, which is what `export` printed for it. Never regenerate one: add another.
"""

import json
import tarfile

import pytest
from program import ROOT, run

FORMAT_VERSION = 3
NAMES = [
    f"v{version}-{kind}" for version in (1, 2, 3) for kind in ("undirected", "directed-weighted")
]


@pytest.fixture(params=NAMES)
def stored(tmp_path, request):
    with tarfile.open(ROOT / "tests" / "stored" / f"{request.param}.tar.xz") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "index", (tmp_path / "edges.tsv").read_text()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_opens_whole(stored):
    index, edges = stored
    untouched = contents(index)
    before = run("export", index)
    assert before.stdout == edges and "recovered" in before.stderr
    run("verify", index)
    assert contents(index) == untouched
    run("insert", index, "--vertex", "new")
    assert run("export", index).stdout == edges
    run("verify", index)


def test_changes_and_rebuilds(stored):
    index, edges = stored
    rows = [line.split("\t") for line in edges.splitlines()]
    pairs = "".join(f"{a[0]}\t{b[1]}\n" for a, b in zip(rows[::7], rows[::-5], strict=False))

    def answers():
        return run("distance", index, "--pairs", "-", stdin=pairs).stdout

    before = answers()
    run("insert", index, "fresh", *rows[0][1:])
    run("remove", index, *rows[-1][:2])
    run("verify", index)
    run("rebuild", index, "--core", "on")
    run("verify", index)
    assert run("distance", index, "fresh", rows[0][1]).stdout.split() == (rows[0][2:] or ["1"])
    run("insert", index, *rows[-1])
    assert answers() == before
    stats = json.loads(run("stats", index, "--json").stdout)
    assert stats["format_version"] == FORMAT_VERSION and stats["core_vertices"] > 0


@pytest.mark.parametrize("stored", [name for name in NAMES if name < "v3"], indirect=True)
def test_a_rebuild_gives_an_earlier_version_the_hierarchy(stored):
    index, _ = stored
    weight = " 1" if json.loads(run("stats", index, "--json").stdout)["weighted"] else ""
    rungs = [(f"a{i}", f"b{i}") for i in range(10000)]
    rails = [(f"{side}{i}", f"{side}{i + 1}") for side in "ab" for i in range(9999)]
    ladder = "".join(f"{u} {v}{weight}\n{v} {u}{weight}\n" for u, v in rungs + rails)
    run("insert", index, "--edges", "-", "--no-upkeep", stdin=ladder)
    assert json.loads(run("stats", index, "--json").stdout)["shortcuts"] == 0
    run("rebuild", index, "--core", "auto", "--select", "auto")
    assert json.loads(run("stats", index, "--json").stdout)["shortcuts"] > 0
    assert run("distance", index, "a0", "b9999").stdout == "10000\n"
    run("verify", index)
