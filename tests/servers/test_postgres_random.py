"""Random transactions from several connections, with faults, against a BFS over the table."""

import os
import random
import signal
import threading
from contextlib import suppress

import psycopg
import pytest
from postgres_cluster import MAJOR, Cluster, until
from postgres_helpers import await_replay, loads, status
from program import bfs

SEEDS = range(int(os.environ.get("ROCKHOP_SEEDS", 2)))
SCHEMA = """
    CREATE EXTENSION rockhop;
    CREATE TABLE knows (a int, b int, deleted boolean DEFAULT false) PARTITION BY HASH (a);
    CREATE TABLE even PARTITION OF knows FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE odd PARTITION OF knows FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    SELECT rockhop.create_index('hops', 'knows', 'a', 'b');
    SELECT rockhop.create_index('live', 'knows', 'a', 'b', directed => true, filter => 'NOT deleted')"""
# Each index's rows, and whether it is directed.
INDEXES = {"hops": ("true", False), "live": ("NOT deleted", True)}
VERTICES = 40


def write_at_random(cluster, seed):
    """Until it has made its transactions, or the server is gone."""
    chance = random.Random(seed)

    def vertex():
        return chance.randrange(VERTICES)

    statements = [
        lambda: f"INSERT INTO knows VALUES ({vertex()}, {vertex()}), ({vertex()}, {vertex()})",
        lambda: f"INSERT INTO knows SELECT b, a, deleted FROM knows WHERE a = {vertex()} LIMIT 1",
        lambda: f"DELETE FROM knows WHERE a = {vertex()} OR b = {vertex()}",
        lambda: f"UPDATE knows SET a = {vertex()} WHERE b = {vertex()}",
        lambda: f"UPDATE knows SET deleted = NOT deleted WHERE a = {vertex()}",
        lambda: "SAVEPOINT back",
        lambda: "ROLLBACK TO back",
    ]
    with suppress(psycopg.OperationalError):
        session = cluster.connect()
        session(
            f"SET synchronous_commit = {chance.choice(['on', 'off'])}; SET deadlock_timeout = 20"
        )
        for _ in range(60):
            session("BEGIN; SAVEPOINT back")
            with suppress(psycopg.errors.DeadlockDetected, psycopg.errors.SerializationFailure):
                for _ in range(chance.randint(1, 5)):
                    session(chance.choice(statements)())
            session(chance.choice(["COMMIT", "COMMIT", "ROLLBACK"]))
        session.close()


def start_writers(cluster, chance):
    seeds = [chance.random() for _ in range(3)]
    writers = [threading.Thread(target=write_at_random, args=[cluster, seed]) for seed in seeds]
    for writer in writers:
        writer.start()
    return writers


def compare_with_table(session, index):
    """Returns false if the index has passed the snapshot."""
    condition, directed = INDEXES[index]
    session("BEGIN ISOLATION LEVEL REPEATABLE READ")
    everyone = list(range(VERTICES))
    try:
        matrix = "SELECT * FROM rockhop.matrix(%s, %s, %s::int[])"
        cells = session.rows(matrix, index, everyone, everyone)
        edges = session.rows(f"SELECT a, b FROM knows WHERE {condition}")
    except psycopg.errors.SerializationFailure:
        return False
    finally:
        session("ROLLBACK")
    depths = [bfs(edges, u, directed) for u in everyone]
    assert cells == [(u, v, depths[u].get(v)) for u in everyone for v in everyone]
    return True


def compare_all(session):
    return [compare_with_table(session, index) for index in INDEXES] == [True] * len(INDEXES)


def reconnect(cluster, old_worker):
    """Once the server has recovered, and has started a worker of its own accord."""

    def has_new_worker():
        with suppress(psycopg.OperationalError):
            session = cluster.connect()
            worker = status(session, "worker")
            session.close()
            return worker not in (None, old_worker)

    until(has_new_worker)
    return cluster.connect()


def suffer(fault, written, asked, chance):
    """Writes to one cluster and asks another, or the same, which the fault strikes meanwhile."""
    db = asked.connect()
    writers = start_writers(written, chance)
    for _ in range(chance.randint(1, 10)):
        compare_all(db)
    worker = status(db, "worker")
    if fault == "stop":
        asked.stop("immediate")
    elif fault == "promote":
        db("SELECT pg_promote()")
    elif fault != "none":
        os.kill(worker, signal.SIGKILL if fault == "kill" else signal.SIGTERM)
    while fault not in ("stop", "kill") and any(writer.is_alive() for writer in writers):
        compare_all(db)
    for writer in writers:
        writer.join()
    if fault == "stop":
        asked.start()
    if fault in ("stop", "kill"):
        db = reconnect(asked, worker)
    if db("SELECT pg_is_in_recovery()"):
        primary = written.connect()
        # Only a commit that has written something flushes those that were not synchronous.
        primary("SELECT pg_logical_emit_message(true, 'flush', '')")
        await_replay(primary, db)
    assert compare_all(db)


@pytest.mark.parametrize("seed", SEEDS)
def test_crashes_and_kills(seed):
    chance = random.Random(seed)
    with Cluster() as cluster:
        cluster.connect()(SCHEMA)
        for fault in ["none", "terminate", "stop", "kill"] * 3:
            suffer(fault, cluster, cluster, chance)
        assert loads(cluster) == len(INDEXES)


@pytest.mark.skipif(MAJOR < 16, reason="a standby can decode from version 16 on")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_standby_and_its_promotion(seed):
    chance = random.Random(seed)
    with Cluster({"autovacuum": "off"}) as primary:
        primary.connect()(SCHEMA)
        # Otherwise the primary's pruning would cancel queries there.
        primary.connect()("SELECT pg_create_physical_replication_slot('standby', true)")
        feedback = {"hot_standby_feedback": "on", "primary_slot_name": "standby"}
        with primary.standby(feedback) as standby:
            assert compare_all(standby.connect())
            for fault in ["none", "terminate", "stop", "kill", "promote"]:
                suffer(fault, primary, standby, chance)
            suffer("none", standby, standby, chance)
            assert loads(standby) == len(INDEXES), standby.log.read_text()
            suffer("kill", standby, standby, chance)
