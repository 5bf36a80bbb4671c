"""What administrators do to tables, servers and roles."""

import re
import shutil

import pytest
from postgres_cluster import DEBIAN, Cluster, until
from postgres_helpers import (
    CHAIN,
    folder_of,
    hops,
    leftovers,
    loads,
    no_answer,
    refused,
    slot_passes,
    status,
)
from program import BUILD, code_blocks, shell

CREATE = "SELECT rockhop.create_index('hops', 'knows', 'a', 'b')"


@pytest.fixture
def own():
    """A cluster of its own with the chain, and a session."""
    with Cluster({"max_slot_wal_keep_size": "16MB"}) as cluster:
        db = cluster.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        yield cluster, db


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("CREATE TABLE knows (a int, c int)", "has no column b"),
        ("CREATE TABLE knows (a int, b text)", "not integer and text"),
        ("CREATE TABLE knows (a real, b real)", "not real and real"),
        ("CREATE UNLOGGED TABLE knows (a int, b int)", "unlogged or temporary"),
        ("CREATE TEMP TABLE knows (a int, b int)", "unlogged or temporary"),
        ("CREATE VIEW knows AS SELECT 1 AS a, 2 AS b", "not an ordinary table"),
        (
            "CREATE TABLE knows (a int, b int); ALTER TABLE knows REPLICA IDENTITY NOTHING",
            "run ALTER TABLE ONLY public.knows REPLICA IDENTITY FULL",
        ),
    ],
)
def test_a_table_that_cannot_be_followed_is_refused(db, shared_cluster, table, words):
    db(table)
    refused(db, CREATE, words)
    assert leftovers(shared_cluster) == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"shared_preload_libraries": ""}, "add rockhop to shared_preload_libraries"),
        ({"wal_level": "replica"}, "wal_level"),
        ({"max_replication_slots": 0}, "max_replication_slots"),
        ({"max_worker_processes": 2}, "raise max_worker_processes"),
    ],
)
def test_a_missing_setting_is_named(settings, words):
    with Cluster(settings) as cluster:
        script = f"CREATE EXTENSION rockhop; {CHAIN}; SELECT rockhop.distance('hops', 1, 4);"
        with pytest.raises(RuntimeError, match=words):
            cluster.run("psql", "-v", "ON_ERROR_STOP=1", stdin=script)


def test_making_and_dropping_are_transactional(db, shared_cluster):
    db("BEGIN;" + CHAIN)
    no_answer(db, "is loaded when this transaction commits")
    db("ROLLBACK")
    assert leftovers(shared_cluster) == []
    db(CHAIN)
    assert status(db, "state") == "following"
    refused(db, CREATE, "already exists")
    before = loads(shared_cluster)
    db("BEGIN; SAVEPOINT s; SELECT rockhop.drop_index('hops'); ROLLBACK TO s; COMMIT")
    assert (hops(db), loads(shared_cluster)) == (3, before)
    db(
        "SELECT rockhop.drop_index('hops'); SELECT rockhop.create_index('hops', 'knows', 'a', 'b', directed => true)"
    )
    assert (hops(db), hops(db, 4, 1)) == (3, None)


@pytest.mark.parametrize("drop", ["SELECT rockhop.drop_index('hops')", "DROP EXTENSION rockhop"])
def test_dropping_leaves_nothing(chain, shared_cluster, drop):
    assert hops(chain) == 3
    assert len(leftovers(shared_cluster)) == 3
    chain(drop)
    until(lambda: leftovers(shared_cluster) == [], seconds=2)
    assert chain("SELECT count(*) FROM pg_indexes WHERE tablename = 'knows'") == 0
    no_answer(chain, "does not exist")


def test_drop_database_leaves_nothing(shared_cluster):
    admin = shared_cluster.connect()
    admin("CREATE DATABASE doomed")
    db = shared_cluster.connect("doomed")
    db("CREATE EXTENSION rockhop;" + CHAIN)
    db.close()
    admin("DROP DATABASE doomed")
    assert leftovers(shared_cluster) == []


