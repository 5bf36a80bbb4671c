"""Which commits a query waits for. The worker is held up, so a query that waits times out."""

from contextlib import contextmanager

import pytest
from postgres_cluster import Cluster, until
from postgres_helpers import CHAIN, GATE, hops, no_answer

WRITE = "INSERT INTO knows VALUES (1, 4)"


@pytest.fixture
def cluster():
    with Cluster({"max_prepared_transactions": 2}) as cluster:
        cluster.connect()("CREATE EXTENSION rockhop; CREATE TABLE other (x int);" + GATE + CHAIN)
        yield cluster


@contextmanager
def stopped_worker(session):
    assert hops(session) == 3
    session("SELECT pg_advisory_lock(1); INSERT INTO gate VALUES (1, 2)")
    until(lambda: session("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
    try:
        yield
    finally:
        session("SELECT pg_advisory_unlock(1)")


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
