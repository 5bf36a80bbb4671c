"""Readers of an index whose path another index takes."""

import os
import pickle
import threading
import time

import pytest
from program import run, start

import rockhop

LONG = [(1, 2), (2, 3)]


@pytest.fixture
def path(tmp_path):
    rockhop.load(tmp_path / "g", LONG)
    return tmp_path / "g"


def following(path):
    return rockhop.open(path, read_only=True, follow_replacement=True)


def test_a_reader_says_that_it_was_replaced(path):
    with rockhop.open(path, read_only=True) as db:
        assert db.stats()["replaced"] is False
        rockhop.load(path, [(1, 3)], overwrite=True)
        assert db.stats()["replaced"] is True
        assert db.distance(1, 3) == 2


def test_a_follower_moves_and_its_iterators_stay(tmp_path):
    path = tmp_path / "g"
    rockhop.load(path, [(n, n + 1) for n in range(50_000)])
    with following(path) as db:
        old_edges = db.edges()
        next(old_edges)
        rockhop.load(path, [(1, 3, 0.5)], weighted=True, overwrite=True)
        assert db.distance(1, 3) == 0.5
        assert db.stats()["replaced"] is False
        assert sum(1 for _ in old_edges) == 49_999
        with rockhop.open(path) as writer:
            writer.insert(3, 4, 1)
        assert db.distance(1, 4) == pickle.loads(pickle.dumps(db)).distance(1, 4) == 1.5
        if (child := os.fork()) == 0:
            os._exit(db.distance(1, 4) != 1.5)
        assert os.waitpid(child, 0)[1] == 0


def test_a_follower_sees_a_changed_link_and_a_new_load(path, tmp_path):
    link = tmp_path / "current"
    link.symlink_to(path)
    rockhop.load(tmp_path / "next", [(1, 3)])
    with following(link) as db:
        link.unlink()
        link.symlink_to(tmp_path / "next")
        deadline = time.monotonic() + 30
        while db.distance(1, 3) != 1:
            assert time.monotonic() < deadline
        rockhop.destroy(tmp_path / "next")
        assert db.distance(1, 3) == 1
        rockhop.load(tmp_path / "next", LONG)
        assert db.distance(1, 3) == 2


def test_threads_get_whole_answers_and_old_indexes_are_closed(path):
    answers, done = set(), threading.Event()
    with following(path) as db:
        descriptors = len(os.listdir("/proc/self/fd"))

        def ask():
            try:
                while not done.is_set():
                    answers.add(db.distance(1, 3))
            except Exception as error:
                answers.add(error)

        threads = [threading.Thread(target=ask) for _ in range(2)]
        for thread in threads:
            thread.start()
        for turn in range(20):
            rockhop.load(path, LONG if turn % 2 else [(1, 3)], overwrite=True)
            assert db.distance(1, 3) == 1 + turn % 2
        done.set()
        for thread in threads:
            thread.join()
        assert answers <= {1, 2} and db.distance(1, 3) == 2
        assert len(os.listdir("/proc/self/fd")) < 2 * descriptors


def test_the_program_follows(path):
    asker = start("distance", path, "--pairs", "-", "--follow-replacement")
    for expected in ("2", "1"):
        print("1 3", file=asker.stdin, flush=True)
        assert asker.stdout.readline().split()[-1] == expected
        run("load", path, "-", "--overwrite", stdin="1 3\n")
    asker.communicate()


def test_a_writer_has_nothing_to_follow(path):
    with pytest.raises(ValueError, match="read_only"):
        rockhop.open(path, follow_replacement=True)
