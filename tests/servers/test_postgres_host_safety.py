"""The extension never crashes or blocks its server, or breaks a statement that worked before."""

import resource
from concurrent.futures import ThreadPoolExecutor

import pytest
from postgres_cluster import Cluster, until
from postgres_helpers import CHAIN, hops, leftovers, no_answer, refused
from program import BUILD, shell

CREATE = "SELECT rockhop.create_index('hops', 'knows', 'a', 'b')"
DROP = "SELECT rockhop.drop_index('hops')"
KEYED = """CREATE TABLE knows (id serial PRIMARY KEY, a int, b int, secret text);
           INSERT INTO knows (a, b) VALUES (1, 2), (2, 3), (3, 4);"""
PARTITIONED = """CREATE TABLE knows (a int, b int) PARTITION BY RANGE (a);
                 CREATE TABLE low PARTITION OF knows FOR VALUES FROM (0) TO (10);
                 INSERT INTO knows VALUES (1, 2), (2, 3), (3, 4);"""


def identity(db, table="knows"):
    return db("SELECT relreplident::text FROM pg_class WHERE oid = %s::regclass", table)


def noticed(db, words):
    return any(words in notice for notice in db.notices)


@pytest.mark.parametrize(
    ("server", "client", "key"),
    [("UTF8", "WIN1252", r"\0141\00F3d\017A"), ("EUC_JP", "SJIS", r"\6771\4EAC"),
     ("EUC_JP", "EUC_JP", r"\6771\4EAC"), ("LATIN1", "UTF8", r"Krak\00F3w")],
)  # fmt: skip
def test_a_warning_after_the_commit_survives_any_encoding(shared_cluster, server, client, key):
    admin = shared_cluster.connect()
    admin(f"CREATE DATABASE encoded ENCODING {server} LOCALE 'C' TEMPLATE template0")
    db = shared_cluster.connect("encoded")
    db(f"SET client_encoding = {client}; CREATE EXTENSION rockhop")
    db(
        f"CREATE TABLE knows (a text, b text, w real); INSERT INTO knows VALUES (U&'{key}', 'b', NULL)"
    )
    db("SELECT rockhop.create_index('hops', 'knows', 'a', 'b', weight => 'w')")
    assert noticed(db, "cannot answer yet")
    db("UPDATE knows SET w = 2")
    assert db(f"SELECT rockhop.distance('hops', U&'{key}', 'b')") == 2
    db.close()
    admin("DROP DATABASE encoded (FORCE)")
    assert "PANIC" not in shared_cluster.log.read_text(errors="replace")


def test_a_table_published_with_a_column_list_is_refused_unchanged(db):
    db(KEYED + "CREATE PUBLICATION some_columns FOR TABLE knows (id, a, b)")
    refused(db, CREATE, "publication with a column list")
    assert identity(db) == "d"
    assert db("DELETE FROM knows WHERE a = 3 RETURNING b") == 4


@pytest.mark.parametrize(
    "publish",
    [
        "CREATE PUBLICATION later FOR TABLE knows (id, a, b)",
        "CREATE PUBLICATION later; ALTER PUBLICATION later ADD TABLE knows (id, a, b)",
    ],
)
def test_a_later_publication_keeps_the_table_working(db, publish):
    db(KEYED + CREATE)
    db(publish)
    assert noticed(db, "taken REPLICA IDENTITY FULL off")
    db("UPDATE knows SET b = 4 WHERE a = 1")
    assert hops(db) == 1
    db("DELETE FROM knows WHERE a = 1")
    assert hops(db) is None


@pytest.mark.parametrize("drop", [DROP, "DROP EXTENSION rockhop"])
def test_dropping_undoes_only_what_was_changed(db, drop):
    db(KEYED + CREATE)
    db("CREATE TABLE own (a int, b int); ALTER TABLE own REPLICA IDENTITY FULL")
    db("SELECT rockhop.create_index('other', 'own', 'a', 'b')")
    db("SELECT rockhop.create_index('second', 'knows', 'b', 'a')")
    db("SELECT rockhop.drop_index('second'), rockhop.drop_index('other')")
    assert identity(db) == "f"
    db(drop)
    assert (identity(db), identity(db, "own")) == ("d", "f")
    assert db("SELECT count(*) FROM pg_indexes WHERE tablename IN ('knows', 'own')") == 1


def test_a_waiting_create_index_blocks_nobody_and_can_be_cancelled(connect, shared_cluster):
    db, writer, admin = connect(), connect(), shared_cluster.connect()
    admin("SET statement_timeout = '20s'")
    admin("CREATE DATABASE bystander")
    db(KEYED + "CREATE TABLE other (x int)")
    writer("BEGIN; INSERT INTO other VALUES (1)")
    with ThreadPoolExecutor() as pool:
        creating = pool.submit(db, CREATE)
        try:
            until(lambda: admin("SELECT count(*) FROM pg_replication_slots"))
            admin("DROP DATABASE bystander")
            assert not creating.done()
            db.connection.cancel()
            creating.result(20)
        finally:
            writer("COMMIT")
    assert noticed(db, "goes on in the background")
    assert hops(db) == 3


def test_a_former_primary_gives_up_our_slots():
    with Cluster() as cluster:
        cluster.connect()("CREATE EXTENSION rockhop;" + CHAIN)
        cluster.connect()("SELECT pg_create_physical_replication_slot('theirs')")
        cluster.stop()
        (cluster.data / "standby.signal").touch()
        cluster.start()
        db = cluster.connect()
        assert db("SELECT array_agg(slot_name::text) FROM pg_replication_slots") == ["theirs"]
        cluster.run("pg_ctl", "promote")
        assert hops(db) == 3


