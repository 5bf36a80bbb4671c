"""The manual's pages are current and linked, and its tutorial and examples run."""

import json
import os
import random
import re
import subprocess
import sys
from importlib.metadata import version

import pytest
from program import BUILD, ROOT, check_console, code_blocks, python, run, shell, with_package

import rockhop

EXAMPLES = ROOT / "docs/examples"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def without_code(page):
    return re.sub(r"(?s:```.*?```)|\n    .*", "", page.read_text())


def anchors(page):
    titles = re.findall(r"^#+ (.*)", without_code(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", without_code(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_contributors_page_names_files_that_exist():
    paths = re.findall(
        r"`((?:engine|index|tests|bench)/[\w./]*)`", without_code(ROOT / "docs/contributing.md")
    )
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_references_are_those_of_the_code(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs/reference")
    from make_reference import pages

    for path, text in pages().items():
        assert path.read_text() == text, "run ./dev reference"


def test_one_version_everywhere():
    [written] = re.findall(r"project\(rockhop VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert (
        run("--version").stdout.split()[1] == rockhop.__version__ == version("rockhop") == written
    )
    assert (BUILD / f"librockhop.so.{written}").exists()
    assert f"This is version {written}." in (ROOT / "docs/upgrading.md").read_text()


def test_the_readme(tmp_path):
    check_console(code_blocks("README.md", "console")[0], tmp_path)
    script = code_blocks("README.md", "python")[0]
    printed = python("-c", script, folder=tmp_path)
    assert printed.splitlines() == re.findall(r"print.*  # (.*)", script)


def test_the_tutorial(tmp_path):
    if "bookworm" not in shell("apt-get indextargets --format '$(CODENAME)' || true", tmp_path):
        pytest.skip("its graph is apt's list of Debian 12")
    for block in code_blocks("docs/tutorial.md", "console"):
        check_console(block, tmp_path)
    assert "libgnutls30" in (tmp_path / "why.svg").read_text()


def test_the_service(tmp_path):
    shell(
        f"cmake --install {BUILD} --prefix . && cmake -G Ninja -S {EXAMPLES} -B b -DCMAKE_PREFIX_PATH=$PWD && ninja -C b",
        tmp_path,
    )
    assert shell("echo link Ada Bo link Bo Cy | b/service", tmp_path).count("done") == 2
    answers = shell("echo ask Ada Cy ask Ada Di | b/service | sort", tmp_path)
    assert answers == "ask Ada Cy: 2\nask Ada Di: unknown\n"


def test_following_a_feed_through_kills(tmp_path):
    chance, follows = random.Random(1), set()
    with (tmp_path / "events").open("w") as log:
        for _ in range(20_000):
            edge = tuple(f"u{n}" for n in chance.sample(range(60), 2))
            follows ^= {edge}
            event = {
                "op": "follow" if edge in follows else "unfollow",
                "who": edge[0],
                "whom": edge[1],
            }
            print(json.dumps(event), file=log)
    command = [EXAMPLES / "follow_feed.py", "events"]
    for _ in range(3):
        with subprocess.Popen(
            [sys.executable, *command], cwd=tmp_path, env=with_package(), stdout=subprocess.PIPE
        ) as follower:
            follower.stdout.readline()
            follower.kill()
    python(*command, folder=tmp_path)
    with rockhop.open(tmp_path / "follows") as db:
        assert (db.position, {edge[:2] for edge in db.edges()}) == (20_000, follows)


def test_shipping_an_index(tmp_path):
    for edges, distance in [("1 2\n2 3\n", "2\n"), ("1 3\n", "1\n")]:
        (tmp_path / "edges.txt").write_text(edges)
        shell(f"{EXAMPLES}/ship_index.sh edges.txt", tmp_path, PATH=f"{BUILD}:{os.environ['PATH']}")
        assert run("distance", tmp_path / "current", 1, 3).stdout == distance


def test_street_closures(tmp_path):
    assert python(EXAMPLES / "street_closures.py", folder=tmp_path).splitlines() == [
        "usually: 9 minutes by market, bridge",
        "for a lorry that may not use the bridge: 15 minutes by park, ferry",
        "in a jam: 12 minutes by park, market, bridge",
        "during roadworks: 15 minutes by park, ferry",
        "within 7 minutes of the hospital: hospital bridge market ferry park",
    ]


def test_faster_networkx(tmp_path):
    theirs, ours = re.findall(
        r"(\d+) minutes", python(EXAMPLES / "faster_networkx.py", folder=tmp_path)
    )
    assert theirs == ours
