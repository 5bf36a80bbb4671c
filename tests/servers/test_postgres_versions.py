"""What differs between the server's versions."""

import os
from pathlib import Path

import pytest
from postgres_cluster import MAJOR, SERVER, Cluster
from postgres_helpers import CHAIN, hops, refused, status

# An earlier server that has the extension too. Debian's 15 will not do for one from conda-forge: it
# gives each column an option that those do not know.
OLD_SERVER = Path(os.environ.get("ROCKHOP_OLD_POSTGRES", SERVER))


def test_indexes_come_back_after_pg_upgrade():
    with Cluster(server=OLD_SERVER) as old, Cluster() as new:
        db = old.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        db("INSERT INTO knows VALUES (1, 3)")  # The slot is behind when the server stops.
        if MAJOR >= 18 and OLD_SERVER != SERVER:
            new.stop()
            new.run("pg_checksums", "--disable")
            new.start()
        old.stop()
        new.stop()
        new.run("pg_upgrade", "--no-sync", "-b", OLD_SERVER / "bin", "-d", old.data, "-D", new.data)
        new.start()
        db = new.connect()
        assert hops(db) == 2
        db("DELETE FROM knows WHERE a = 1 AND b = 3")
        assert (hops(db), status(db, "state")) == (3, "following")


def test_a_virtual_column_is_refused(db):
    if MAJOR < 18:
        pytest.skip("virtual columns came with version 18")
    db("CREATE TABLE e (source int, target int, w int GENERATED ALWAYS AS (source + 1) VIRTUAL)")
    refused(db, "SELECT rockhop.create_index('g', 'e', weight => 'w')", "make it STORED")
