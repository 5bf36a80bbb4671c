"""The Python package, held to NetworkX."""

import math
import os
import random
import signal
import threading
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from program import code_blocks, python

import rockhop


@pytest.fixture
def path(tmp_path):
    return tmp_path / "index"


def expect_networkx(db, graph, rng):
    nodes = list(graph)
    for source in rng.sample(nodes, 8):
        truth = nx.single_source_dijkstra_path_length(graph, source)
        expected = [truth.get(v, math.inf) for v in nodes]
        assert db.distances(source, nodes).tolist() == expected
        assert db.distances([(source, v) for v in nodes]).tolist() == expected
        target = rng.choice(nodes)
        assert db.distance(source, target) == truth.get(target, math.inf)
        route = db.path(source, target)
        assert (route is None) == (target not in truth)
        assert (
            route is None
            or sum(graph[u][v].get("weight", 1) for u, v in nx.utils.pairwise(route))
            == truth[target]
        )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_answers_equal_networkx(path, directed, weighted):
    rng = random.Random(1)
    graph = nx.gnm_random_graph(200, 330, seed=1, directed=directed)
    graph = nx.relabel_nodes(graph, {v: [v, -v, f"v{v}"][v % 3] for v in graph})

    def weight():
        return rng.randrange(8) / 4 if weighted else 1

    nx.set_edge_attributes(graph, {edge: weight() for edge in graph.edges}, "weight")
    assert rockhop.load(path, graph, weighted=weighted)["vertices"] == 200
    with rockhop.open(path) as db:
        for _ in range(5):
            expect_networkx(db, graph, rng)
            with db.batch() as batch:
                for u, v in rng.sample(list(graph.edges), 10):
                    w = rng.choice([x for x in graph if x != u and not graph.has_edge(u, x)])
                    graph.remove_edge(u, v)
                    graph.add_edge(u, w, weight=weight())
                    batch.remove(u, v).insert(u, w, graph[u][w]["weight"])
        db.verify()


@pytest.mark.parametrize(
    "edges",
    [
        [(1, 2, 0.1), (2, 3, Decimal("0.2"))],
        ((u, u + 1, {"weight": u / 10}) for u in (1, 2)),
        np.array([[1, 2, 0.1], [2, 3, 0.2]]),
        pd.DataFrame({"Weight": [0.1, 0.2], "target": [2, 3], "source": [1, 2]}),
        pd.DataFrame({"a": ["1", "2"], "b": [2.0, 3.0], "km": [0.1, 0.2]}),
        "edges.csv",
    ],
    ids=["rows", "generator", "array", "named frame", "frame", "file"],
)
def test_every_kind_of_input(path, edges, monkeypatch):
    monkeypatch.chdir(path.parent)
    (path.parent / "edges.csv").write_text("from,to,cost\n1,2,0.1\n2,3,0.2\n")
    rockhop.load(path, edges, directed=True, weighted=True, vertices=[9])
    with rockhop.open(path, read_only=True) as db:
        assert db.distances(np.array([1, 3, 1]), np.array([3, 1, 9])).tolist() == [
            0.3,
            math.inf,
            math.inf,
        ]
        assert db.distances(np.array([[1, 2], [2, 3]], dtype=np.int32)).tolist() == [0.1, 0.2]


def test_errors_are_the_usual_exceptions(path):
    with pytest.raises(FileNotFoundError):
        rockhop.open(path)
    with pytest.raises(ZeroDivisionError):
        rockhop.load(path, ((1, 1 // v) for v in (1, 0)))
    with pytest.raises(ValueError, match="missing"):
        rockhop.load(path, pd.DataFrame({"a": [1, None], "b": [2, 3]}))
    assert not path.exists()
    rockhop.load(path, [("a", "b")])
    with rockhop.open(path) as db:
        for call in (db.distance, db.path, lambda u, v: db.distances([u, u], ["b", v])):
            with pytest.raises(KeyError, match="'z'"):
                call("a", "z")
        with pytest.raises(TypeError):
            db.distance("a", 1.5)
        with pytest.raises(ValueError, match="negative"):
            db.insert("a", "c", -1)
        with pytest.raises(TimeoutError):
            db.distance("a", "b", timeout=0)
        with pytest.raises(rockhop.InUseError):
            rockhop.open(path)
    with pytest.raises(ValueError, match="closed"):
        db.distance("a", "b")


def test_batches_positions_and_backup(path, tmp_path):
    rockhop.create(path)
    with rockhop.open(path) as db:
        with pytest.raises(RuntimeError), db.batch() as batch:
            batch.insert(1, 2)
            raise RuntimeError
        assert 1 not in db
        assert db.batch(position=5).insert(1, 2).insert(2, 3).commit()
        assert not db.batch(position=5).remove(1, 2).commit()
        db.backup(tmp_path / "copy")
        db.remove_vertex(2)
        assert db.distance(1, 3) == math.inf
    with rockhop.open(tmp_path / "copy") as db:
        assert (db.distance(1, 3), db.position, db.stats()["edges"]) == (2, 5, 2)
        assert db.neighbours(2) == {1: 1, 3: 1}
        assert isinstance(db.distance(1, 3), int)


def test_ctrl_c_stops_a_long_call(path):
    ring = np.arange(200_000)
    star = [(-1, -v) for v in range(2, 9)]
    rockhop.load(
        path,
        [*zip(ring.tolist(), np.roll(ring, 1).tolist(), strict=True), *star],
        landmarks=1,
        select="degree",
        core="off",
    )
    # A shell starts a job in the background with SIGINT ignored, and Python then leaves it so.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with rockhop.open(path) as db, pytest.raises(KeyboardInterrupt):
        # The timer's thread runs only because the call releases the GIL.
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        db.distances(ring, np.roll(ring, 100_000), timeout=60)


def test_the_command_comes_with_the_package(tmp_path):
    rockhop.load(tmp_path / "index", [(1, 2), (2, 3)])
    assert python("-m", "rockhop", "distance", "index", "1", "3", folder=tmp_path) == "2\n"


def test_the_documented_examples(tmp_path):
    for block in code_blocks("docs/python.md", "python")[:-1]:
        python("-c", block, folder=tmp_path)


def test_the_documented_example_for_ladybug(tmp_path):
    python("-c", code_blocks("docs/python.md", "python")[-1], folder=tmp_path)


def test_the_cypher_function_equals_ladybugs_shortest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = {}
    exec(code_blocks("docs/python.md", "python")[-1], example)
    cypher, change, rng = example["cypher"], example["change"], random.Random(1)
    cypher.execute("UNWIND range(10, 60) AS id CREATE (:Person {id: id})")
    edges = set()
    for _ in range(4):
        added = {tuple(sorted(rng.sample(range(10, 61), 2))) for _ in range(22)} - edges
        removed = set(rng.sample(sorted(edges), len(edges) // 5))
        change(added, removed)
        edges = (edges | added) - removed
        ours = cypher.execute(
            "MATCH (a:Person), (b:Person) WHERE a.id <> b.id RETURN a.id, b.id, hops(a.id, b.id)"
        )
        theirs = cypher.execute(
            "MATCH (a:Person)-[e:Knows* SHORTEST 1..30]-(b:Person) WHERE a.id <> b.id RETURN a.id, b.id, length(e)"
        )
        assert sorted(row for row in ours.get_all() if row[2] is not None) == sorted(
            theirs.get_all()
        )
    example["index"].close()
