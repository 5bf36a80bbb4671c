import psycopg
import pytest

CHAIN = """CREATE TABLE knows (a int, b int); INSERT INTO knows VALUES (1, 2), (2, 3), (3, 4);
           SELECT rockhop.create_index('hops', 'knows', 'a', 'b')"""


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
    return cluster.data / "pg_rockhop" / status(session, "slot")


def leftovers(cluster):
    """The slots, workers and folders of all indexes."""
    session = cluster.connect()
    found = session.rows(
        """SELECT slot_name::text FROM pg_replication_slots
           UNION ALL SELECT backend_type FROM pg_stat_activity WHERE backend_type = 'rockhop worker'"""
    )
    session.close()
    return found + list(cluster.data.glob("pg_rockhop/*"))
