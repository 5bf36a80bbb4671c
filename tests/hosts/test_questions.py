"""The questions about many paths or vertices, in the program, Python and SQLite, held to NetworkX."""

import itertools
import json
import math
import random
import sqlite3

import networkx as nx
import pytest
from program import run, run_script
from sqlite_shell import HOPS, connect, distance, plain_writer

import rockhop


def diamonds(count):
    sides = [(3 * i, 3 * i + side) for i in range(count) for side in (1, 2)]
    return sides + [(v, u + 3) for u, v in sides]


def printed(*arguments):
    return [line.split("\t") for line in run(*arguments).stdout.splitlines()]


class InPython:
    def __init__(self, folder, graph, weighted):
        self.path, self.folder = folder / "index", folder
        rockhop.load(self.path, graph, weighted=weighted)
        self.db = rockhop.open(self.path, read_only=True)

    def answers(self, u, v, radius, targets):
        db = self.db
        matrix = db.matrix([u, v], targets).ravel().tolist()
        return (
            db.paths(u, v),
            db.count_paths(u, v),
            db.within(u, radius),
            db.nearest(u, targets, 3),
            matrix,
        )


class InProgram(InPython):
    def answers(self, u, v, radius, targets):
        sources, to = self.folder / "from", self.folder / "to"
        sources.write_text(f"{u}\n{v}\n")
        to.write_text("\n".join(targets))
        count = int(run("path", self.path, u, v, "--count").stdout)
        paths = run("path", self.path, u, v, "--all", status=0 if count else 1).stdout.splitlines()
        matrix = printed("distance", self.path, "--from", sources, "--to", to)
        assert [tuple(row[:2]) for row in matrix] == list(itertools.product([u, v], targets))
        nearest = printed("distance", self.path, u, "--to", to, "--nearest", 3)
        return (
            [path.split("\t") for path in paths],
            count,
            [(key, float(d)) for key, d in printed("within", self.path, u, radius)],
            [(key, float(d)) for _, key, d in nearest],
            [float(row[2]) for row in matrix],
        )


class InSqlite:
    def __init__(self, folder, graph, weighted):
        self.db = connect(folder / "host.db")
        self.db.execute("CREATE TABLE knows(a, b, w)")
        self.db.executemany("INSERT INTO knows VALUES (?, ?, ?)", graph.edges(data="weight"))
        self.db.execute(HOPS.format(f", directed={graph.is_directed()}" + ", weight=w" * weighted))

    def answers(self, u, v, radius, targets):
        def rows(sql, *arguments):
            return self.db.execute(sql, arguments).fetchall()

        listed = json.dumps(targets)
        matrix = rows(
            "SELECT distance FROM rockhop_matrix('hops', json_array(?, ?), ?)", u, v, listed
        )
        return (
            [
                json.loads(path)
                for (path,) in rows("SELECT * FROM rockhop_paths('hops', ?, ?)", u, v)
            ],
            rows("SELECT rockhop_count_paths('hops', ?, ?)", u, v)[0][0],
            rows("SELECT * FROM rockhop_within('hops', ?, ?)", u, radius),
            rows("SELECT * FROM rockhop_nearest('hops', ?, ?, 3)", u, listed),
            [math.inf if d is None else d for (d,) in matrix],
        )


@pytest.mark.parametrize("front", [InPython, InProgram, InSqlite])
@pytest.mark.parametrize(("directed", "weighted"), list(itertools.product([False, True], repeat=2)))
def test_answers_equal_networkx(tmp_path, front, directed, weighted):
    rng = random.Random(1)
    graph = nx.relabel_nodes(nx.gnm_random_graph(80, 220, seed=1, directed=directed), "v{}".format)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.choice([0.5, 1]) if weighted else 1
    index = front(tmp_path, graph, weighted)
    for _ in range(5):
        u, v, *targets = rng.sample(list(graph), 9)
        paths, count, within, nearest, matrix = index.answers(u, v, 2, targets)
        reach = {x: nx.single_source_dijkstra_path_length(graph, x) for x in (u, v)}
        expected = sorted(nx.all_shortest_paths(graph, u, v, "weight")) if v in reach[u] else []
        assert (sorted(paths), count) == (expected, len(expected))
        within = list(within)
        assert sorted(within) == sorted((x, d) for x, d in reach[u].items() if d <= 2)
        assert within == sorted(within, key=lambda row: row[1])
        assert [d for _, d in nearest] == sorted(reach[u][x] for x in targets if x in reach[u])[:3]
        assert all(x in targets and reach[u][x] == d for x, d in nearest)
        assert matrix == [reach[x].get(y, math.inf) for x in (u, v) for y in targets]


def test_diamonds_in_every_front(tmp_path):
    index = tmp_path / "index"
    rockhop.load(index, diamonds(70))
    assert run("path", index, 0, 120, "--count").stdout == f"{2**40}\n"
    assert "overflows" in run("path", index, 0, 210, "--count", status=1).stderr
    assert len(printed("path", index, 0, 120, "--all", "--limit", 10)) == 10
    assert printed("within", index, 0, "inf", "--limit", 1) == [["0", "0"]]
    assert "--all" in run("path", index, 0, 3, "--limit", 1, status=2).stderr
    with rockhop.open(index) as db:
        assert len(list(itertools.islice(db.paths(0, 210), 5000))) == 5000
        with pytest.raises(OverflowError):
            db.count_paths(0, 210)
        for ask in (
            db.paths,
            db.count_paths,
            lambda u, v: db.matrix([u], [v]),
            lambda u, v: db.within(v, 1),
        ):
            with pytest.raises(KeyError, match="^'x'$"):
                ask(0, "x")
    host = connect(tmp_path / "host.db")
    host.execute("CREATE TABLE knows(a, b)")
    host.executemany("INSERT INTO knows VALUES (?, ?)", diamonds(70))
    host.execute(HOPS.format(""))
    assert host.execute("SELECT rockhop_count_paths('hops', 0, 120)").fetchall() == [(2**40,)]
    assert (
        len(host.execute("SELECT * FROM rockhop_paths('hops', 0, 210) LIMIT 50").fetchall()) == 50
    )
    with pytest.raises(sqlite3.OperationalError, match="overflows"):
        host.execute("SELECT rockhop_count_paths('hops', 0, 189)")


