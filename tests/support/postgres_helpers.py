import psycopg
import pytest
from postgres_cluster import until

CHAIN = """CREATE TABLE knows (a int, b int); INSERT INTO knows VALUES (1, 2), (2, 3), (3, 4);
           SELECT rockhop.create_index('hops', 'knows', 'a', 'b')"""

# An index whose filter holds up whoever runs it, while someone else has the advisory lock 1.
GATE = """CREATE FUNCTION passes(int) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN
            WHILE NOT pg_try_advisory_xact_lock_shared(1) LOOP PERFORM pg_sleep(0.01); END LOOP;
            RETURN true; END $$;
          CREATE TABLE gate (a int, b int);
          SELECT rockhop.create_index('gate', 'gate', 'a', 'b', filter => 'passes(a)');"""


def hops(session, source=1, target=4, index="hops"):
    return session("SELECT rockhop.distance(%s, %s, %s)", index, source, target)


def status(session, column, index="hops"):
    return session(f"SELECT {column} FROM rockhop.indexes WHERE name = %s", index)


def refused(session, sql, words, *parameters):
    """Returns the SQLSTATE."""
    with pytest.raises(psycopg.Error, match=words) as caught:
        session(sql, *parameters)
    return caught.value.sqlstate


def no_answer(session, words):
    return refused(session, "SELECT rockhop.distance('hops', 1, 4)", words)


def loads(cluster):
    return cluster.log.read_text(errors="replace").count(": loaded ")


def folder_of(cluster, session):
    name = session("""SELECT format('rockhop_%s_%s', oid, id) FROM pg_database, rockhop.definitions
                      WHERE datname = current_database() AND name = 'hops'""")
    return cluster.data / "pg_rockhop" / name


def slot_passes(session):
    """Waits until the server could drop all WAL that it has now."""
    end = session("SELECT pg_current_wal_lsn()::text")

    def has_passed():
        session("CHECKPOINT")  # It logs the running transactions, from which decoding can start.
        return session("SELECT bool_and(restart_lsn >= %s::pg_lsn) FROM pg_replication_slots", end)

    until(has_passed)


def await_replay(primary, standby):
    end = primary("SELECT pg_current_wal_lsn()::text")
    until(lambda: standby("SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn", end))


def leftovers(cluster):
    """The slots, workers and folders of all indexes."""
    session = cluster.connect()
    found = session.rows(
        """SELECT slot_name::text FROM pg_replication_slots
           UNION ALL SELECT backend_type FROM pg_stat_activity WHERE backend_type = 'rockhop worker'"""
    )
    session.close()
    return found + list(cluster.data.glob("pg_rockhop/*"))
