"""`apply`, `set` and `--position`."""

import json

import pytest
from program import run, start

FEED = """insert,a,b,5
insert,b,c,1
set,a,b,7
insert,c,d,2
remove,c,d
insert,d,e,1
remove-vertex,e
set,c,f,0.5
"""
EDGES = {("a", "b", "7"), ("b", "c", "1"), ("c", "f", "0.5")}


@pytest.fixture
def index(tmp_path):
    run("create", tmp_path / "index", "--directed", "--weighted")
    return tmp_path / "index"


def edges(index):
    return {tuple(line.split("\t")) for line in run("export", index).stdout.splitlines()}


def stat(index, name):
    return json.loads(run("stats", index, "--json").stdout)[name]


@pytest.mark.parametrize(
    "text",
    [
        FEED,
        "op,source,target,weight\n" + FEED,
        "\ufeffOperation,From,To,Weight\r\n" + FEED.replace("\n", "\r\n"),
        FEED.replace(",", "\t"),
        FEED.replace(",", " "),
        FEED.replace(",", ", "),
        FEED.replace("remove,", "DELETE,"),
        "# a comment\n" + FEED,
    ],
)
@pytest.mark.parametrize("options", [[], ["--batch", 1], ["--batch", 3]])
def test_rows_are_committed_in_their_order(index, tmp_path, text, options):
    (tmp_path / "feed").write_text(text)
    run("apply", index, tmp_path / "feed", *options)
    assert edges(index) == EDGES and stat(index, "vertices") == 5
    run("remove", index, "--vertex", "b")
    run("apply", index, "-", *options, stdin=text)
    assert edges(index) == EDGES


def test_a_feed_may_start_with_a_row_of_two_fields(index):
    run("apply", index, "-", stdin="remove-vertex,x\n" + FEED)
    assert edges(index) == EDGES


def test_named_columns_may_stand_in_any_order(index):
    run("apply", index, "-", stdin="id,target,source,action,weight\n1,b,a,insert,5\n2,b,a,set,7\n")
    assert edges(index) == {("a", "b", "7")}


def test_set_raises_lowers_and_adds(index):
    for weight in ("4", "9", "0", "2.5"):
        run("set", index, "a", "b", weight)
        assert run("distance", index, "a", "b").stdout == f"{weight}\n"
    run("set", index, "--edges", "-", stdin="a b 3\nb c 1\n")
    assert run("distance", index, "a", "c").stdout == "4\n"
    run("verify", index)


def test_a_feed_that_is_played_again_changes_nothing_twice(index):
    first_rows = "".join(FEED.splitlines(keepends=True)[:4])
    run("apply", index, "-", "--position", 100, stdin=first_rows)
    assert stat(index, "position") == 104
    run("remove", index, "b", "c")
    done = run("apply", index, "-", "--position", 100, stdin=FEED)
    assert "skipped the first 4 row(s)" in done.stderr
    assert stat(index, "position") == 108 and edges(index) == EDGES - {("b", "c", "1")}


def test_insert_and_remove_take_a_position(index):
    run("insert", index, "--edges", "-", "--position", 0, stdin="a b 1\nb c 1\n")
    run("remove", index, "--edges", "-", "--position", 1, stdin="a b\nb c\n")
    run("insert", index, "x", "y", "1", "--position", 2)
    assert stat(index, "position") == 3 and edges(index) == {("a", "b", "1")}


def test_rows_that_are_filtered_out_keep_their_positions(index):
    feed = "op,source,target,weight,kind\ninsert,a,b,1,road\ninsert,b,c,1,rail\ninsert,c,d,1,road\n"
    run("apply", index, "-", "--position", 0, "--where", "kind=road", stdin=feed)
    assert stat(index, "position") == 3 and edges(index) == {("a", "b", "1"), ("c", "d", "1")}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("upsert,a,b,1", "no operation"),
        ("set,a,b", "set needs a weight"),
        ("insert,a,b,-1", "negative"),
        ("insert,a,b,heavy", "heavy"),
        ("remove-vertex,a,b", "takes one key"),
    ],
)
def test_a_bad_row_names_its_line_and_what_was_committed(index, tmp_path, row, words):
    feed = FEED + row + "\ninsert,y,z,1\n"
    (tmp_path / "feed").write_text(feed)
    error = run("apply", index, tmp_path / "feed", "--batch", 1, status=1).stderr
    assert ":9: " in error and words in error and "no row was committed" in error
    assert edges(index) == set()
    error = run("apply", index, "-", "--batch", 4, "--position", 0, stdin=feed, status=1).stderr
    assert ":9: " in error and "the first 8 rows were committed" in error
    assert edges(index) == EDGES and stat(index, "position") == 8


def test_a_pipe_is_committed_as_its_rows_come(index):
    with start("apply", index, "-", "--ack") as writer:
        for number, row in enumerate(FEED.splitlines(), 1):
            print(row, file=writer.stdin, flush=True)
            assert writer.stdout.readline() == f"{number}\n"
        assert edges(index) == EDGES
    assert writer.returncode == 0


def test_a_feed_keeps_its_metrics_in_a_file(index, tmp_path):
    run("apply", index, "-", "--batch", 2, "--metrics", tmp_path / "feed.prom", stdin=FEED)
    assert "rockhop_commit_seconds_count 4\n" in (tmp_path / "feed.prom").read_text()
    assert 'rockhop_upkeep_state{state="idle"} 1\n' in run("stats", index, "--prometheus").stdout
    assert stat(index, "metrics")["log_size"] > 0


def test_a_rebuild_drops_lone_vertices_only_if_it_is_asked(index):
    run("apply", index, "-", stdin=FEED)
    run("rebuild", index)
    assert run("degree", index, "d").stdout == "0\n"
    run("rebuild", index, "--drop-lone-vertices")
    assert stat(index, "vertices") == 4 and edges(index) == EDGES
