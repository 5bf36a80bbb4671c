"""Changes of the table reach the index."""

import threading

import pytest
from postgres_cluster import until
from postgres_helpers import hops, loads, no_answer, slot_passes, status


def test_rows_of_one_edge_and_null_ends(db, shared_cluster):
    db("""CREATE TABLE knows (id serial PRIMARY KEY, a int, b bigint, w real);
          INSERT INTO knows (a, b, w) VALUES (1, 4, 5), (4, 1, 0.1), (1, 4, 7), (NULL, 4, NULL);
          SELECT rockhop.create_index('hops', 'knows', 'a', 'b', weight => 'w')""")
    before = loads(shared_cluster)
    for change, distance in [
        ("SELECT", 0.1),
        ("DELETE FROM knows WHERE id = 2", 5),
        ("UPDATE knows SET w = 9 WHERE id = 1", 7),
        ("UPDATE knows SET b = NULL WHERE id = 3", 9),
        ("UPDATE knows SET a = 1, w = 2 WHERE id = 4", 2),
        ("INSERT INTO knows VALUES (4, 1, 4, 3) ON CONFLICT (id) DO UPDATE SET w = 3", 3),
        ("INSERT INTO knows VALUES (9, 1, 4, 1); DELETE FROM knows WHERE id = 9", 3),
        ("DELETE FROM knows", None),
    ]:
        db(change)
        assert hops(db) == distance, change
    assert loads(shared_cluster) == before


def test_a_primary_key_on_the_ends_is_enough(db, shared_cluster):
    db("""CREATE TABLE knows (a int, b int, w int, note text, PRIMARY KEY (b, a));
          INSERT INTO knows VALUES (1, 4, 5);
          SELECT rockhop.create_index('hops', 'knows', 'a', 'b', weight => 'w')""")
    assert db("SELECT relreplident FROM pg_class WHERE relname = 'knows'") == "d"
    assert db("SELECT count(*) FROM pg_indexes WHERE tablename = 'knows'") == 1
    before = loads(shared_cluster)
    for change, distance in [("w = 6", 6), ("note = 'x'", 6), ("a = 2", None), ("a = 1, w = 1", 1)]:
        db(f"UPDATE knows SET {change}")
        assert hops(db) == distance
    assert loads(shared_cluster) == before


@pytest.mark.parametrize("key", ["", ", PRIMARY KEY (a, b)"])
def test_keys_that_are_stored_out_of_line(db, shared_cluster, key):
    u, v = "u" * 1000, "v" * 1000
    db(f"""CREATE TABLE knows (a text, b text, w numeric {key}) WITH (toast_tuple_target = 128);
           ALTER TABLE knows ALTER a SET STORAGE EXTERNAL, ALTER b SET STORAGE EXTERNAL;
           ALTER TABLE knows ADD filler text DEFAULT repeat('x', 100);
           SELECT rockhop.create_index('hops', 'knows', 'a', 'b', weight => 'w')""")
    before = loads(shared_cluster)
    db("INSERT INTO knows VALUES (%s, %s, 1)", u, v)
    assert db("SELECT pg_relation_size(reltoastrelid) FROM pg_class WHERE relname = 'knows'") > 0
    for change, distance in [
        ("SELECT", 1),
        ("UPDATE knows SET w = 2", 2),
        ("DELETE FROM knows", None),
    ]:
        db(change)
        assert hops(db, u, v) == distance
    assert loads(shared_cluster) == before


@pytest.mark.parametrize("at_load", [False, True])
@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("'x', 'y', NULL", "has a bad weight: it is NULL"),
        ("'x', 'y', -1", "has a bad weight: .*negative"),
        ("'x', 'y', 'NaN'", "has a bad weight"),
        ("'x', repeat('y', 2000), 1", "has a bad key"),
    ],
)
def test_a_bad_row_fails_queries_until_it_is_corrected(db, shared_cluster, row, words, at_load):
    db("CREATE TABLE knows (a text, b text, w float8); INSERT INTO knows VALUES ('1', '4', 2)")
    steps = [
        "SELECT rockhop.create_index('hops', 'knows', 'a', 'b', 'w')",
        f"INSERT INTO knows VALUES ({row})",
    ]
    for step in reversed(steps) if at_load else steps:
        db(step)
    assert any("cannot answer yet" in notice for notice in db.notices) == at_load
    no_answer(db, words)
    db("INSERT INTO knows VALUES ('1', '4', 1)")
    db("SELECT pg_terminate_backend(worker, 10000) FROM rockhop.indexes")
    no_answer(db, words)
    assert status(db, "state") == "failed"
    assert "the row from 'x' to 'y" in status(db, "last_error")
    before = loads(shared_cluster)
    db("UPDATE knows SET b = 'y', w = 3 WHERE a = 'x'")
    assert (hops(db), hops(db, "x", "y"), status(db, "last_error")) == (1, 3, None)
    assert loads(shared_cluster) == before


