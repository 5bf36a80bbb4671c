"""`apply` and `set_weight` in Python."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import rockhop

ROWS = [
    ("insert", 1, 2, 5),
    ("insert", 2, 3, 1),
    ("set", 1, 2, 7),
    ("insert", 3, 4, 2),
    ("remove", 3, 4),
    ("insert", 4, 5, 1),
    ("remove-vertex", 5),
]
NAMES = ["op", "source", "target", "weight"]
RECORDS = [dict(zip(NAMES, row, strict=False)) for row in ROWS]
EDGES = [(1, 2, 7), (2, 3, 1)]


@pytest.fixture
def db(tmp_path):
    rockhop.load(tmp_path / "g", [], directed=True, weighted=True)
    with rockhop.open(tmp_path / "g") as opened:
        yield opened


@pytest.mark.parametrize(
    "make",
    [
        lambda: ROWS,
        lambda: iter(ROWS),
        lambda: RECORDS,
        lambda: pd.DataFrame(RECORDS),
        lambda: pd.DataFrame(RECORDS)[NAMES[::-1]],
        lambda: pl.DataFrame(RECORDS),
        lambda: pa.Table.from_pylist(RECORDS),
    ],
)
def test_every_kind_of_table_is_a_feed(db, make):
    assert db.apply(make()) == {"rows": 7, "rows_skipped": 0, "changes": 7, "commits": 1}
    assert sorted(db.edges()) == EDGES and sorted(db.vertices()) == [1, 2, 3, 4]


def test_a_file_is_a_feed(db, tmp_path):
    (tmp_path / "feed.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in ROWS))
    assert db.apply(tmp_path / "feed.csv", batch=2)["commits"] == 4
    assert sorted(db.edges()) == EDGES


def test_a_position_skips_the_rows_that_the_index_has(db):
    db.apply(ROWS[:3], position=10)
    db.set_weight(1, 2, 9)
    assert db.apply(ROWS, position=10)["rows_skipped"] == 3
    assert db.position == 17 and db.distance(1, 3) == 10


@pytest.mark.parametrize("row", [("swap", 1, 2), ("set", 1, 2), ("insert", 1, 2, -1), ("insert",)])
def test_a_bad_row_is_named(db, row):
    with pytest.raises(ValueError, match="(the changes:|row )8"):
        db.apply([*ROWS, row])
    assert list(db.vertices()) == []


def test_a_failure_says_what_was_committed(db):
    with pytest.raises(ValueError, match="the changes:8.*the first 6 rows were committed"):
        db.apply([*ROWS, ("swap", 1, 2)], batch=3, position=0)
    assert db.position == 6


def test_set_weight_is_atomic_with_its_batch(db):
    db.insert(1, 2, 1)
    with db.batch() as batch:
        batch.set_weight(1, 2, 4).set_weight(2, 3, 0.5)
        assert db.distance(1, 2) == 1
    assert db.distance(1, 3) == 4.5
