"""The functions, and what each transaction may see."""

import itertools
import random
import threading
import uuid
from decimal import Decimal

import networkx as nx
import pytest
from postgres_cluster import Cluster, until
from postgres_helpers import CHAIN, hops, no_answer, refused, status

KEYS = {
    "int": lambda n: n - 5,
    "bigint": lambda n: (n - 5) * 10**17,
    "text": lambda n: ["7", "007", "-1", "", "Zürich", "a'b"][n] if n < 6 else f"v{n}",
    "uuid": lambda n: uuid.UUID(int=n * 7**40),
}


@pytest.mark.parametrize(
    ("kind", "directed", "weighted"),
    [("int", False, False), ("bigint", True, False), ("text", False, True), ("uuid", True, True)],
)
def test_each_question_equals_networkx(db, kind, directed, weighted):
    chance = random.Random(1)
    keys = [KEYS[kind](n) for n in range(25)]
    rows = [(*chance.sample(keys, 2), chance.randint(1, 3)) for _ in range(70)]
    db(f"CREATE TABLE e (source {kind}, target {kind}, w numeric)")
    insert = db.connection.cursor().executemany
    insert("INSERT INTO e VALUES (%s, %s, %s)", rows[:40])
    weight = "w" if weighted else None
    db("SELECT rockhop.create_index('g', 'e', weight => %s, directed => %s)", weight, directed)
    insert("INSERT INTO e VALUES (%s, %s, %s)", rows[40:])
    for u, v, _ in rows[::5]:
        db("DELETE FROM e WHERE source = %s AND target = %s", u, v)
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(keys)
    for u, v, w in db.rows("SELECT * FROM e ORDER BY w DESC"):
        graph.add_edge(u, v, weight=int(w) if weighted else 1)
    truth = dict(nx.all_pairs_dijkstra_path_length(graph))

    one, many = f"%s::{kind}", f"%s::{kind}[]"
    pairs = list(itertools.product(keys, keys))
    expected = [truth[u].get(v) for u, v in pairs]
    ends = [list(column) for column in zip(*pairs, strict=True)]
    assert db(f"SELECT rockhop.distances('g', {many}, {many})", *ends) == expected
    matrix = db.rows(f"SELECT * FROM rockhop.matrix('g', {many}, {many})", keys, keys)
    assert matrix == [(*pair, distance) for pair, distance in zip(pairs, expected, strict=True)]
    for u, v in chance.sample(pairs, 60):
        paths = list(nx.all_shortest_paths(graph, u, v, "weight")) if v in truth[u] else []
        assert db("SELECT rockhop.distance('g', %s, %s)", str(u), str(v)) == truth[u].get(v)
        assert db(f"SELECT rockhop.path('g', {one}, {one})", u, v) in (paths or [None])
        assert db(f"SELECT rockhop.count_paths('g', {one}, {one})", u, v) == len(paths)
        listed = db.rows(f"SELECT path FROM rockhop.paths('g', {one}, {one})", u, v)
        assert sorted(path for (path,) in listed) == sorted(paths)
        ball = db.rows(f"SELECT * FROM rockhop.within('g', {one}, 3)", u)
        assert dict(ball) == {key: d for key, d in truth[u].items() if d <= 3}
        assert [d for _, d in ball] == sorted(d for _, d in ball)
        nearest = db.rows(f"SELECT * FROM rockhop.nearest('g', {one}, {many}, 3)", u, keys[:12])
        assert all(truth[u][key] == d for key, d in nearest)
        assert [d for _, d in nearest] == sorted(truth[u][k] for k in keys[:12] if k in truth[u])[
            :3
        ]


def test_nulls_unknown_values_and_bad_arguments(chain):
    assert (hops(chain, 1, 99), hops(chain, 99, 99), hops(chain, 1, None)) == (None, 0, None)
    assert chain("SELECT rockhop.path('hops', 99, 99)") == [99]
    assert chain("SELECT rockhop.distance('hops', '01', ' 4')") == 3
    assert chain("SELECT rockhop.distances('hops', ARRAY[1, NULL, 9], ARRAY[4, 4, 4])") == [
        3,
        None,
        None,
    ]
    assert chain("SELECT rockhop.distances('hops', '{}'::int[], '{}')") == []
    assert chain.rows("SELECT * FROM rockhop.within('hops', 99, 5)") == [(99, 0)]
    assert chain.rows("SELECT * FROM rockhop.within('hops', NULL::int, 5)") == []
    assert chain("SELECT count(*) FROM rockhop.within('hops', 1, 'Infinity')") == 4
    assert chain("SELECT count(*) FROM rockhop.within('hops', 1, 9, max_rows => 2)") == 2
    lateral = "SELECT sum(distance) FROM generate_series(1, 4) AS v, rockhop.within('hops', v, 1)"
    assert chain(lateral) == 6
    refused(chain, "SELECT rockhop.distance('hop', 1, 2)", '"hop" does not exist')
    refused(chain, "SELECT rockhop.distance('hops', 'one', 'two')", 'type bigint: "one"')
    refused(chain, "SELECT rockhop.distances('hops', ARRAY[1], ARRAY[1, 2])", "1 sources and 2")
    refused(chain, "SELECT rockhop.within('hops', 1, -1)", "negative")
    refused(chain, "SELECT rockhop.paths('hops', 1, 4, -1)", "max_rows must not be negative")
    assert hops(chain) == 3


@pytest.fixture
def diamonds(db):
    db("""CREATE TABLE knows AS SELECT 3 * n + step AS a, 3 * n + side AS b
          FROM generate_series(0, 69) AS n, unnest(ARRAY[0, 3]) AS step, unnest(ARRAY[1, 2]) AS side;
          SELECT rockhop.create_index('hops', 'knows', 'a', 'b')""")
    return db


