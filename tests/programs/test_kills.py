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
FEED_KILLS = max(15, KILLS // 5)


def send(process, text):
    with contextlib.suppress(BrokenPipeError):
        process.stdin.write(text)
        process.stdin.flush()


def write_and_kill(index, verb, rows, batch, rng):
    """Returns how many rows were acknowledged."""
    options = ["--batch", batch, "--max-replay", rng.choice(["0", "0.002", "2", "2"])]
    writer = start(
        verb, index, "--edges", "-", "--ack", *options, *["--no-sync"] * (rng.random() < 0.2)
    )
    threading.Thread(target=send, args=(writer, "".join(f"{u} {v}\n" for u, v in rows))).start()
    acks = writer.stdout.readline()
    time.sleep(rng.random() * 0.03)
    writer.kill()
    acks += writer.stdout.read()
    assert writer.wait() == -9, writer.stderr.read()
    return int(acks.split()[-1])


def kill_during_recovery(index, rng):
    """Returns whether the kill fell between a writer's first change and the end of its recovery."""

    def store_files():
        return sorted(index.glob("store*/*"))

    before = store_files()
    segment = min(os.listdir(index / "log"))
    with start("insert", index, "--edges", "-") as writer:
        while store_files() == before:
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


def random_feed(count, rng):
    """Its keys drift, so that upkeep has removed vertices to free."""
    rows = []
    for number in range(count):
        u, v = (f"k{number // 8 + rng.randrange(60)}" for _ in range(2))
        weight = rng.randrange(5)
        kinds = [f"insert,{u},{v},{weight}", f"set,{u},{v},{weight}", f"remove,{u},{v}"]
        rows += rng.choices([*kinds, f"remove-vertex,{u}"], [9, 4, 4, 1])
    return "".join(row + "\n" for row in rows)


def test_a_feed_that_is_killed_and_played_again_gives_the_same_graph(tmp_path):
    rng = random.Random(int(os.environ.get("ROCKHOP_TEST_SEED", "1")))
    rows_per_run = 1500
    lines = random_feed(FEED_KILLS * rows_per_run, rng).splitlines(keepends=True)
    (tmp_path / "feed.csv").write_text("".join(lines))
    killed, whole = tmp_path / "killed", tmp_path / "whole"
    for index in (killed, whole):
        run("create", index, "--weighted")
    run("apply", whole, tmp_path / "feed.csv", "--batch", 1000)

    acknowledged = 0
    for kill in range(1, FEED_KILLS + 1):
        options = ["--batch", rng.choice([1, 7, 50]), "--max-replay", rng.choice(["0.002", "2"])]
        writer = start("apply", killed, "-", "--position", 0, "--ack", "--no-sync", *options)
        threading.Thread(target=send, args=(writer, "".join(lines[: kill * rows_per_run]))).start()
        goal = kill * rows_per_run - rng.randrange(100, rows_per_run // 2)
        before = acknowledged
        while acknowledged < goal:
            acknowledged = int(writer.stdout.readline())
            assert acknowledged > before
        writer.kill()
        assert writer.wait() == -9, writer.stderr.read()
    run("apply", killed, tmp_path / "feed.csv", "--position", 0)

    def contents(index):
        rows = [
            line.split("\t") for line in run("export", index, "--lone-vertices").stdout.splitlines()
        ]
        return sorted((*sorted(row[:2]), *row[2:]) for row in rows)

    assert contents(killed) == contents(whole)
    run("verify", killed)
    print(f"{FEED_KILLS} kills of a feed of {len(lines)} rows")
