"""A server that has run release 2's extension gets this one."""

import shutil

import pytest
from releases import RELEASE_2, postgres_extension_of

pytestmark = pytest.mark.packaging


@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_its_indexes_and_settings_go_on_without_a_load(mode):
    from postgres_cluster import Cluster
    from postgres_helpers import CHAIN, hops, loads, slot_passes

    settings = {
        "rockhop.worker_memory": "100MB",
        "rockhop.reader_memory": "64MB",
        "rockhop.max_readers": 4,
    }
    with Cluster(settings, files=postgres_extension_of(RELEASE_2)) as cluster:
        db = cluster.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        db(
            "CREATE TABLE roads (source text, target text, w real); INSERT INTO roads VALUES ('a', 'b', 2)"
        )
        db("SELECT rockhop.create_index('km', 'roads', weight => 'w', directed => true)")
        db("CREATE VIEW far AS SELECT rockhop.distance('hops', 1, 4)")
        db("REVOKE ALL ON FUNCTION rockhop.create_index FROM PUBLIC")
        db("INSERT INTO knows VALUES (1, 3)")
        assert (hops(db), db("SELECT count(*) FROM pg_replication_slots")) == (2, 2)
        dump = cluster.run("pg_dump")
        db("INSERT INTO knows VALUES (1, 4); UPDATE roads SET w = 1.5")
        cluster.stop(mode)

        shutil.rmtree(cluster.folder / "root")
        cluster.add_extension(None)
        cluster.start()
        db = cluster.connect()
        assert (db("TABLE far"), hops(db, "a", "b", "km")) == (1, 1.5)
        db("ALTER EXTENSION rockhop UPDATE; DELETE FROM knows WHERE a = 1 AND b = 4")
        assert (db("TABLE far"), loads(cluster)) == (2, 2)
        assert db("SELECT rockhop.distance('hops', 1, 4, avoid => ARRAY[3])") is None
        assert db.rows("SELECT DISTINCT memory >> 20 FROM rockhop.indexes") == [(100,)]
        assert db("SELECT count(*) FROM pg_replication_slots") == 1
        slot_passes(db)

        db("CREATE DATABASE restored")
        cluster.run("psql", "-v", "ON_ERROR_STOP=1", "restored", stdin=dump)
        assert cluster.connect("restored")("TABLE far") == 2
