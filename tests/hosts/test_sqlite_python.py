"""The extension in Python's sqlite3 module: copies, interrupts, timeouts and forks."""

import os
import sqlite3
import time
from contextlib import closing

import pytest
from program import BUILD, run, run_script, start
from sqlite_shell import HOPS, at_each_poll, connect, distance, plain_writer

CHAIN = "CREATE TABLE knows(a, b); INSERT INTO knows VALUES (1,2),(2,3),(3,4);" + HOPS.format("")
MANY = "WITH n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < {}) INSERT INTO knows(a, b) SELECT i, i / 2 FROM n;"


def test_deserialized_databases_have_an_index_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    original = connect(":memory:")
    original.executescript(CHAIN)
    first, second = connect(":memory:"), connect(":memory:")
    for copy in (first, second):
        copy.deserialize(original.serialize())
    first.execute("INSERT INTO knows VALUES (1, 4)")
    assert [distance(db, 1, 4) for db in (first, second, first, original)] == [1, 3, 1, 3]
    assert os.listdir() == []


def test_iterdump_says_how_to_copy_and_that_way_works(tmp_path):
    original, copy = connect(tmp_path / "a.db"), connect(tmp_path / "b.db")
    original.executescript(CHAIN)
    with pytest.raises(sqlite3.OperationalError, match=r"use backup\(\)"):
        list(original.iterdump())
    original.backup(copy)
    assert distance(copy, 1, 4) == 3


def test_a_moved_database_leaves_the_index_of_its_successor_alone(tmp_path):
    (tmp_path / "live").mkdir()
    old = connect(tmp_path / "live/host.db")
    old.executescript(CHAIN)
    plain_writer(
        tmp_path / "live/host.db", "INSERT INTO knows VALUES (1, 4); DELETE FROM hops_changes;"
    )
    (tmp_path / "live").rename(tmp_path / "retired")
    (tmp_path / "live").mkdir()
    new = connect(tmp_path / "live/host.db")
    new.executescript(CHAIN)
    assert [distance(db, 1, 4) for db in (old, new, old)] == [1, 3, 1]


@pytest.mark.parametrize(
    "schema",
    [
        "CREATE TABLE knows(a, b, tag DEFAULT (random()), live DEFAULT 1); CREATE UNIQUE INDEX u ON knows(tag) WHERE knows.live -- why\n;",
        "CREATE TABLE knows(a, b); CREATE UNIQUE INDEX u ON knows(a COLLATE NOCASE, b COLLATE NOCASE);",
        "CREATE TABLE knows(a TEXT COLLATE NOCASE, b TEXT COLLATE NOCASE, UNIQUE(a, b));",
        "CREATE TABLE knows(a COLLATE NOCASE, b COLLATE NOCASE); CREATE INDEX i ON knows(a COLLATE BINARY, b COLLATE BINARY);",
    ],
)
def test_following_a_change_scans_nothing(tmp_path, schema):
    rows = 20_000
    db = connect(tmp_path / "host.db")
    db.executescript(schema + MANY.format(rows) + HOPS.format(""))
    assert distance(db, 1, 4) == 2
    hundreds = []
    db.set_progress_handler(lambda: hundreds.append(1), 100)
    db.execute("REPLACE INTO knows(a, b) VALUES (4, 1)")
    db.execute("UPDATE knows SET b = 1 WHERE rowid = 8")
    assert (distance(db, 1, 4), distance(db, 1, 8)) == (1, 1)
    assert 100 * len(hundreds) < rows / 2


@pytest.mark.parametrize("before", ["", "BEGIN; INSERT INTO other VALUES (1);"])
def test_an_interrupt_stops_a_load_in_any_phase(tmp_path, before):
    db, folder = connect(tmp_path / "host.db"), tmp_path / "host.db-rockhop-hops"
    db.executescript(
        "CREATE TABLE other(x); CREATE TABLE knows(a, b);" + HOPS.format(", landmarks=200")
    )
    db.executescript(MANY.format(300_000) + before)

    def interrupt_once_rows_are_read():
        if any((folder / "staging").glob("*.sst")):
            db.interrupt()

    at_each_poll(db, interrupt_once_rows_are_read)
    with pytest.raises(sqlite3.OperationalError, match="interrupt"):
        distance(db, 1, 4)
    assert not folder.exists()


def test_a_query_waits_for_another_processes_load_under_the_busy_timeout(chain):
    chain.restart()
    folder = f"{chain.path}-rockhop-hops"
    run("destroy", folder)
    with start("load", folder, "-") as loader:
        while not os.path.exists(f"{folder}/staging"):
            time.sleep(0.01)
        with (
            closing(connect(chain.path, timeout=0.05)) as db,
            pytest.raises(sqlite3.OperationalError, match="in use"),
        ):
            distance(db, 1, 4)
        db = connect(chain.path, timeout=600)
        at_each_poll(db, db.interrupt)
        with pytest.raises(sqlite3.OperationalError, match="interrupt"):
            distance(db, 1, 4)
        at_each_poll(db, loader.kill)
        assert distance(db, 1, 4) == 3


@pytest.mark.parametrize("name", [":memory:", "host.db"])
def test_a_forked_child_leaves_the_parents_index_alone(tmp_path, name):
    script = f"""
        import os, sqlite3, sys
        def connect(name):
            db = sqlite3.connect(name, isolation_level=None)
            db.enable_load_extension(True)
            db.load_extension("{BUILD}/rockhop_sqlite")
            return db
        def ask(db):
            return db.execute("SELECT rockhop_distance('hops', 1, 4)").fetchone()[0]
        db = connect("{name}")
        db.executescript("{CHAIN} INSERT INTO knows VALUES (1, 3);")
        assert ask(db) == 2
        if (child := os.fork()) == 0:
            own = connect("own.db")
            own.executescript("{CHAIN}")
            assert ask(own) == 3
            sys.exit(0)
        assert os.waitpid(child, 0)[1] == 0
        db.execute("INSERT INTO knows VALUES (1, 4)")
        assert ask(db) == 1
        db.execute("INSERT INTO hops(command) VALUES ('trim')")
        db.execute("INSERT INTO hops(command) VALUES ('verify')")
        print(ask(db))
    """
    assert run_script(tmp_path, script) == "1\n"
