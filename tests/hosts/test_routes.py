"""Conditions, K paths, cycles and the nearest source in the program, Python and SQLite."""

import itertools
import json
import math
import os
import pickle
import signal
import sqlite3
import threading
import time

import networkx as nx
import numpy as np
import pytest
from program import check_console, code_blocks, python, run
from route_checks import KINDS, check_routes, random_graph
from sqlite_shell import HOPS, connect

import rockhop

SQUARE = [("a", "b", 1), ("b", "d", 1), ("a", "c", 1), ("c", "d", 2.5)]


class InPython:
    def __init__(self, folder, graph, weighted):
        self.index, self.folder = folder / "index", folder
        rockhop.load(self.index, graph, weighted=weighted)
        self.db = rockhop.open(self.index, read_only=True)

    def answers(self, u, v, **conditions):
        db = self.db
        return (
            db.distance(u, v, **conditions),
            db.path(u, v, **conditions),
            list(db.k_paths(u, v, 5, **conditions)),
            db.cycle(u, **conditions),
            list(db.within_any([u, v], math.inf, **conditions)),
        )


class InProgram(InPython):
    def answers(self, u, v, avoid, avoid_edges, max_degree):
        files = {"avoid": avoid[1:], "edges": map(" ".join, avoid_edges), "from": [u, v]}
        for name, rows in files.items():
            (self.folder / name).write_text("".join(f"{row}\n" for row in rows))
        options = ["--avoid", avoid[0], "--avoid-file", self.folder / "avoid"]
        options += ["--avoid-edges", self.folder / "edges", "--max-degree", max_degree]

        def rows(command, *operands):
            done = run(command, self.index, *operands, *options, status=None)
            assert done.returncode == (0 if done.stdout else 1)
            return [line.split("\t") for line in done.stdout.splitlines()]

        nearest = rows("within", "--from", self.folder / "from", "inf")
        return (
            float(rows("distance", u, v)[0][0]),
            [key for (key,) in rows("path", u, v)] or None,
            [(float(length), keys) for length, *keys in rows("path", u, v, "--k", 5)],
            [key for (key,) in rows("cycle", u)] or None,
            [(key, float(distance), source) for key, distance, source in nearest],
        )


class InSqlite:
    def __init__(self, folder, graph, weighted):
        self.db = connect(folder / "host.db")
        self.db.execute("CREATE TABLE knows(a, b, w)")
        self.db.executemany("INSERT INTO knows VALUES (?, ?, ?)", graph.edges(data="weight"))
        self.db.execute(HOPS.format(f", directed={graph.is_directed()}" + ", weight=w" * weighted))

    def answers(self, u, v, avoid, avoid_edges, max_degree):
        def rows(start):
            sql = f"SELECT {start}, :avoid, :degree, :edges)"
            lists = {"avoid": json.dumps(avoid), "edges": json.dumps(avoid_edges)}
            return self.db.execute(sql, lists | {"u": u, "v": v, "degree": max_degree}).fetchall()

        [(distance,)] = rows("rockhop_distance('hops', :u, :v")
        [(path,)], [(cycle,)] = (
            rows("rockhop_path('hops', :u, :v"),
            rows("rockhop_cycle('hops', :u"),
        )
        return (
            math.inf if distance is None else distance,
            path and json.loads(path),
            [(d, json.loads(keys)) for d, keys in rows("* FROM rockhop_k_paths('hops', :u, :v, 5")],
            cycle and json.loads(cycle),
            rows("* FROM rockhop_within_any('hops', json_array(:u, :v), 9e999, NULL, 0"),
        )


@pytest.mark.parametrize("front", [InPython, InProgram, InSqlite])
@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_answers_equal_networkx(tmp_path, front, directed, weighted):
    graph = random_graph(directed, weighted)
    check_routes(graph, front(tmp_path, graph, weighted).answers)


@pytest.fixture
def square(tmp_path):
    rockhop.load(tmp_path / "square", SQUARE, weighted=True)
    with rockhop.open(tmp_path / "square") as db:
        yield db