def test_paths_are_streamed_and_can_be_stopped(diamonds, connect):
    assert diamonds("SELECT rockhop.count_paths('hops', 0, 189)") == Decimal(2**63)
    refused(diamonds, "SELECT rockhop.count_paths('hops', 0, 210)", "overflows")
    assert len(diamonds.rows("SELECT rockhop.paths('hops', 0, 210) LIMIT 10")) == 10
    diamonds("BEGIN; DECLARE half CURSOR FOR SELECT rockhop.paths('hops', 0, 210); FETCH half")
    writer = connect()
    writer("INSERT INTO knows VALUES (0, 210)")
    assert hops(writer, 0, 210) == hops(diamonds, 0, 210) == 1
    assert {len(path) for (path,) in diamonds.rows("FETCH 100 half")} == {141}
    diamonds("ROLLBACK; SET statement_timeout = '200ms'")
    endless = "SELECT count(*) FROM (SELECT rockhop.paths('hops', 30, 130)) AS paths"
    refused(diamonds, endless, "statement timeout")


@pytest.mark.parametrize("synchronous", ["on", "off"])
def test_a_query_sees_every_commit_before_it(chain, connect, synchronous):
    writer = connect()
    writer(f"SET synchronous_commit = {synchronous}")
    for _ in range(100):
        writer("INSERT INTO knows VALUES (4, 1)")
        assert hops(chain) == 1
        writer("DELETE FROM knows WHERE a = 4")
        assert hops(chain) == 3


def test_only_committed_rows_count(chain, connect):
    writer = connect()
    writer("BEGIN; INSERT INTO knows VALUES (1, 4)")
    assert hops(chain) == 3
    writer("PREPARE TRANSACTION 'shortcut'")
    assert hops(chain) == 3
    writer("COMMIT PREPARED 'shortcut'")
    assert hops(chain) == 1


def test_a_commit_that_waits_for_a_standby_does_not_count_yet():
    with Cluster({"synchronous_standby_names": "absent", "synchronous_commit": "local"}) as cluster:
        db, writer = cluster.connect(), cluster.connect()
        db("CREATE EXTENSION rockhop;" + CHAIN)
        writer("SET synchronous_commit = on")
        commit = threading.Thread(target=writer, args=["INSERT INTO knows VALUES (1, 4)"])
        commit.start()
        until(lambda: db("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'SyncRep'"))
        db("INSERT INTO knows VALUES (4, 5)")
        assert hops(db, 1, 5) == 4
        db("SELECT pg_terminate_backend(worker, 10000) FROM rockhop.indexes")
        assert hops(db, 1, 5) == 4
        db("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
        commit.join()
        assert hops(db, 1, 5) == 2


@pytest.mark.parametrize(
    ("write", "words"),
    [
        ("INSERT INTO knows VALUES (1, 4)", "has written to the table"),
        ("TRUNCATE knows", "has written to the table"),
        ("ALTER TABLE knows ALTER a TYPE bigint USING a + 1", "commit first"),
        ("CREATE TABLE more () INHERITS (knows)", "has altered the table"),
        ("SET LOCAL track_counts = off; DELETE FROM knows", "track_counts"),
    ],
)
def test_a_transaction_that_has_changed_the_table_is_refused(chain, write, words):
    chain("BEGIN; CREATE TABLE other (n int); INSERT INTO other VALUES (1)")
    assert hops(chain) == 3
    chain(f"SAVEPOINT before; {write}")
    assert no_answer(chain, words) == "55000"
    chain("ROLLBACK TO before")
    assert hops(chain) == 3


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_an_older_snapshot_is_refused(chain, connect, level):
    writer = connect()
    chain(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    writer("CREATE TABLE other AS SELECT 1")
    assert hops(chain) == 3
    writer("INSERT INTO knows VALUES (1, 4)")
    assert hops(writer) == 1
    assert no_answer(chain, "newer than this transaction's snapshot") == "40001"
    chain("ROLLBACK")

    writer("BEGIN; DELETE FROM knows WHERE a = 1 AND b = 4")
    chain("INSERT INTO knows VALUES (8, 9)")
    chain(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    writer("COMMIT")
    assert no_answer(chain, "newer than this transaction's snapshot") == "40001"


def test_serializable_counts_a_query_as_a_read(chain, connect):
    writer = connect()
    chain("CREATE TABLE notes (n int)")
    chain("BEGIN ISOLATION LEVEL SERIALIZABLE")
    chain("INSERT INTO notes SELECT rockhop.distance('hops', 1, 4)")
    writer(
        "BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT * FROM notes; INSERT INTO knows VALUES (1, 4)"
    )
    chain("COMMIT")
    chain("BEGIN ISOLATION LEVEL SERIALIZABLE")
    assert no_answer(chain, "another transaction is writing") == "40001"
    assert refused(writer, "COMMIT", "could not serialize") == "40001"


def test_waits_honour_timeouts_and_cancelling(db, connect):
    old, watcher = connect(), connect()
    old("BEGIN; SELECT txid_current()")  # A new slot waits for it.
    db("SET statement_timeout = '1s'")
    db(CHAIN)
    assert "goes on in the background" in db.notices[-1]
    assert status(db, "state") == "loading"
    no_answer(db, "statement timeout")
    db("RESET statement_timeout")
    threading.Timer(0.3, db.connection.cancel).start()
    no_answer(db, "user request")
    assert no_answer(old, "cannot catch up until this transaction ends") == "40P01"
    old("ROLLBACK")
    assert hops(watcher) == hops(db) == 3
