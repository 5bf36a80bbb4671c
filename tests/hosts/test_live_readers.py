"""Readers in other processes than the writer's."""

import functools
import math
import multiprocessing
import os
import pickle
import random
import signal
import time

import pytest
from program import bfs, exported, run

import rockhop

SEED = int(os.environ.get("ROCKHOP_TEST_SEED", "1"))
COMMITS = 1500
KEYS = [f"k{v}" if v % 5 == 0 else v for v in range(150)]
BEGUN, ACKNOWLEDGED = range(2)
FORK = multiprocessing.get_context("fork")


def make_history(rng):
    """The edges after each commit, the first being the load."""
    edges = {frozenset(pair) for pair in zip(KEYS, KEYS[1:], strict=False)}
    ordered, history = sorted(edges, key=lambda edge: sorted(map(str, edge))), [edges]
    for _ in range(COMMITS):
        for _ in range(rng.randint(1, 3)):
            if rng.random() < len(ordered) / (2 * len(KEYS)) - 0.1:
                ordered.pop(rng.randrange(len(ordered)))
            else:
                ordered.append(frozenset(rng.sample(KEYS, 2)))
        history.append(set(ordered))
    return history


def write(path, history, progress, seed):
    rng = random.Random(seed)
    with rockhop.open(path, max_replay=rng.choice([0.001, 2])) as db:
        for commit in range(db.position + 1, COMMITS + 1):
            progress[BEGUN] = max(progress[BEGUN], commit)
            with db.batch(position=commit, sync=rng.random() < 0.2) as batch:
                for edge in history[commit - 1] - history[commit]:
                    batch.remove(*edge)
                for edge in history[commit] - history[commit - 1]:
                    batch.insert(*edge)
            progress[ACKNOWLEDGED] = commit
            chance = rng.random()
            if chance < 0.01:
                db.rebuild(landmarks=rng.randint(1, 9), core=rng.choice(["on", "off"]))
            elif chance < 0.04:
                db.checkpoint()
            time.sleep(0.001)


def check_held_paths(history, iterator, first, last):
    """Most of its paths are found only now, and all must be those of a commit during its call."""
    paths = list(iterator)
    used = {frozenset(edge) for _, path in paths for edge in zip(path, path[1:], strict=False)}
    shortest = paths[0][0] if paths else None
    assert any(
        used <= edges and bfs(map(tuple, edges), KEYS[1]).get(KEYS[2]) == shortest
        for edges in history[first : last + 1]
    )


def read(path, history, progress, seed, answers):
    rng = random.Random(seed)
    depths = functools.lru_cache(lambda commit, source: bfs(map(tuple, history[commit]), source))
    db = rockhop.open(path, read_only=True, memory="64M")
    held = []
    for first in iter(lambda: progress[ACKNOWLEDGED], COMMITS):
        if rng.random() < 0.02:
            held.append((db.k_paths(KEYS[1], KEYS[2], 12), first, progress[BEGUN]))
        if len(held) > 3:
            check_held_paths(history, *held.pop(rng.randrange(len(held))))
        source, target = rng.choice(KEYS[:4]), rng.choice(KEYS)
        answer = db.distance(source, target)
        commits = range(first, progress[BEGUN] + 1)
        assert any(depths(commit, source).get(target, math.inf) == answer for commit in commits)
        answers.value += 1
        time.sleep(rng.choice([0, 0, 0.002]))


def test_each_answer_is_true_of_a_commit_during_its_query(tmp_path):
    rng = random.Random(SEED)
    path, history = tmp_path / "g", make_history(rng)
    rockhop.load(path, map(tuple, history[0]), landmarks=3)
    progress, answers = FORK.RawArray("q", 2), FORK.RawValue("q")

    def start(role):
        shared = (path, history, progress, rng.random())
        process = FORK.Process(
            target=read if role else write, args=(*shared, answers) if role else shared, daemon=True
        )
        process.start()
        return process

    processes, kills = [start(role) for role in range(4)], [0, 0]
    while progress[ACKNOWLEDGED] < COMMITS or min(kills) == 0:
        time.sleep(rng.random() * 0.15)
        assert all(process.exitcode in (None, 0) for process in processes), f"seed {SEED}"
        role = rng.choice([0, 0, 1, 2, 3])
        if role and rng.random() < 0.5 and processes[role].is_alive():
            # The writer must get on while a reader is stopped.
            os.kill(processes[role].pid, signal.SIGSTOP)
            goal = min(COMMITS, progress[ACKNOWLEDGED] + 60)
            while progress[ACKNOWLEDGED] < goal and processes[0].is_alive():
                time.sleep(0.01)
            os.kill(processes[role].pid, signal.SIGCONT)
            continue
        processes[role].kill()
        processes[role].join()
        assert processes[role].exitcode in (0, -signal.SIGKILL), f"seed {SEED}"
        processes[role] = start(role)
        kills[role > 0] += 1

    for process in processes:
        process.join()
        assert process.exitcode == 0, f"seed {SEED}"
    assert answers.value > COMMITS
    assert exported(path) == {frozenset(map(str, edge)) for edge in history[-1]}
    run("verify", path)


def test_every_command_that_reads_runs_beside_a_writer(tmp_path):
    path = tmp_path / "g"
    rockhop.load(path, [(1, 2), (2, 3)])
    with rockhop.open(path) as db:
        db.insert(3, "x")
        assert run("distance", path, 1, "x").stdout == "3\n"
        assert run("path", path, 2, "x").stdout.split() == ["2", "3", "x"]
        assert run("degree", path, 3).stdout == "2\n"
        assert run("neighbours", path, "x").stdout.split() == ["3"]
        assert len(run("log", path).stdout.splitlines()) == 2
        assert run("stats", path).stdout.split()[:2] == ["vertices", "4"]
        run("verify", path)
        run("backup", path, tmp_path / "copy")
        assert exported(tmp_path / "copy") == exported(path)
        db.insert(1, "x")
    assert run("distance", tmp_path / "copy", 1, "x").stdout == "3\n"
    run("verify", tmp_path / "copy")


def distance_from_zero(db, target):
    with db:
        return db.distance(0, target)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_takes_a_read_only_handle(tmp_path, monkeypatch, method):
    monkeypatch.chdir(tmp_path)
    rockhop.load("g", [(v, v + 1) for v in range(9)])
    with rockhop.open("g") as writer, rockhop.open("g", read_only=True) as db:
        os.chdir("/")
        ask = functools.partial(distance_from_zero, db)
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert pool.map(ask, range(10), chunksize=1) == list(range(10))
            writer.insert(0, 9)
            assert pool.map(ask, [9, 8], chunksize=1) == [1, 2]
        with pytest.raises(TypeError, match="read_only"):
            pickle.dumps(writer)


def test_a_pickled_handle_never_opens_another_index(tmp_path):
    rockhop.load(tmp_path / "g", [(0, 1)])
    with rockhop.open(tmp_path / "g", read_only=True) as db:
        pickled = pickle.dumps(db)
    rockhop.load(tmp_path / "g", [(0, 2), (2, 1)], overwrite=True)
    with pytest.raises(FileNotFoundError, match="another index"):
        pickle.loads(pickled).distance(0, 1)