def test_every_question_takes_conditions(square):
    db, without_b = square, {"keep": lambda u, v: v != "b"}
    assert db.distances([("a", "d")] * 300, **without_b).tolist() == [3.5] * 300
    assert db.distances([{"a", "d"}], avoid_edges=[{"b", "d"}]).tolist() == [3.5]
    assert db.distances(["a", "c"], "d", avoid="b").tolist() == [3.5, 2.5]
    assert db.matrix(["a"] * 600, ["d"], **without_b).tolist() == [[3.5]] * 600
    assert db.nearest("a", ["d"], 1, avoid={"b"}) == [("d", 3.5)]
    assert list(db.paths("a", "d", avoid_edges=[("b", "a")])) == [["a", "c", "d"]]
    assert db.count_paths("a", "d", max_degree=1) == 0
    assert dict(db.within("a", 9, avoid=["b"])) == {"a": 0, "c": 1, "d": 3.5}
    assert db.path_edges("a", "d", avoid=None) == [("a", "b", 1), ("b", "d", 1)]
    assert list(db.tree("a", **without_b)) == [("a", 0, "a"), ("c", 1, "a"), ("d", 3.5, "c")]


def test_bad_conditions_are_named(square):
    for conditions, error, words in [
        ({"avoids": ["b"]}, TypeError, "avoids"),
        ({"keep": True}, TypeError, "keep is a function"),
        ({"avoid_edges": ("a", "b")}, ValueError, "a pair is"),
        ({"max_degree": -1}, ValueError, "max_degree"),
        ({"avoid": [1.5]}, TypeError, "1.5"),
    ]:
        with pytest.raises(error, match=words):
            square.distance("a", "d", **conditions)
    for ask in (
        square.cycle,
        lambda v: square.within_any(["a", v, "b"]),
        lambda v: square.k_paths("a", v, 1),
    ):
        with pytest.raises(KeyError, match="^'x'$"):
            ask("x")


def test_an_exception_in_a_callback_reaches_the_caller(square):
    def keep(u, v):
        if v == "c":
            raise KeyError("no such street")
        return True

    paths = square.k_paths("a", "d", keep=keep)
    del keep
    assert next(paths) == (2, ["a", "b", "d"])
    with pytest.raises(KeyError, match="no such street"):
        next(paths)
    with pytest.raises(ValueError, match="from inside another call"):
        square.distance("a", "d", keep=lambda u, v: square.degree(v))
    square.insert("a", "d", 1)
    assert square.distance("a", "d", keep=lambda u, v: True) == 1


def test_endless_work_ends_by_a_time_out_or_ctrl_c(tmp_path):
    rockhop.load(tmp_path / "grid", nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30)))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with rockhop.open(tmp_path / "grid") as db:
        with pytest.raises(TimeoutError):
            db.cycle(0, timeout=0)
        with pytest.raises(TimeoutError):
            list(db.within_any([0], timeout=0.02, keep=lambda u, v: not time.sleep(0.001)))
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
            sum(1 for _ in db.k_paths(0, 899))
        assert db.distance(0, 899, avoid=[1]) == 58


def test_sqlite_interrupts_the_k_paths(tmp_path):
    db = connect(tmp_path / "host.db")
    db.execute("CREATE TABLE knows(a, b)")
    db.executemany("INSERT INTO knows VALUES (?, ?)", itertools.combinations(range(40), 2))
    db.execute(HOPS.format(""))
    rows = db.execute("SELECT * FROM rockhop_k_paths('hops', 0, 1, 1000000000)")
    assert rows.fetchone() == (1, "[0,1]")
    db.interrupt()
    with pytest.raises(sqlite3.OperationalError, match="interrupt"):
        rows.fetchall()


