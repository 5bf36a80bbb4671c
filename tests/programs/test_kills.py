"""Kills the real program at random moments. ROCKHOP_KILLS sets how often."""

import contextlib
import os
import random
import threading
import time

from program import bfs, exported, run, start

KILLS = int(os.environ.get("ROCKHOP_KILLS", "25"))
VERTICES = 400
ROWS = 600


def feed(process, rows):
    with contextlib.suppress(BrokenPipeError):
        process.stdin.write("".join(f"{u} {v}\n" for u, v in rows))
        process.stdin.flush()


def write_and_kill(index, verb, rows, batch, rng):
    """Returns how many rows were acknowledged."""
    options = ["--batch", batch, "--max-replay", rng.choice(["0", "0.002", "2", "2"])]
    writer = start(
        verb, index, "--edges", "-", "--ack", *options, *["--no-sync"] * (rng.random() < 0.2)
    )
    threading.Thread(target=feed, args=(writer, rows)).start()
    acks = writer.stdout.readline()
    time.sleep(rng.random() * 0.03)
    writer.kill()
    acks += writer.stdout.read()
    assert writer.wait() == -9, writer.stderr.read()
    return int(acks.split()[-1])


def kill_during_recovery(index, rng):
    """Returns whether the kill fell between a writer's first change and the end of its recovery."""
    before = sorted(os.listdir(index / "store"))
    segment = min(os.listdir(index / "log"))
    with start("insert", index, "--edges", "-") as writer:
        while sorted(os.listdir(index / "store")) == before:
            assert writer.poll() is None, writer.stderr.read()
        time.sleep(rng.random() * 0.02)
        writer.kill()
    return (index / "log" / segment).exists() and (index / "log" / segment).stat().st_size > 40


def test_every_acknowledged_commit_survives_a_kill(tmp_path):
    seed = int(os.environ.get("ROCKHOP_TEST_SEED", "1"))
    rng = random.Random(seed)
    index = tmp_path / "index"
    run("create", index)
    edges, kills, in_recovery = set(), 0, 0
    while kills < KILLS:
        removing = len(edges) > 2 * ROWS
        rows = (
            [tuple(sorted(edge)) for edge in rng.sample(sorted(map(sorted, edges)), ROWS)]
            if removing
            else []
        )
        while len(rows) < ROWS:
            rows.append(
                tuple(f"k{v}" if v % 9 == 0 else str(v) for v in rng.sample(range(VERTICES), 2))
            )
        batch = rng.choice([1, 1, 3, 20])
        acknowledged = write_and_kill(index, "remove" if removing else "insert", rows, batch, rng)
        kills += 1
        if rng.random() < 0.4:
            in_recovery += kill_during_recovery(index, rng)
            kills += 1

        # One commit may be durable and not yet acknowledged.
        prefixes = [
            {frozenset(row) for row in rows[:end]} for end in (acknowledged, acknowledged + batch)
        ]
        allowed = [edges - prefix if removing else edges | prefix for prefix in prefixes]
        edges = exported(index)
        assert edges in allowed, f"seed {seed}, kill {kills}"
        run("verify", index)
        depths = bfs(map(tuple, edges), rows[0][0])
        answers = run(
            "distance", index, rows[0][0], "--to", "-", stdin="\n".join(depths) + "\n"
        ).stdout
        assert [line.split("\t")[2] for line in answers.splitlines()] == [
            str(d) for d in depths.values()
        ]
    print(f"{kills} kills, {in_recovery} of them during recovery, seed {seed}")