def test_a_parents_index_may_adopt_our_btree(db):
    db(PARTITIONED + CREATE)
    db("CREATE INDEX by_ends ON knows (a, b)")
    db("DELETE FROM knows WHERE a = 3")
    assert hops(db) is None
    db(DROP)
    assert db("SELECT indisvalid FROM pg_index WHERE indexrelid = 'by_ends'::regclass")
    assert db("SELECT count(*) FROM pg_indexes WHERE tablename = 'low'") == 1


def test_a_partition_whose_owner_may_create_nothing(db):
    db(PARTITIONED + CREATE)
    db("""CREATE ROLE tenant; CREATE SCHEMA closed; CREATE TABLE closed.high (a int, b int);
          ALTER TABLE closed.high OWNER TO tenant; INSERT INTO closed.high VALUES (10, 1), (10, 4);
          ALTER TABLE knows ATTACH PARTITION closed.high FOR VALUES FROM (10) TO (20)""")
    assert hops(db) == 2
    db("DELETE FROM knows WHERE a = 10 AND b = 4")
    assert hops(db) == 3
    db("DROP TABLE knows; DROP ROLE tenant")


def test_another_connections_temporary_child_is_left_out(chain, connect):
    other = connect()
    other("CREATE TEMP TABLE mine () INHERITS (knows); INSERT INTO mine VALUES (1, 4)")
    chain("TRUNCATE ONLY knows; INSERT INTO knows VALUES (1, 2), (2, 4)")
    assert hops(chain) == 2
    chain("SELECT rockhop.create_index('again', 'knows', 'a', 'b')")
    assert hops(chain, index="again") == 2


def test_our_btree_breaks_no_insert_and_no_change_of_type(db):
    db("CREATE TABLE knows (a text, b text); INSERT INTO knows VALUES ('1', '2');" + CREATE)
    long_key = "(SELECT string_agg(md5(n::text), '') FROM generate_series(1, 400) n)"
    db(f"INSERT INTO knows VALUES ({long_key}, '2')")
    db("DELETE FROM knows WHERE a <> '1'")
    db("ALTER TABLE knows ALTER a TYPE int USING a::int, ALTER b TYPE int USING b::int")
    assert hops(db, 1, 2) == 1


def test_owners_leave_the_server_slots_and_workers():
    with Cluster() as cluster:
        admin = cluster.connect()
        for name in "abcde":
            admin(f"CREATE DATABASE {name}")
            cluster.connect(name)("CREATE EXTENSION rockhop;" + KEYED)
        for name in "abcd":
            cluster.connect(name)(CREATE)
        last = cluster.connect("e")
        refused(last, CREATE, "indexes in 4 databases.*raise max_replication_slots")
        refused(last, "SET rockhop.max_indexes = 9", "cannot be changed")
        admin("ALTER SYSTEM SET rockhop.max_indexes = 6")
        admin("SELECT pg_reload_conf()")
        until(lambda: last("SHOW rockhop.max_indexes") == "6")
        last(CREATE)
        last(CREATE.replace("hops", "sixth"))
        refused(last, CREATE.replace("hops", "seventh"), "allows 6 Rockhop indexes")
        assert hops(last) == hops(last, index="sixth") == 3


def test_our_descriptors_count_against_the_servers_limit():
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, before[1]))
    try:
        with Cluster({"max_worker_processes": 12, "fsync": "off"}) as cluster:
            db = cluster.connect()
            db("CREATE EXTENSION rockhop;" + KEYED)
            for name in "abcdef":
                db("SELECT rockhop.create_index(%s, 'knows', 'a', 'b')", name)
            for table in range(1100):
                db(f"CREATE TABLE t{table} AS SELECT 1 AS x")
            db = cluster.connect()
            assert sum(db(f"SELECT x FROM t{table}") for table in range(1100)) == 1100
            assert [hops(db, index=name) for name in "abcdef"] == [3] * 6
            assert sum(db(f"SELECT x FROM t{table}") for table in range(1100)) == 1100
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)


def test_keys_under_a_nondeterministic_collation_are_refused(db):
    if not db("SELECT 1 FROM pg_collation WHERE collprovider = 'i' AND collname <> 'unicode'"):
        pytest.skip("this server was built without ICU")
    db("""CREATE COLLATION any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
          CREATE TABLE knows (a text COLLATE any_case, b text)""")
    refused(db, CREATE, "nondeterministic")
    db('ALTER TABLE knows ALTER a TYPE text COLLATE "C";' + CREATE)
    db("ALTER TABLE knows ALTER b TYPE text COLLATE any_case")
    no_answer(db, "nondeterministic")


def test_a_database_with_an_index_can_be_renamed_and_copied(shared_cluster):
    admin = shared_cluster.connect()
    admin("CREATE DATABASE first")
    db = shared_cluster.connect("first")
    db("CREATE EXTENSION rockhop;" + CHAIN)
    db.close()
    admin("ALTER DATABASE first RENAME TO second")
    admin("CREATE DATABASE third TEMPLATE second")
    for name in ("second", "third"):
        db = shared_cluster.connect(name)
        assert hops(db) == 3
        db.close()
        admin(f"DROP DATABASE {name}")
    assert leftovers(shared_cluster) == []


def test_the_module_needs_no_symbol_of_a_late_minor_version():
    assert "heap_datum_check" not in shell(f"nm -Du {BUILD}/postgres/rockhop.so", BUILD)