def test_an_index_goes_with_its_table(chain, shared_cluster):
    assert hops(chain) == 3
    chain("DROP TABLE knows; CREATE TABLE knows (a int, b int)")
    no_answer(chain, '"hops" does not exist')
    assert chain("SELECT count(*) FROM rockhop.indexes") == 0
    until(lambda: leftovers(shared_cluster) == [])
    assert chain("SELECT count(*) FROM rockhop.definitions") == 0
    chain(CREATE)
    chain("DROP TABLE knows;" + CHAIN)
    assert hops(chain) == 3


@pytest.mark.parametrize(
    ("statements", "distance", "reloads"),
    [
        (["ALTER TABLE knows RENAME TO met", "INSERT INTO met VALUES (1, 3)"], 2, False),
        (["ALTER TABLE knows ADD c int DEFAULT 1", "DELETE FROM knows WHERE a = 2"], None, False),
        (["DROP INDEX knows_a_b_idx", "DELETE FROM knows WHERE a = 2"], None, False),
        (["ALTER TABLE knows ALTER b TYPE bigint USING b + 2"], 1, True),
        (
            [
                "ALTER TABLE knows ALTER a TYPE text, ALTER b TYPE text",
                "INSERT INTO knows VALUES (1, 3)",
            ],
            2,
            True,
        ),
        (["ALTER TABLE knows DROP b; ALTER TABLE knows ADD b int DEFAULT 4"], 1, True),
        (["VACUUM FULL knows", "INSERT INTO knows VALUES (1, 3)"], 2, True),
        (
            [
                "ALTER TABLE knows SET UNLOGGED; INSERT INTO knows VALUES (1, 3); ALTER TABLE knows SET LOGGED"
            ],
            2,
            True,
        ),
        (
            [
                "ALTER TABLE knows REPLICA IDENTITY NOTHING; DELETE FROM knows WHERE a = 2; ALTER TABLE knows REPLICA IDENTITY FULL"
            ],
            None,
            True,
        ),
    ],
)
def test_altering_the_table(chain, shared_cluster, statements, distance, reloads):
    assert hops(chain) == 3
    before = loads(shared_cluster)
    for statement in statements:
        chain(statement)
    assert hops(chain) == distance
    assert (loads(shared_cluster) > before) == reloads


@pytest.mark.parametrize(
    ("harm", "words", "remedy"),
    [
        ("RENAME b TO c", "has no column b", "RENAME c TO b"),
        ("SET UNLOGGED", "unlogged", "SET LOGGED"),
    ],
)
def test_a_table_that_can_no_longer_be_followed(chain, harm, words, remedy):
    chain(f"ALTER TABLE knows {harm}")
    chain("INSERT INTO knows VALUES (1, 4)")
    no_answer(chain, words)
    until(lambda: words in (status(chain, "last_error") or ""))
    slot_passes(chain)
    chain(f"ALTER TABLE knows {remedy}")
    assert hops(chain) == 1


def test_a_restart_goes_on_from_the_position(own):
    cluster, db = own
    db("INSERT INTO knows VALUES (1, 3)")
    cluster.stop()
    cluster.start()
    assert (hops(cluster.connect()), loads(cluster)) == (2, 1)
    assert not re.search("ERROR|FATAL:.*worker|signal", cluster.log.read_text())


def test_a_lost_slot(own):
    cluster, db = own
    db("INSERT INTO knows VALUES (1, 3)")
    cluster.stop()
    shutil.rmtree(next(cluster.data.glob("pg_replslot/*")))
    cluster.start()
    assert (hops(cluster.connect()), loads(cluster)) == (2, 2)


