"""The NetworkX backend, held to NetworkX itself and to its tests."""

import copy
import gc
import inspect
import math
import os
import pickle
import re
import subprocess
import sys
import tempfile
from decimal import Decimal

import networkx as nx
import pytest
from program import ROOT, python, with_package
from route_checks import KINDS, random_graph

import rockhop
from rockhop_networkx import FUNCTIONS, algorithms

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def outcome(name, graph, arguments, **backend):
    """With each path as its ends and its length, since ties go any way."""
    weight = arguments.get("weight", "weight" if "dijkstra" in name else None)

    def plain(value):
        if isinstance(value, list):
            return value[-1], sum(graph[u][v].get(weight, 1) for u, v in nx.utils.pairwise(value))
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return tuple(map(plain, value)) if isinstance(value, tuple) else value

    try:
        value = getattr(nx, name)(graph, **arguments, **backend)
        if not hasattr(value, "__next__"):
            return plain(value)
        if name == "all_shortest_paths":  # NetworkX repeats some where a weight is zero.
            return set(map(tuple, value))
        return [plain(item) for item, _ in zip(value, range(60), strict=False)]
    except (nx.NetworkXException, ValueError) as error:
        return type(error), str(error)


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_results_and_exceptions_are_networkxs(directed, weighted):
    graph = nx.relabel_nodes(random_graph(directed, weighted), {"v0": (0, 0), "v1": 7, "v2": "7"})
    graph.add_edge("lone", "lone")
    cases = [
        {"source": 7, "target": "7", "sources": {7, "v9"}},
        {"source": (0, 0), "target": "v30", "sources": [(0, 0)], "weight": "weight", "cutoff": 1.5},
        {"source": "v4", "target": "v4", "sources": {"v4", "v5"}, "weight": "other", "cutoff": 0},
        {"source": "v3", "target": "lone", "sources": {"v3", "v5"}, "weight": None, "cutoff": -1},
        {"source": "v3", "target": "absent", "sources": set(), "weight": "weight"},
        {"source": "absent", "target": "v3", "sources": {"absent"}},
        {"source": "v3", "target": "v4", "sources": {"v3"}, "weight": "weight", "method": "guess"},
    ]
    calls = [(name, case) for name in FUNCTIONS for case in cases]
    ends = ({}, {"source": 7}, {"target": 7}, {"source": "absent"}, {"target": "absent"})
    calls += [
        (name, given | {"weight": weight})
        for name in ("shortest_path", "shortest_path_length")
        for given in ends
        for weight in (None, "weight")
    ]
    for name, case in calls:
        known = inspect.signature(getattr(algorithms, name)).parameters
        arguments = {key: value for key, value in case.items() if key in known}
        assert outcome(name, graph, arguments, backend="rockhop") == outcome(
            name, graph, arguments
        ), (name, arguments)


@pytest.mark.parametrize("weight", [1 / 3, -1, math.inf, math.nan, 2e9, None, Decimal(1), "1"])
def test_it_declines_what_it_cannot_answer_exactly(weight):
    graph = nx.path_graph(3)
    graph[0][1]["weight"] = weight
    with pytest.raises(NotImplementedError, match="for the given arguments"):
        nx.dijkstra_path_length(graph, 0, 2, backend="rockhop")
    assert nx.shortest_path_length(graph, 0, 2, backend="rockhop") == 2


def test_a_conversion_is_cached_until_the_graph_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    graph = nx.MultiGraph([(0, 1, {"cost": 5}), (0, 1, {"cost": 2}), (1, 2)])
    for _ in range(3):
        length = nx.dijkstra_path_length(graph, 0, 2, "cost", backend="rockhop")
        assert (length, type(length), len(os.listdir(tmp_path))) == (3, int, 1)
    for twin in (copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert nx.dijkstra_path(twin, 0, 2, "cost", backend="rockhop") == [0, 1, 2]
    graph.add_edge(0, 2, cost=0.5)
    assert nx.dijkstra_path_length(graph, 0, 2, "cost", backend="rockhop") == 0.5
    del graph, twin
    gc.collect()
    assert os.listdir(tmp_path) == []


def test_a_stored_index_is_a_graph(tmp_path):
    rockhop.load(tmp_path / "index", [("a", "b", 1), ("b", 3, 0.5)], weighted=True, directed=True)
    with rockhop.open(tmp_path / "index") as db:
        graph = db.graph
        assert nx.shortest_path(graph, "a", 3, weight="weight") == ["a", "b", 3]
        db.insert("a", 3, 1)
        assert nx.single_source_dijkstra_path_length(graph, "a") == {"a": 0, "b": 1, 3: 1}
        assert list(nx.shortest_simple_paths(graph, "a", 3, "weight")) == [["a", 3], ["a", "b", 3]]
        assert not nx.has_path(graph, 3, "a") and len(graph) == 3
        with pytest.raises(nx.NodeNotFound):
            nx.has_path(graph, (1, 2), "a")
        with pytest.raises(NotImplementedError):
            nx.shortest_path(graph, "a", 3)
        assert list(db.to_networkx(["b", "3"]).edges(data="weight")) == [("b", 3, 0.5)]
        assert nx.utils.graphs_equal(db.to_networkx(), nx.DiGraph(db.edges(data=True)))


def test_importing_networkx_does_not_load_the_library(tmp_path):
    script = "import sys, networkx; print('rockhop' in networkx.config.backends, 'rockhop' in sys.modules)"
    assert python("-c", script, folder=tmp_path) == "True False\n"


def test_networkxs_own_tests_pass(tmp_path):
    environment = with_package() | {
        "NETWORKX_TEST_BACKEND": "rockhop",
        "NETWORKX_FALLBACK_TO_NX": "1",
        "TMPDIR": str(tmp_path),
    }
    environment["PYTHONPATH"] += f":{ROOT / 'tests/support'}"
    suites = ["networkx.algorithms.shortest_paths", "networkx.algorithms.tests.test_simple_paths"]
    options = ["-q", "-p", "no:cacheprovider", "-p", "backend_tally", "--pyargs"]
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", *options, *suites],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    print(done.stdout[-300:])
    assert done.returncode == 0, done.stdout
    assert int(re.findall(r"(\d+) tests reached the backend", done.stdout)[0]) >= 50