def test_copy_and_truncate(chain):
    with chain.connection.cursor().copy("COPY knows FROM STDIN") as copy:
        copy.write("4\t5\n5\t6\n")
    assert hops(chain, 1, 6) == 5
    chain("TRUNCATE knows")
    assert hops(chain) is None
    chain(
        "BEGIN; INSERT INTO knows VALUES (1, 4); TRUNCATE knows; INSERT INTO knows VALUES (1, 9), (9, 4); COMMIT"
    )
    assert hops(chain) == 2


def test_partitions_come_and_go(db, shared_cluster):
    db("""CREATE TABLE knows (a int, b int) PARTITION BY RANGE (a);
          SELECT rockhop.create_index('hops', 'knows', 'a', 'b')""")
    for change, distance in [
        (
            "CREATE TABLE low PARTITION OF knows FOR VALUES FROM (0) TO (3); INSERT INTO knows VALUES (1, 2), (2, 3)",
            None,
        ),
        (
            "CREATE TABLE high (gone int, b int, a int); ALTER TABLE high DROP gone; INSERT INTO high VALUES (4, 3)",
            None,
        ),
        ("ALTER TABLE knows ATTACH PARTITION high FOR VALUES FROM (3) TO (9)", 3),
    ]:
        db(change)
        assert hops(db) == distance, change
    before = loads(shared_cluster)
    db("UPDATE knows SET a = 4 WHERE a = 2; INSERT INTO high VALUES (2, 4)")
    assert (hops(db), hops(db, 2, 3), loads(shared_cluster)) == (2, 2, before)
    for change, distance in [
        ("ALTER TABLE knows DETACH PARTITION high CONCURRENTLY", None),
        ("ALTER TABLE knows ATTACH PARTITION high FOR VALUES FROM (3) TO (9)", 2),
        ("TRUNCATE low", None),
        ("INSERT INTO high VALUES (1, 4)", 1),
        ("DROP TABLE high", None),
    ]:
        db(change)
        assert hops(db) == distance, change


def test_transactions_larger_than_the_budget_appear_whole(db, connect, shared_cluster):
    star = "INSERT INTO knows SELECT n %% 1000, n FROM generate_series(%s::int, %s::int) AS n"
    db("CREATE TABLE knows (a int, b int)")
    db(star, 1000, 400_000)
    db("SELECT rockhop.create_index('hops', 'knows', 'a', 'b')")
    before = loads(shared_cluster)
    seen, writing = set(), True

    def watch(reader):
        while writing:
            ends = "SELECT distance FROM rockhop.matrix('hops', ARRAY[0], ARRAY[401000, 499000])"
            seen.add(tuple(reader.rows(ends)))

    watcher = threading.Thread(target=watch, args=[connect()])
    watcher.start()
    try:
        db(star, 400_001, 500_000)
        assert hops(db, 0, 499_000) == 1
        db("DELETE FROM knows WHERE b > 400000")
        assert (hops(db, 0, 499_000), loads(shared_cluster)) == (None, before)
        db(star, 400_001, 900_000)
        assert (hops(db, 0, 899_000), loads(shared_cluster)) == (1, before + 1)
    finally:
        writing = False
        watcher.join()
    assert seen == {((None,), (None,)), ((1,), (1,))}


def test_changes_during_the_load_are_not_lost(db, connect):
    db("""CREATE TABLE knows (a int, b int, PRIMARY KEY (a, b));
          INSERT INTO knows SELECT -1, n FROM generate_series(1000000, 1300000) AS n""")
    length, writing = 0, True

    def lengthen(writer):
        nonlocal length
        while writing:
            writer("INSERT INTO knows VALUES (%s, %s)", length, length + 1)
            length += 1

    thread = threading.Thread(target=lengthen, args=[connect()])
    thread.start()
    db("SELECT rockhop.create_index('hops', 'knows', 'a', 'b')")
    writing = False
    thread.join()
    assert hops(db, 0, length) == length > 10


def test_the_slot_advances_while_the_table_is_idle(chain):
    chain("CREATE TABLE other AS SELECT generate_series(1, 100000)")
    slot_passes(chain)
    until(lambda: status(chain, "lag") == 0)
    assert (status(chain, "state"), status(chain, "size") > 0) == ("following", True)


def test_another_encoding(shared_cluster):
    admin = shared_cluster.connect()
    admin("CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    db = shared_cluster.connect("latin")
    db("""CREATE EXTENSION rockhop; CREATE TABLE knows (a varchar, b text);
          INSERT INTO knows VALUES ('Zürich', 'Genève');
          SELECT rockhop.create_index('hops', 'knows', 'a', 'b')""")
    db("INSERT INTO knows VALUES ('Genève', 'Biel'), ('Biel', 'Zürich')")
    db("DELETE FROM knows WHERE a = 'Biel'")
    assert db("SELECT rockhop.path('hops', 'Zürich', 'Biel')") == ["Zürich", "Genève", "Biel"]
    admin("DROP DATABASE latin (FORCE)")
