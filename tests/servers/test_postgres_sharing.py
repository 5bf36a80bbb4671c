"""Connections share an index's cache, and the indexes of a database share a worker."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from postgres_cluster import Cluster, until
from postgres_helpers import CHAIN, GATE, hops, loads, no_answer, refused, slot_passes, status

OTHER = """CREATE TABLE moves (a int, b int); INSERT INTO moves VALUES (1, 2), (2, 4);
           SELECT rockhop.create_index('other', 'moves', 'a', 'b')"""
CLIQUE = """CREATE TABLE clique AS SELECT a, b, 1 AS w FROM generate_series(1, 300) a, generate_series(1, 300) b;
            SELECT rockhop.create_index('clique', 'clique', 'a', 'b', 'w')"""
ENDLESS = """SELECT rockhop.distances('clique', array_agg(1), array_agg(2), avoid_edges => ARRAY[(1, 2)])
             FROM generate_series(1, 2000000)"""


def threads(worker):
    return len(list(Path(f"/proc/{worker}/task").iterdir()))


def has_stopped(worker):
    """Other threads run on after SIGSTOP is sent, until one has taken the signal."""
    tasks = Path(f"/proc/{worker}/task").iterdir()
    try:
        return all("T (stopped)" in (task / "status").read_text() for task in tasks)
    except (FileNotFoundError, ProcessLookupError):  # A thread has just ended.
        return False


def test_fifty_indexes_and_ninety_clients_fit_a_default_server():
    with Cluster({"fsync": "off"}) as cluster:
        db = cluster.connect()
        db("CREATE EXTENSION rockhop")
        db(";".join(CHAIN.replace("knows", f"t{n}").replace("hops", str(n)) for n in range(50)))
        assert db.rows(
            "SELECT count(DISTINCT worker), count(DISTINCT slot) FROM rockhop.indexes"
        ) == [(1, 1)]
        script = """\\set n random(0, 49)
                    SELECT 1 / (rockhop.distance(:n::text, 1, 4) = 3)::int;"""
        assert "900/900" in cluster.run(
            "pgbench", "-n", "-c", 90, "-t", 10, "-f", "-", stdin=script
        )
        for n in range(0, 50, 2):
            db(f"INSERT INTO t{n} VALUES (1, 4)")
        cluster.stop("immediate")
        cluster.start()
        db = cluster.connect()
        assert [hops(db, index=str(n)) for n in range(50)] == [1, 3] * 25
        assert loads(cluster) == 50
        assert (
            db("SELECT pg_read_file(format('/proc/%s/maps', pg_backend_pid()))").count("pg_rockhop")
            == 0
        )


def test_a_load_holds_up_no_other_index(chain, connect):
    holder = connect()
    chain(GATE + "INSERT INTO gate VALUES (1, 4)")
    holder("SELECT pg_advisory_lock(1)")
    chain("VACUUM FULL gate")
    until(lambda: chain("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
    chain("INSERT INTO knows VALUES (1, 3); INSERT INTO gate VALUES (4, 5)")
    assert (hops(chain), status(chain, "state", "gate")) == (2, "loading")
    holder("SELECT pg_advisory_unlock(1)")
    assert hops(chain, 1, 5, "gate") == 2


def test_without_a_spare_process_the_worker_loads():
    with Cluster({"max_worker_processes": 3}) as cluster:
        db = cluster.connect()
        db(f"CREATE EXTENSION rockhop; {CHAIN}; {OTHER}")
        assert (hops(db), hops(db, index="other")) == (3, 2)
        assert cluster.log.read_text().count(f"[{status(db, 'worker')}] LOG:  Rockhop index") == 2


def test_a_locked_table_holds_up_no_other_index(chain, connect):
    chain(OTHER + ";" + GATE)
    holder = connect()
    holder("SELECT pg_advisory_lock(1); INSERT INTO gate VALUES (1, 2)")
    until(lambda: chain("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
    chain("DELETE FROM knows WHERE a = 2")
    holder("BEGIN; LOCK knows; SELECT pg_advisory_unlock(1)")
    chain("INSERT INTO moves VALUES (1, 4)")
    assert hops(chain, index="other") == hops(holder, index="other") == 1
    assert no_answer(holder, "cannot catch up until this transaction ends") == "40P01"
    holder("ROLLBACK")
    assert hops(chain) is None


def test_a_failing_index_harms_no_other_and_keeps_no_wal(chain):
    chain(OTHER.replace("'b')", "'b', filter => '1 / (b - 7) < 9')"))
    worker = status(chain, "worker")
    chain("INSERT INTO moves VALUES (1, 7); INSERT INTO knows VALUES (1, 3)")
    refused(chain, "SELECT rockhop.distance('other', 1, 4)", "division by zero")
    assert hops(chain) == 2
    slot_passes(chain)
    chain("UPDATE moves SET b = 4 WHERE b = 7")
    assert (hops(chain, index="other"), status(chain, "worker")) == (1, worker)


def test_the_slot_outlasts_the_index_that_it_was_made_for():
    with Cluster() as cluster:
        db = cluster.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        db(OTHER)
        db("SELECT rockhop.drop_index('hops'); INSERT INTO moves VALUES (1, 4)")
        cluster.stop()
        cluster.start()
        db = cluster.connect()
        assert (hops(db, index="other"), loads(cluster)) == (1, 2)
        assert status(db, "slot", "other") == db("SELECT slot_name::text FROM pg_replication_slots")


def test_a_cursor_outlasts_a_new_load(chain, connect, shared_cluster):
    writer = connect()
    writer("INSERT INTO knows SELECT 1, n FROM generate_series(5, 9000) n")
    chain("BEGIN; DECLARE near CURSOR FOR SELECT rockhop.within('hops', 1, 9); FETCH near")
    before = loads(shared_cluster)
    writer("INSERT INTO knows SELECT 2, n FROM generate_series(10000, 40000) n")
    assert (hops(writer, 1, 40000), loads(shared_cluster)) == (2, before + 1)
    assert len(chain.rows("FETCH ALL near")) == 8999
    chain("COMMIT")
    until(lambda: not list(shared_cluster.data.glob("pg_rockhop/retired*")))


def test_many_cursors_are_open_at_once_on_a_default_server():
    with Cluster() as cluster:
        cluster.connect()("""CREATE EXTENSION rockhop;
            CREATE TABLE knows AS SELECT n AS a, n / 100 AS b FROM generate_series(1, 100000) n;
            SELECT rockhop.create_index('hops', 'knows', 'a', 'b')""")
        sessions = [cluster.connect() for _ in range(60)]
        for session in sessions:
            session("BEGIN; DECLARE near CURSOR FOR SELECT rockhop.within('hops', 0, 9)")
            session("MOVE 20000 near")
        assert len(sessions[0].rows("FETCH ALL near")) == 80_001


@pytest.mark.parametrize("end", ["pg_cancel_backend", "pg_terminate_backend"])
def test_a_connection_that_is_stopped_in_mid_query_leaves_no_one_waiting(chain, connect, end):
    chain(CLIQUE)
    victim, worker = connect(), status(chain, "worker")
    assert hops(chain) == hops(victim) == 3
    before = threads(worker)
    with ThreadPoolExecutor() as pool:
        query = pool.submit(victim, ENDLESS)
        until(lambda: threads(worker) > before)  # A batch starts a thread.
        assert hops(chain, 1, 2, "clique") == 1
        chain(f"SELECT {end}(%s)", victim.connection.info.backend_pid)
        assert "due to" in str(query.exception(20))
    chain("INSERT INTO knows VALUES (1, 4)")
    assert hops(victim if end == "pg_cancel_backend" else chain) == 1
    until(lambda: threads(worker) <= before - (end == "pg_terminate_backend"))


def test_a_query_times_out_while_the_worker_stands_still(chain):
    assert hops(chain) == 3
    worker = status(chain, "worker")
    chain("SET statement_timeout = '300ms'")
    os.kill(worker, signal.SIGSTOP)
    try:
        until(lambda: has_stopped(worker))
        for size in (1, 50_000):
            batch = "SELECT rockhop.distances('hops', array_agg(1), array_agg(2)) FROM generate_series(1, %s)"
            refused(chain, batch, "statement timeout", size)
    finally:
        os.kill(worker, signal.SIGCONT)
    chain("RESET statement_timeout")
    assert hops(chain) == 3


def test_a_query_outlasts_its_worker(chain, connect):
    reader = connect()
    rows = "SELECT sum(rockhop.distance('hops', 1, 4)) FROM generate_series(1, 200000)"
    with ThreadPoolExecutor() as pool:
        query = pool.submit(reader, rows)
        until(lambda: chain("SELECT 1 FROM pg_stat_activity WHERE query = %s", rows))
        chain("SELECT pg_terminate_backend(worker) FROM rockhop.indexes")
        assert query.result(60) == 600_000


def test_budgets_follow_the_one_setting():
    with Cluster({"rockhop.memory": "1GB", "fsync": "off"}) as cluster:
        db = cluster.connect()
        db("""CREATE EXTENSION rockhop;
              CREATE TABLE knows AS SELECT md5(n::text) || repeat('x', 40) AS a, md5((n / 2)::text) AS b
                FROM generate_series(1, 200000) n;
              SELECT rockhop.create_index(name, 'knows', 'a', 'b') FROM unnest('{hops, more}'::text[]) name""")

        def budgets():
            return [memory for (memory,) in db.rows("SELECT memory >> 20 FROM rockhop.indexes")]

        assert min(budgets()) > 80
        db("ALTER SYSTEM SET rockhop.memory = '160MB'")
        db("SELECT pg_reload_conf()")
        until(lambda: budgets() == [80, 80])
        assert db("SELECT rockhop.distance('hops', a, b) FROM knows LIMIT 1") == 1
        db("SELECT rockhop.drop_index('more')")
        until(lambda: budgets()[0] > 80)
        assert loads(cluster) == 2
