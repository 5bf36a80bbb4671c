"""No argument is misread or ignored in silence."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from program import run_script

import rockhop

ROWS = [(0, 1, {"length": 5, "kind": "road"}), (1, 2, {"length": 7, "kind": "rail"})]
GRAPHS = [
    nx.Graph(ROWS),
    nx.MultiGraph(ROWS),
    nx.Graph(ROWS).edges,
    igraph.Graph([(0, 1), (1, 2)], edge_attrs={"length": [5, 7], "kind": ["road", "rail"]}),
    ROWS,
]


@pytest.fixture
def load(tmp_path):
    def edges_of(source, **options):
        rockhop.load(tmp_path / "g", source, overwrite=True, **options)
        with rockhop.open(tmp_path / "g") as db:
            return sorted(db.edges())

    return edges_of


def test_a_string_is_one_key(tmp_path):
    rockhop.load(tmp_path / "g", [(1, 2), (1, 4), (4, 42)], vertices="lone")
    with rockhop.open(tmp_path / "g") as db:
        assert "lone" in db and "l" not in db
        assert db.distances("1", "42").tolist() == [2]
        assert db.nearest("1", "42", 5) == [(42, 2)]
        assert db.matrix("42", "42").tolist() == [[0]]
        for pairs in ("12", ["12", "14"], [b"12"]):
            with pytest.raises(ValueError, match="a pair is"):
                db.distances(pairs)
        with pytest.raises(TypeError):
            db.distances(1, b"42")


def test_a_large_whole_distance_is_exact(tmp_path):
    rockhop.load(tmp_path / "g", [(n, n + 1, 999_999_999) for n in range(3000)], weighted=True)
    with rockhop.open(tmp_path / "g") as db:
        assert db.distance(0, 577) == 576_999_999_423
        assert db.distances(0, range(3001)).tolist() == [n * 999_999_999 for n in range(3001)]


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_attributes_of_a_graph(load, caplog, graph):
    for columns in ("length", ["length"], "source,target,length"):
        assert load(graph, weighted=True, columns=columns) == [(0, 1, 5), (1, 2, 7)]
    assert load(graph, where={"kind": "rail"}) == [(1, 2, 1)]
    with pytest.raises(ValueError, match="no edge has the attribute 'lenght'"):
        load(graph, weighted=True, columns="lenght")
    load(graph, columns="length")
    assert "only weighted=True reads" in caplog.text


def test_an_attribute_does_not_overrule_the_direction_of_a_graph(load):
    streets = nx.DiGraph([(1, 2, {"oneway": False})])
    assert load(streets, where={"oneway": False}) == [(1, 2, 1)]


@pytest.mark.parametrize(
    "source",
    [
        [(1, 2, 9, 4)] * 4,
        np.array([(1, 2, 9, 4)] * 4),
        pd.DataFrame([(1, 2, 9, 4)], columns=list("abcd")),
    ],
)
def test_columns_by_number(load, source):
    for columns in ([2, 1, 4], "2,1,4"):
        assert load(source, directed=True, weighted=True, columns=columns) == [(2, 1, 4)]


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ([(1, 2)], {"columns": ["a", "b"]}, "was ignored"),
        (scipy.sparse.eye(3, k=1), {"columns": [2, 1]}, "was ignored"),
        (nx.path_graph(3), {"header": True}, "--header does not apply"),
        (pd.DataFrame({"a": [1], "b": [2]}), {"format": "csv"}, "--format does not apply"),
        (np.array([[1, 2]]), {"comments": "#"}, "--comments does not apply"),
    ],
)
def test_an_option_that_does_not_apply_gets_a_note(load, caplog, source, options, words):
    load(source, **options)
    assert words in caplog.text


def test_a_matrix_past_the_budget_is_refused_at_once(tmp_path):
    script = """
        import resource, rockhop, scipy.sparse
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**27, 2**27))
        try:
            rockhop.load("g", scipy.sparse.coo_array((4 * 10**9, 4 * 10**9)), memory="64M")
        except MemoryError as error:
            print(error)
        """
    assert "--memory" in run_script(tmp_path, script)