def test_a_slot_that_has_lost_its_wal(own):
    cluster, db = own
    holder = cluster.connect()
    holder("BEGIN; LOCK rockhop.definitions")  # The worker stops at it after the next DDL.
    db("CREATE TABLE other (n int)")
    until(lambda: db("SELECT 1 FROM pg_locks WHERE NOT granted"))
    for _ in range(4):
        db("INSERT INTO knows VALUES (1, 3); SELECT pg_switch_wal()")
    db("CHECKPOINT")
    assert db("SELECT wal_status FROM pg_replication_slots") == "lost"
    holder("ROLLBACK")
    assert (hops(db), loads(cluster)) == (2, 2)


@pytest.mark.parametrize("part", ["", "index", "index/store"])
def test_a_folder_that_is_lost_while_the_server_runs(chain, connect, shared_cluster, part):
    assert hops(chain) == 3
    shutil.rmtree(folder_of(shared_cluster, chain) / part)
    chain("INSERT INTO knows VALUES (1, 3)")
    assert (hops(connect()), hops(chain)) == (2, 2)


def test_a_folder_that_is_older_than_its_slot(own):
    cluster, db = own
    folder = folder_of(cluster, db)
    cluster.stop()
    shell(f"cp -a {folder} old", cluster.folder)
    cluster.start()
    db = cluster.connect()
    db("INSERT INTO knows VALUES (1, 3)")
    slot_passes(db)
    cluster.stop()
    shell(f"rm -r {folder} && mv old {folder}", cluster.folder)
    cluster.start()
    assert (hops(cluster.connect()), loads(cluster)) == (2, 2)


def test_a_restore_from_pg_dump(own):
    cluster, db = own
    db("CREATE DATABASE restored")
    cluster.run("psql", "-v", "ON_ERROR_STOP=1", "restored", stdin=cluster.run("pg_dump"))
    restored = cluster.connect("restored")
    assert status(restored, "state") == "not loaded"
    restored("INSERT INTO knows VALUES (1, 3)")
    assert (hops(restored), hops(db)) == (2, 3)


def test_a_restore_from_a_base_backup(own):
    cluster, db = own
    copy = Cluster()
    cluster.run("pg_basebackup", "-D", copy.data, "--checkpoint=fast", "--no-sync")
    db("INSERT INTO knows VALUES (1, 3)")
    assert hops(db) == 2
    shell(f"rm -r pg_rockhop && cp -a {cluster.data}/pg_rockhop .", copy.data)  # A newer index.
    with copy:
        assert hops(copy.connect()) == 3


def test_only_workers_decode_with_the_module(chain):
    if chain("SELECT current_setting('output_plugin_libraries', true)"):
        chain("SET output_plugin_libraries = 'rockhop'")
    refused(chain, "SELECT pg_create_logical_replication_slot('mine', 'rockhop')", "own workers")


def test_the_manual_from_the_debian_package(tmp_path):
    package = "postgresql-15-rockhop_*.deb"
    shell(f"cpack --config {BUILD}/CPackConfig.cmake -B . && dpkg-deb -x {package} root", tmp_path)
    assert re.search(
        r"postgresql-15 \(>= 15\.\d+\).*librocksdb",
        shell(f"dpkg-deb -f {package} Depends", tmp_path),
    )
    settings = dict(re.findall(r"(\w+) = '?(\w+)", code_blocks("docs/postgres.md", "ini")[0]))
    with Cluster(settings, files=tmp_path / "root", server=DEBIAN) as cluster:
        sql = "".join(
            block for block in code_blocks("docs/postgres.md", "sql") if "cypher" not in block
        )
        output = cluster.run("psql", "-qAt", "-v", "ON_ERROR_STOP=1", stdin=sql)
        assert output.split() == " ".join(re.findall("--> (.*)", sql)).split()


def test_metrics_have_commits_and_queries(own):
    _, db = own
    db("INSERT INTO knows VALUES (1, 4)")
    assert hops(db) == 1
    assert 'rockhop_query_seconds_count{index="hops"} 1\n' in db("SELECT rockhop.metrics('hops')")
    no_commit = 'rockhop_commit_seconds_count{index="hops"} 0\n'
    until(lambda: no_commit not in db("SELECT rockhop.metrics('hops')"))
