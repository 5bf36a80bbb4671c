"""Which commits a query waits for. The worker is stopped, so a query that waits times out."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

import pytest
from postgres_cluster import Cluster, until
from postgres_helpers import CHAIN, hops, no_answer, status

WRITE = "INSERT INTO knows VALUES (1, 4)"


@pytest.fixture
def cluster():
    with Cluster({"max_prepared_transactions": 2}) as cluster:
        cluster.connect()("CREATE EXTENSION rockhop; CREATE TABLE other (x int);" + CHAIN)
        yield cluster


def stop_if_asleep(session, worker):
    """Between two rounds it holds no lock. Elsewhere it may hold one that the question needs."""
    os.kill(worker, signal.SIGSTOP)
    until(lambda: Path(f"/proc/{worker}/stat").read_text().rpartition(") ")[2][0] == "T")
    sql = "SELECT wait_event FROM pg_stat_get_activity(%s)"
    with ThreadPoolExecutor(1) as pool:
        event = pool.submit(session, sql, worker)
        if wait([event], timeout=2).done and event.result() == "Extension":
            return True
        os.kill(worker, signal.SIGCONT)
        return False


@contextmanager
def stopped_worker(session):
    assert hops(session) == 3
    worker = status(session, "worker")
    until(lambda: stop_if_asleep(session, worker))
    try:
        yield
    finally:
        os.kill(worker, signal.SIGCONT)


def would_wait(session):
    session("SET statement_timeout = '200ms'")
    no_answer(session, "statement timeout")
    session("RESET statement_timeout")


def test_other_tables_cost_nothing(cluster):
    db, writer = cluster.connect(), cluster.connect()
    db("SET statement_timeout = '60s'")
    with stopped_worker(db):
        writer("INSERT INTO other VALUES (1); CREATE TABLE more AS SELECT 1")
        writer("BEGIN; INSERT INTO other VALUES (2); PREPARE TRANSACTION 'other'")
        writer("COMMIT PREPARED 'other'")
        writer(f"BEGIN; SAVEPOINT s; {WRITE}; ROLLBACK TO s; COMMIT")
        writer(f"BEGIN; {WRITE}; PREPARE TRANSACTION 'own'")
        assert hops(db) == 3
        writer("COMMIT PREPARED 'own'")
        would_wait(db)
    assert hops(db) == 1


@pytest.mark.parametrize(
    "write",
    [
        f"BEGIN; SAVEPOINT s; {WRITE}; RELEASE s; COMMIT",
        f"BEGIN; SET LOCAL track_counts = off; {WRITE}; SET LOCAL track_counts = on; COMMIT",
        f"{WRITE};" + "".join(f"CREATE TABLE t{n} AS SELECT 1;" for n in range(70)),
    ],
    ids=["savepoint", "uncounted", "many tables"],
)
def test_no_write_goes_unnoticed(cluster, write):
    db = cluster.connect()
    with stopped_worker(db):
        cluster.connect()(write)
        would_wait(db)
    assert hops(db) == 1


def test_a_transaction_that_was_prepared_before_a_restart(cluster):
    cluster.connect()(f"BEGIN; {WRITE}; PREPARE TRANSACTION 'old'")
    cluster.stop()
    cluster.start()
    db = cluster.connect()
    with stopped_worker(db):
        db("COMMIT PREPARED 'old'")
        would_wait(db)
    assert hops(db) == 1


def test_max_staleness_takes_a_recent_index_as_it_is(cluster):
    db, writer = cluster.connect(), cluster.connect()
    with stopped_worker(db):
        writer(WRITE)
        db("SET rockhop.max_staleness = '1h'")
        assert hops(db) == 3
        db("SET rockhop.max_staleness = '1ms'; SELECT pg_sleep(0.01)")
        would_wait(db)
    assert hops(db) == 1


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_max_staleness_lifts_the_refusals(chain, connect, level):
    writer = connect()
    chain("SET rockhop.max_staleness = '1h'")
    chain(f"BEGIN ISOLATION LEVEL {level}")
    chain("INSERT INTO knows VALUES (1, 4)")
    writer("INSERT INTO knows VALUES (1, 3)")
    assert hops(writer) == hops(chain) == 2
    chain("SET rockhop.max_staleness = 0")
    no_answer(chain, "commit first|another transaction is writing")