def test_sqlite_treats_a_value_without_rows_as_a_lone_vertex(chain):
    assert (
        chain("SELECT * FROM rockhop_within_any('hops', '[9, 1, 9]', 1);") == "9|0|9\n1|0|1\n2|1|1"
    )
    assert chain("SELECT * FROM rockhop_within_any('hops', '[9, 1]', 1, 2);") == "9|0|9\n1|0|1"
    assert chain("SELECT * FROM rockhop_k_paths('hops', 9, 9, 2);") == "0|[9]"
    assert chain("SELECT * FROM rockhop_k_paths('hops', 1, 9, 2);") == ""
    assert chain("SELECT * FROM rockhop_path_edges('hops', 3, 1);") == "1|3|2|1\n2|2|1|1"
    assert chain("SELECT rockhop_cycle('hops', 9), rockhop_distance('hops', 9, 9, '[9]');") == "|0"
    assert chain("SELECT rockhop_distance('hops', 1, 4, NULL, NULL, '[[1, null]]');") == "3"
    assert "array of pairs" in chain("SELECT rockhop_path('hops', 1, 4, NULL, NULL, '[1, 2]');")


def test_the_program_draws_and_explains(tmp_path):
    index = tmp_path / "index"
    rockhop.load(index, [*SQUARE, ("d", 'say "\\"', 3)], weighted=True, directed=True)
    assert run("path", index, "a", 'say "\\"', "--k", 2, "--dot").stdout.splitlines() == [
        "digraph paths {",
        "  rankdir=LR;",
        '  "a" [style=filled];',
        r'  "say \"\\\"" [style=filled];',
        '  "a" -> "b" [label="1", style=bold];',
        '  "b" -> "d" [label="1", style=bold];',
        r'  "d" -> "say \"\\\"" [label="3", style=bold];',
        '  "a" -> "c" [label="1", style=solid];',
        '  "c" -> "d" [label="2.5", style=solid];',
        "}",
    ]
    assert "no cycle through 'a'" in run("cycle", index, "a", status=1).stderr
    assert (
        "under these conditions"
        in run("path", index, "a", "d", "--avoid", "b", "--avoid", "c", status=1).stderr
    )
    assert (
        "'bb' is to be avoided, but is no vertex"
        in run("distance", index, "a", "d", "--avoid", "bb").stderr
    )
    assert (
        run("distance", index, "--pairs", "-", "--avoid", "b", stdin="a d\n").stdout
        == "a\td\t3.5\n"
    )
    assert (
        "standard input"
        in run("distance", index, "--pairs", "-", "--avoid-file", "-", stdin="", status=1).stderr
    )
    assert "excludes" in run("path", index, "a", "d", "--k", 2, "--all", status=2).stderr


def test_keys_as_text_and_unknown_cells(tmp_path):
    rockhop.load(tmp_path / "index", [(1, "b"), ("b", -3)], directed=True)
    with rockhop.open(tmp_path / "index", read_only=True, keys="text") as opened:
        for db in (opened, pickle.loads(pickle.dumps(opened))):
            assert db.path(1, -3) == ["1", "b", "-3"] and db.neighbours("b") == {"-3": 1}
            assert db.distance(1, -3, keep=lambda u, v: u in ("1", "b")) == 2
        assert db.distances([1, "b", -3], "b").tolist() == [1, 0, math.inf]
        assert np.array_equal(
            db.matrix([1, 7], ["b"], unknown=math.nan), [[1], [math.nan]], equal_nan=True
        )
        assert list(nx.DiGraph(db.edges(data=True)).edges(data="weight")) == list(db.edges())
    with pytest.raises(ValueError, match="keys must be"):
        rockhop.open(tmp_path / "index", keys="int")


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_a_dense_matrix_equals_networkx(tmp_path, directed, weighted):
    graph = random_graph(directed, weighted)
    rockhop.load(tmp_path / "index", graph, weighted=weighted)
    expected = nx.floyd_warshall_numpy(graph)
    with rockhop.open(tmp_path / "index") as db:
        assert np.array_equal(db.matrix(graph, graph), expected)
        assert np.array_equal(
            db.matrix(graph, graph, max=2), np.where(expected <= 2, expected, math.inf)
        )


def test_the_documented_examples(tmp_path):
    check_console(code_blocks("docs/routes.md", "console")[0], tmp_path)
    for page in ("docs/routes.md", "docs/networkx.md"):
        for block in code_blocks(page, "python"):
            python("-c", block, folder=tmp_path)
