"""Frames, arrays, graphs and Parquet files, from the libraries that make them."""

import logging
import math
import subprocess
import sys
import uuid
from decimal import Decimal

import duckdb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
import scipy.sparse
from program import python, run, run_script, with_package

import rockhop

# A path, behind an id and with a decoy for the weight.
ROWS = 700
COLUMNS = {
    "id": list(range(5000, 5000 + ROWS)),
    "one": list(range(ROWS)),
    "other": list(range(1, ROWS + 1)),
    "key": [0] * ROWS,
    "km": [0.5] * ROWS,
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "index"


def edges_of(path, edges, **options):
    rockhop.load(path, edges, overwrite=True, **options)
    return sorted(run("export", path).stdout.replace("\t", " ").splitlines())


def notes(caplog):
    return "\n".join(r.getMessage() for r in caplog.records if r.levelno == logging.WARNING)


FRAMES = {
    "pandas": pd.DataFrame,
    "pandas with Arrow types": lambda c: pd.DataFrame(c).convert_dtypes(dtype_backend="pyarrow"),
    "pandas with mixed objects": lambda c: pd.DataFrame(c).assign(key=[0, "a"] * (ROWS // 2)),
    "pandas rows": lambda c: pd.DataFrame(c).itertuples(),
    "records": lambda c: pd.DataFrame(c).to_dict("records"),
    "structured array": lambda c: pd.DataFrame(c).to_records(index=False),
    "pyarrow": pa.table,
    "pyarrow batches": lambda c: pa.table(c).to_batches(max_chunksize=7),
    "pyarrow dataset": lambda c: pyarrow.dataset.dataset(pa.table(c)),
    "polars": pl.DataFrame,
    "polars lazy": pl.LazyFrame,
    "duckdb": lambda c: duckdb.from_arrow(pa.table(c)),
}


@pytest.mark.parametrize("make", FRAMES.values(), ids=FRAMES)
def test_every_frame_is_read_as_its_csv_is(path, make):
    file = path.with_name("edges.csv")
    pd.DataFrame(COLUMNS).to_csv(file, index=False)
    expected = edges_of(path, file, weighted=True)
    assert expected == sorted(f"{u} {u + 1} 0.5" for u in range(ROWS))
    assert edges_of(path, make(COLUMNS), weighted=True) == expected
    options = {"columns": ["other", "id"], "where": {"one": [3, 650]}, "prefix": ("a", "b,")}
    assert edges_of(path, make(COLUMNS), directed=True, **options) == ["a4 b,5003", "a651 b,5650"]


def test_pandas_needs_no_pyarrow(tmp_path):
    script = """
        import sys
        sys.modules["pyarrow"] = None
        import pandas as pd, rockhop
        frame = pd.DataFrame({"id": [7, 8, 9], "a": ["p", "q", None], "b": pd.array([1, 2, 3], "Int64")})
        print(rockhop.load("index", frame, missing="null")["edges"])
        open("t.parquet", "wb").write(b"PAR1\\x15")
        try:
            rockhop.load("other", "t.parquet")
        except ValueError as error:
            print(error)
    """
    edges, message = run_script(tmp_path, script).splitlines()
    assert edges == "2" and "pip install 'rockhop[parquet]'" in message


KEY = uuid.UUID("12345678-9abc-def0-1234-56789abcdef0")
LONG = "a key of more than twelve bytes"


@pytest.mark.parametrize(
    ("column", "key"),
    [
        *(
            (pa.array([9, 7], kind), "7")
            for kind in ("int8", "uint16", "int32", "float32", "double")
        ),
        (pa.array([9, -7]), "-7"),
        (pa.array([9, 2**64 - 1], "uint64"), str(2**64 - 1)),
        (pa.array([Decimal(9), Decimal(700)], pa.decimal128(9, 2)), "700"),
        *((pa.array(["x", LONG], k), LONG) for k in (pa.utf8(), pa.large_utf8(), pa.string_view())),
        (pa.array(["x", "7.0"], pa.string_view()), "7.0"),
        (pa.array(["x", "NA"]).dictionary_encode(), "NA"),
        (pa.array([bytes(16), KEY.bytes], pa.uuid()), str(KEY)),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_every_type_of_key(path, column, key):
    table = pa.table({"from": ["s", "s"], "to": column}).slice(1)
    assert rockhop.load(path, table)["vertices"] == 2
    with rockhop.open(path) as db:
        assert [str(neighbour) for neighbour in db.neighbours("s")] == [key]


@pytest.mark.parametrize("values", [[1, None], ["a", None], [1.0, math.nan]])
@pytest.mark.parametrize("make", [pa.table, pl.DataFrame, pd.DataFrame])
def test_a_null_is_no_vertex(path, make, values, caplog):
    frame = make({"from": [5, 6], "to": values})
    with pytest.raises(ValueError, match="table:2: 'to' has a missing value"):
        rockhop.load(path, frame)
    summary = rockhop.load(path, frame, missing="null")
    assert (summary["vertices"], summary["edges"]) == (3, 1)
    assert "missing value" in notes(caplog)
    with rockhop.open(path) as db:
        for pairs in ([frame], [frame["from"], frame["to"]]):
            with pytest.raises(ValueError, match="missing"):
                db.distances(*pairs)
    with pytest.raises(ValueError, match="weight is empty"):
        frame = make({"from": [1, 2], "to": [2, 3], "weight": [1, None]})
        rockhop.load(path, frame, weighted=True, overwrite=True)


def test_a_null_in_a_dictionary_or_under_a_mask(path):
    coded = pa.table({"from": ["a", "b"], "to": pa.array(["c", None]).dictionary_encode()})
    masked = np.ma.masked_equal([[1, 2], [3, 0], [4, 5]], 0)
    for table in (coded, masked):
        with pytest.raises(ValueError, match="missing"):
            rockhop.load(path, table)


def test_arrays_whose_columns_are_edges(path, caplog):
    ends = np.array([[0, 1, 2, 3], [1, 2, 3, 4]])
    for edges in (ends, ends.T, tuple(ends)):
        assert edges_of(path, edges) == ["0 1", "1 2", "2 3", "3 4"]
    with rockhop.open(path) as db:
        assert db.distances(ends).tolist() == [1] * 4
    caplog.clear()
    assert edges_of(path, ends[:, :3]) == ["0 1", "1 2"]
    assert "pass its .T" in notes(caplog)
    with pytest.raises(ValueError, match=r"pass its \.T"):
        edges_of(path, np.ones((3, 50), dtype=int))


def test_a_dense_matrix_is_no_list_of_edges(path):
    graph = nx.path_graph(5)
    for matrix in (nx.to_numpy_array(graph), nx.to_pandas_adjacency(graph)):
        with pytest.raises(ValueError, match="adjacency matrix"):
            rockhop.load(path, matrix)


def test_a_multigraph_has_weights_and_not_keys(path, caplog):
    graph = nx.MultiGraph([(1, 2, {"weight": 5}), (1, 2, {"weight": 3}), (2, 3, {"weight": 4})])
    views = [graph.edges, graph.edges(keys=True), graph.edges(keys=True, data=True)]
    frame = nx.to_pandas_edgelist(graph, edge_key="key").rename(columns={"weight": "km"})
    for edges in (graph, *views, list(views[2]), graph.edges(keys=True, data="weight"), frame):
        assert edges_of(path, edges, weighted=True) == ["1 2 3", "2 3 4"]
    caplog.clear()
    edges_of(path, list(graph.edges), weighted=True)
    assert "edge keys" in notes(caplog)


def test_weights_that_are_elsewhere_are_found_or_noted(path, caplog):
    assert edges_of(path, {(1, 2): 5}, weighted=True) == ["1 2 5"]
    graph = nx.Graph([(1, 2, {"length": 5, "kind": "a"}), (2, 3, {"length": 6, "kind": "b"})])
    options = {"weighted": True, "columns": ["length"], "where": {"kind": "b"}}
    assert edges_of(path, graph, **options) == ["2 3 6"]
    assert notes(caplog) == ""
    assert edges_of(path, graph, weighted=True) == ["1 2 1", "2 3 1"]
    assert "without a weight" in notes(caplog)


def test_ends_in_the_index_of_a_frame(path):
    frame = pd.DataFrame({"u": [1], "v": [2], "lanes": [7], "speed": [8], "shape": [np.zeros(2)]})
    assert edges_of(path, frame.set_index(["u", "v"])) == ["1 2"]
    assert edges_of(path, frame.set_index("u"), columns=["u", "speed"]) == ["1 8"]


def test_triples(path):
    assert edges_of(path, [("a", "knows", "b"), ("b", "knows", "c")]) == ["a b", "b c"]


@pytest.mark.parametrize("directed", [False, True])
def test_sparse_matrices_and_igraph_agree_with_their_own_searches(path, directed):
    size = 60
    matrix = scipy.sparse.random_array((size, size), density=0.03, rng=1)
    matrix.data = np.ceil(matrix.data * 8)
    graph = igraph.Graph(
        size, np.transpose(matrix.coords).tolist(), directed, edge_attrs={"weight": matrix.data}
    )
    expected = graph.distances(weights="weight")
    for edges, options in ((matrix, {"directed": directed}), (graph, {})):
        rockhop.load(path, edges, weighted=True, overwrite=True, **options)
        with rockhop.open(path) as db:
            assert [db.distances(u, range(size)).tolist() for u in range(size)] == expected


def test_names_and_sides(path):
    graph = igraph.Graph.Formula("a-b, c")
    assert rockhop.load(path, graph)["vertices"] == 3
    assert edges_of(path, graph, directed=True) == ["a b", "b a"]
    oblong = scipy.sparse.csr_array([[0, 1, 0], [1, 0, 0]])
    with pytest.raises(ValueError, match="prefix"):
        edges_of(path, oblong)
    assert edges_of(path, oblong, prefix=("r", "c"), directed=True) == ["r0 c1", "r1 c0"]


def test_a_uuid_is_its_text(path):
    other = uuid.UUID(int=1)
    query = duckdb.sql(f"SELECT '{KEY}'::UUID AS source, '{other}'::UUID AS target")
    for edges in ([(KEY, other)], pd.DataFrame({"a": [KEY], "b": [other]}), query):
        rockhop.load(path, edges, overwrite=True)
        with rockhop.open(path) as db:
            db.insert(other, 7)
            assert db.path(KEY, 7) == [str(KEY), str(other), 7]
            assert db.distances(KEY, [other, 7]).tolist() == [1, 2]


def test_parquet_from_python_and_from_the_command(path, tmp_path):
    table = pa.table({"src": [1, 2, 3], "dst": [2, 3, 4], "type": ["a", "a", "b"]})
    pq.write_table(table, tmp_path / "edges.parquet")
    pyarrow.feather.write_feather(table, tmp_path / "edges.arrow")
    pq.write_to_dataset(table, tmp_path / "parts", partition_cols=["type"])
    (tmp_path / "parts" / "_SUCCESS").touch()
    for name in ("edges.parquet", "edges.arrow", "parts"):
        assert edges_of(path, tmp_path / name, where="type=a") == ["1 2", "2 3"]
    python(
        "-m", "rockhop", "insert", path, "--edges", "parts", "--where", "type=b", folder=tmp_path
    )
    answers = python("-m", "rockhop", "distance", path, "--pairs", "edges.parquet", folder=tmp_path)
    assert answers == "1\t2\t1\n2\t3\t1\n3\t4\t1\n"
    assert "rockhop[parquet]" in run("load", tmp_path / "new", tmp_path / "parts", status=1).stderr

    (tmp_path / "parts" / "_delta_log").mkdir()
    with pytest.raises(ValueError, match="Delta Lake"):
        edges_of(path, tmp_path / "parts")


def test_a_cut_parquet_file_is_a_plain_error(tmp_path):
    file = tmp_path / "edges.parquet"
    pq.write_table(pa.table(COLUMNS), file)
    file.write_bytes(file.read_bytes()[:-100])
    command = [sys.executable, "-m", "rockhop", "load", tmp_path / "index", file]
    done = subprocess.run(command, env=with_package(), capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith(f"rockhop: cannot read {file}")
    assert not (tmp_path / "index").exists()
