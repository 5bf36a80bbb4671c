"""A standby answers as of what it has replayed, from version 16 on."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from postgres_cluster import MAJOR, Cluster, until
from postgres_helpers import CHAIN, await_replay, hops, leftovers, loads, no_answer, status

needs_decoding = pytest.mark.skipif(MAJOR < 16, reason="a standby can decode from version 16 on")


@pytest.fixture
def pair():
    with Cluster({"max_prepared_transactions": 2}) as primary:
        db = primary.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        with primary.standby({"statement_timeout": "60s"}) as copy:
            standby = copy.connect()

            def write(sql):
                db(sql)
                await_replay(db, copy.connect())

            yield SimpleNamespace(primary=primary, copy=copy, db=db, standby=standby, write=write)
            assert "terminated by signal" not in copy.log.read_text()


@pytest.mark.skipif(MAJOR >= 16, reason="it is about version 15")
def test_an_old_standby_says_why_it_refuses_and_loads_once_it_is_promoted(pair):
    pair.write("INSERT INTO knows VALUES (1, 3)")
    no_answer(pair.standby, "on a standby before PostgreSQL 16")
    assert status(pair.standby, "state") == "standby"
    pair.standby("SELECT pg_promote()")
    assert (hops(pair.standby), loads(pair.copy)) == (2, 1)


@needs_decoding
def test_it_follows_what_has_been_replayed_and_no_more(pair):
    standby = pair.standby
    assert status(standby, "state") == "not loaded"
    assert hops(standby) == 3
    for _ in range(30):
        pair.write("INSERT INTO knows VALUES (1, 4)")
        assert hops(standby) == 1
        pair.write("DELETE FROM knows WHERE a = 1 AND b = 4")
        assert hops(standby) == 3
    standby("SELECT pg_wal_replay_pause()")
    until(lambda: standby("SELECT pg_get_wal_replay_pause_state()") == "paused")
    pair.db("INSERT INTO knows VALUES (1, 3)")
    assert (hops(pair.db), hops(standby)) == (2, 3)
    standby("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT pg_wal_replay_resume()")
    await_replay(pair.db, pair.copy.connect())
    assert hops(pair.copy.connect()) == 2
    assert no_answer(standby, "newer than this transaction's snapshot") == "40001"
    assert loads(pair.copy) == 1


@needs_decoding
@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_it_goes_on_after_a_restart(pair, mode):
    pair.write("INSERT INTO knows VALUES (1, 3)")
    assert hops(pair.standby) == 2
    pair.copy.stop(mode)
    pair.copy.start()
    pair.write("INSERT INTO knows VALUES (1, 4)")
    assert (hops(pair.copy.connect()), loads(pair.copy)) == (1, 1)


@needs_decoding
def test_it_goes_on_after_a_promotion(pair):
    standby = pair.standby
    assert hops(standby) == 3
    pair.write("INSERT INTO knows VALUES (1, 3)")
    pair.write("BEGIN; INSERT INTO knows VALUES (1, 4); PREPARE TRANSACTION 'late'")
    standby("SELECT pg_promote()")
    assert hops(standby) == 2
    standby("COMMIT PREPARED 'late'")
    assert hops(standby) == 1
    standby("DELETE FROM knows WHERE a = 1 AND b = 4")
    assert (hops(standby), loads(pair.copy)) == (2, 1)


@needs_decoding
def test_it_answers_while_a_query_holds_the_replay_up(pair):
    pair.write("CREATE TABLE other (x int)")
    assert hops(pair.standby) == 3
    holder = pair.copy.connect()
    holder("BEGIN; TABLE other")
    pair.db("INSERT INTO knows VALUES (1, 3)")
    with ThreadPoolExecutor() as pool:
        pool.submit(pair.db, "DROP TABLE other")
        until(lambda: pair.standby("SELECT 1 FROM pg_locks WHERE NOT granted"))
        assert hops(pair.standby) == 2
        holder("COMMIT")


@needs_decoding
def test_it_loads_again_when_a_vacuum_has_cost_it_the_slot(pair):
    assert hops(pair.standby) == 3

    def has_lost_slot():
        """The standby's worker may move its slot on just in time, so it can take several tries."""
        pair.standby("SELECT pg_wal_replay_pause()")
        until(lambda: pair.standby("SELECT pg_get_wal_replay_pause_state()") == "paused")
        pair.db("CREATE TABLE other (x int)")
        pair.db("DROP TABLE other; INSERT INTO knows VALUES (1, 3)")
        dropped = pair.db("SELECT txid_current()")
        horizon = "CHECKPOINT; SELECT catalog_xmin::text::bigint FROM pg_replication_slots"
        until(lambda: pair.db(horizon) > dropped)
        pair.db("VACUUM FREEZE pg_class")
        pair.standby("SELECT pg_wal_replay_resume()")
        pair.write("INSERT INTO knows VALUES (1, 4)")
        return "invalidating obsolete replication slot" in pair.copy.log.read_text()

    until(has_lost_slot)
    until(lambda: loads(pair.copy) == 2)
    assert hops(pair.standby) == 1


@needs_decoding
def test_new_and_dropped_indexes_and_databases_reach_it(pair):
    assert hops(pair.standby) == 3
    pair.write("SELECT rockhop.create_index('back', 'knows', 'b', 'a', directed => true)")
    assert (hops(pair.standby, 4, 1, "back"), hops(pair.standby, 1, 4, "back")) == (3, None)
    pair.write("CREATE DATABASE doomed")
    pair.primary.connect("doomed")("CREATE EXTENSION rockhop;" + CHAIN)
    await_replay(pair.db, pair.standby)
    assert hops(pair.copy.connect("doomed")) == 3
    pair.write("DROP DATABASE doomed (FORCE)")
    pair.write("DROP TABLE knows")
    until(lambda: leftovers(pair.copy) == [pair.copy.data / "pg_rockhop/made_on_standby"])
