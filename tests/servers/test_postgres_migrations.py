"""Migrations as tools make them, and the update from the extension's first version."""

import pytest
from postgres_cluster import Cluster
from postgres_helpers import CHAIN, hops, no_answer, refused, status


@pytest.fixture(scope="module")
def cluster():
    with Cluster() as cluster:
        db = cluster.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        db("CREATE TABLE moves (a int, b int); INSERT INTO moves VALUES (1, 2), (2, 4), (1, 4)")
        db("SELECT rockhop.create_index('pays', 'moves', 'a', 'b', filter => 'b - a < 3')")
        yield cluster


@pytest.fixture
def restore(cluster):
    """Restores a dump that has these options, and fails at the first error."""
    admin = cluster.connect()
    admin("CREATE DATABASE copy")

    def restore_with(*options):
        dump = cluster.run("pg_dump", *options)
        cluster.run("psql", "-v", "ON_ERROR_STOP=1", "-d", "copy", stdin=dump)
        return cluster.connect("copy")

    yield restore_with
    admin("DROP DATABASE copy (FORCE)")


@pytest.mark.parametrize("options", [(), ("--inserts",)])
def test_a_whole_dump_keeps_filters_and_what_there_is_to_undo(restore, options):
    db = restore(*options)
    assert (hops(db), hops(db, index="pays")) == (3, 2)
    db("SELECT rockhop.drop_index('hops')")
    assert db("SELECT relreplident FROM pg_class WHERE relname = 'knows'") == "d"


def test_a_dump_without_a_table_leaves_its_index_out(restore):
    db = restore("-T", "knows")
    no_answer(db, "does not exist")
    assert hops(db, index="pays") == 2


def test_a_dump_of_the_schema_has_no_index_until_it_is_created(restore):
    db = restore("-s")
    no_answer(db, "does not exist")
    db("SELECT rockhop.create_index('hops', 'knows', 'a', 'b'); INSERT INTO knows VALUES (1, 4)")
    assert hops(db) == 1


def test_a_swap_by_renaming_says_where_the_index_stays(chain):
    chain("CREATE TABLE fresh (LIKE knows INCLUDING ALL); INSERT INTO fresh VALUES (1, 4)")
    chain("BEGIN; ALTER TABLE knows RENAME TO old; ALTER TABLE fresh RENAME TO knows; COMMIT")
    assert "stays with this table, which is now public.old" in chain.notices[-1]
    assert hops(chain) == 3
    chain("DROP TABLE old")
    no_answer(chain, "does not exist")
    chain("SELECT rockhop.create_index('hops', 'knows', 'a', 'b')")
    assert hops(chain) == 1


def test_the_update_keeps_indexes_views_and_rights(db):
    db("DROP EXTENSION rockhop; CREATE EXTENSION rockhop VERSION '1'")
    db(CHAIN)
    db("CREATE VIEW far AS SELECT rockhop.distance(name, 1, 4) FROM rockhop.indexes")
    function = "rockhop.create_index(text, regclass, text, text, text, boolean)"
    db(f"REVOKE EXECUTE ON FUNCTION {function} FROM PUBLIC")
    db("ALTER EXTENSION rockhop UPDATE")
    db(f"GRANT EXECUTE ON FUNCTION {function} TO pg_monitor")
    assert (db("TABLE far"), status(db, "filter")) == (3, None)
    assert db("SELECT rockhop.distance('hops', 1, 4, avoid => ARRAY[2])") is None
    for more in ("", ", filter => 'a > 1'"):
        create = f"SELECT rockhop.create_index('more', 'knows', 'a', 'b'{more})"
        db("SET ROLE pg_monitor")
        refused(db, create, "must be owner")
        db("SET ROLE pg_signal_backend")
        refused(db, create, "permission denied for function")


@pytest.mark.parametrize("name", ["'n'", "'n'::text", "'n'::varchar", "'n'::name", "%s"])
def test_a_call_without_a_filter_is_not_ambiguous(chain, name):
    parameters = ["n"] if name == "%s" else []
    chain(f"SELECT rockhop.create_index({name}, 'knows', 'a', 'b', directed => true)", *parameters)
    assert hops(chain, index="n") == 3
