"""Several processes that write and query one SQLite database."""

import fcntl
import json
import multiprocessing
import os
import random
from contextlib import closing

import pytest
from program import bfs, run
from sqlite_shell import HOPS, Shell, connect, distance, plain_writer

SEED = int(os.environ.get("ROCKHOP_TEST_SEED", "1"))
VERTICES = 60


def check_against_the_table(db, rng):
    db.execute("BEGIN")
    edges = db.execute("SELECT a, b FROM knows").fetchall()
    for _ in range(3):
        u, v = rng.randrange(VERTICES), rng.randrange(VERTICES)
        assert distance(db, u, v) == bfs(edges, u).get(v), f"seed {SEED}"
    db.execute("COMMIT")


def work(path, number):
    rng = random.Random(10 * SEED + number)
    db = connect(path, timeout=60)
    db.execute("PRAGMA synchronous = OFF")
    for step in range(200):
        db.execute("INSERT INTO knows VALUES (?, ?)", rng.sample(range(VERTICES), 2))
        if step % 8 > 0:
            db.execute("DELETE FROM knows WHERE a = ?", [rng.randrange(VERTICES)])
        own = (f"p{number}", f"p{number}-{step}")
        db.execute("INSERT INTO knows VALUES (?, ?)", own)
        assert distance(db, *own) == 1
        check_against_the_table(db, rng)

        chance = rng.random()
        if chance < 0.05:
            db.close()
            db = connect(path, timeout=60)
        elif chance < 0.06:
            db.execute("INSERT INTO hops(command) VALUES ('verify')")
    db.close()


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_four_processes_see_their_commits_and_agree_with_the_table(tmp_path, mode):
    path = tmp_path / "host.db"
    with closing(connect(path)) as db:
        db.executescript(
            f"PRAGMA journal_mode = {mode}; CREATE TABLE knows(a, b);" + HOPS.format("")
        )
    run("destroy", f"{path}-rockhop-hops")  # So that all four want to load it at once.
    with multiprocessing.get_context("spawn").Pool(4) as pool:
        pool.starmap(work, [(path, number) for number in range(4)])
    with closing(connect(path)) as db:
        db.execute("INSERT INTO hops(command) VALUES ('verify')")


def test_an_old_snapshot_is_answered_after_another_process_has_moved_on(chain):
    chain("PRAGMA journal_mode = WAL;")
    with closing(Shell(chain.path)) as old:
        assert old("BEGIN; SELECT count(*) FROM knows;") == "3"
        chain("INSERT INTO knows VALUES (1, 4); DELETE FROM knows WHERE a = 1 AND b = 2;")
        assert chain.distance(1, 2) == "3"
        chain.restart()
        assert (old.distance(1, 4), old.distance(1, 2)) == ("3", "1")
        assert chain.distance(1, 4) == "1"
        old("COMMIT;")
        assert (old.distance(1, 4), old.distance(1, 2)) == ("1", "3")


def test_a_process_that_holds_the_lock_holds_up_no_query(chain):
    folder = f"{chain.path}-rockhop-hops"

    def stored_edges():
        return json.loads(run("stats", folder, "--json").stdout)["edges"]

    lock = os.open(folder, os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    chain("INSERT INTO knows VALUES (1, 4);")
    assert (chain.distance(1, 4), stored_edges()) == ("1", 3)
    os.close(lock)
    assert chain("INSERT INTO hops(command) VALUES ('trim');") == ""
    assert stored_edges() == 4


def test_another_process_may_trim_rebuild_and_reload(chain):
    with closing(Shell(chain.path)) as other:
        assert other.distance(1, 4) == "3"
        for target, command in enumerate(["trim", "rebuild"], start=5):
            plain_writer(chain.path, f"INSERT INTO knows VALUES (1, {target});")
            assert chain(f"INSERT INTO hops(command) VALUES ('{command}');") == ""
            assert chain.distance(4, target) == "4"
            loaded = (chain.path.parent / "host.db-rockhop-hops/ROCKHOP").read_bytes()
            assert other.distance(4, target) == "4"
            assert (chain.path.parent / "host.db-rockhop-hops/ROCKHOP").read_bytes() == loaded