def test_a_paused_reader_holds_up_no_writer(tmp_path):
    index = tmp_path / "index"
    rockhop.load(index, [(0, v) for v in range(1, 9000)], vertices=["lone"])
    with rockhop.open(index, read_only=True) as db:
        within, edges = db.within(0, math.inf), db.edges()
        assert (next(within), next(edges)) == ((0, 0), (0, 1, 1))
        run("remove", index, "--vertex", 0)
        run("rebuild", index)
        assert db.degree(1) == 0 and set(db.vertices()) == {"lone", *range(1, 9000)}
        assert len(list(within)) == 8999
    with pytest.raises(ValueError, match="closed"):
        list(edges)


def test_a_stream_stays_with_the_parent_of_a_fork(tmp_path):
    script = """
        import os, rockhop
        rockhop.load("index", [(0, v) for v in range(1, 9000)])
        within = rockhop.open("index", read_only=True).within(0, 1)
        if os.fork() == 0:
            try:
                list(within)
            except ValueError as error:
                print(error)
        else:
            os.wait()
            print(len(list(within)))
    """
    child, parent = run_script(tmp_path, script).splitlines()
    assert "forked" in child and parent == "9000"


def test_an_export_keeps_lone_vertices_if_asked(tmp_path):
    rockhop.load(tmp_path / "a", [(1, 2, 3)], weighted=True, vertices=["lone"])
    assert run("export", tmp_path / "a").stdout == "1\t2\t3\n"
    run(
        "load",
        tmp_path / "b",
        "-",
        "--weighted",
        stdin=run("export", tmp_path / "a", "--lone-vertices").stdout,
    )
    with rockhop.open(tmp_path / "b") as db:
        assert (set(db.vertices()), list(db.edges())) == ({1, 2, "lone"}, [(1, 2, 3)])


def test_table_functions_join_and_refuse(chain):
    assert (
        chain("SELECT a, count(*) FROM knows, rockhop_within('hops', a, 1) GROUP BY a;")
        == "1|2\n2|3\n3|3"
    )
    assert chain("SELECT * FROM rockhop_within('hops', 9, 1);") == "9|0"
    assert chain("SELECT * FROM rockhop_within('hops', NULL, 1);") == ""
    assert chain("SELECT * FROM rockhop_within('hops', 1, 9, 2);") == "1|0\n2|1"
    assert chain("SELECT * FROM rockhop_matrix('hops', '[9]', '[9, 1, null]');") == "9|9|0\n9|1|"
    assert chain("DELETE FROM knows WHERE a = 2; SELECT rockhop_count_paths('hops', 1, 4);") == "0"
    assert "needs 3 arguments" in chain("SELECT * FROM rockhop_paths('hops', 1);")
    assert "JSON array" in chain("SELECT * FROM rockhop_nearest('hops', 1, '{\"a\": 1}', 1);")
    chain("CREATE TABLE other(source, target, command);")
    assert "not a rockhop table" in chain("SELECT * FROM rockhop_paths('other', 1, 2);")


@pytest.mark.parametrize(
    "condition", ["kind = 'a' AND year > 0", "'knows.kind IN (''a'') AND year > 0 -- x'"]
)
def test_where_follows_rows_in_and_out(tmp_path, condition):
    rng = random.Random(1)
    file = tmp_path / "host.db"
    db = connect(file)
    db.execute("CREATE TABLE knows(id INTEGER PRIMARY KEY, a, b, w, kind, year)")
    db.execute(HOPS.format(f", weight=w, where={condition}"))
    for _ in range(120):
        row, a, b, w = rng.randrange(30), rng.randrange(10), rng.randrange(10), rng.randrange(4)
        kind, year = rng.choice(["'a'", "'a'", "'b'", "NULL"]), rng.randrange(4)
        changes = [
            f"REPLACE INTO knows VALUES ({row}, {a}, {b}, {w}, {kind}, {year})",
            f"UPDATE knows SET kind = {kind} WHERE a = {a}",
            f"UPDATE knows SET year = {year} WHERE id = {row}",
            f"DELETE FROM knows WHERE id = {row}",
        ]
        plain_writer(file, rng.choices(changes, [4, 2, 2, 1])[0])
        graph = nx.MultiGraph()
        graph.add_node(a)
        graph.add_weighted_edges_from(
            db.execute("SELECT a, b, w FROM knows WHERE kind = 'a' AND year > 0")
        )
        reach = nx.single_source_dijkstra_path_length(graph, a)
        assert dict(db.execute("SELECT * FROM rockhop_within('hops', ?, 99)", (a,))) == reach
        assert distance(db, a, b) == reach.get(b)
    db.execute("INSERT INTO hops(command) VALUES ('verify')")


@pytest.mark.parametrize(
    "condition",
    [
        "random() > 0",
        "a IN (SELECT 1)",
        "b > date('now')",
        "b > unixepoch()",
        "b > CURRENT_DATE",
        "'1) OR (1'",
    ],
)
def test_where_depends_on_the_row_alone(db, condition):
    db("CREATE TABLE knows(a, b);")
    assert "nothing but the columns of a row" in db(HOPS.format(f", where={condition}"))
    assert db("SELECT count(*) FROM sqlite_master;") == "1"
