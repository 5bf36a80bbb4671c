"""Turns the graphs that Python programs hold into columns for the native module."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

# Sources, targets and weights. Without targets, the sources are lone vertices.
Part = tuple[object, object, object]

_PART_ROWS = 1 << 16
_END_NAMES = [("source", "target"), ("src", "dst"), ("from", "to")]


def key_column(values: Any) -> Any:
    """A uint64 array where the keys allow one, and otherwise a list."""
    if not hasattr(values, "__array__"):
        return list(values)
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"keys must be one-dimensional, not of shape {array.shape}")
    if array.dtype.kind == "f":
        if not np.all(
            (array == np.floor(array)) & (np.abs(array) < 2.0 ** np.finfo(array.dtype).nmant)
        ):
            raise ValueError("keys that are floats must be whole, exact and not missing")
        array = array.astype(np.int64)
    if array.dtype.kind in "iu" and (array.size == 0 or array.min() >= 0):
        return np.ascontiguousarray(array, dtype=np.uint64)
    return array.tolist()


def is_networkx(edges: object) -> bool:
    return hasattr(edges, "is_directed") and hasattr(edges, "adj")


def is_table(edges: object) -> bool:
    return hasattr(edges, "columns") or isinstance(edges, np.ndarray)


def table_columns(table: Any, names: Sequence[str | int] | None, count: int) -> list[Any]:
    """The source, target and perhaps weight columns of a data frame or a 2-D array."""
    if isinstance(table, np.ndarray):
        if table.ndim != 2 or table.shape[1] < count:
            raise ValueError(f"an array of shape {table.shape} does not have {count} columns")
        table = dict(enumerate(table.T, start=1))
    labels = list(
        table if isinstance(table, dict) else getattr(table, "column_names", table.columns)
    )
    known = {str(label).lower(): label for label in labels}
    if names is None:
        ends = next((pair for pair in _END_NAMES if set(pair) <= set(known)), None)
        chosen = (
            [known[name] for name in ends]
            if ends
            else [x for x in labels if x != known.get("weight")][:2]
        )
    else:
        chosen = [
            labels[name - 1] if isinstance(name, int) and name > 0 else name for name in names
        ]
    chosen += [known["weight"]] if "weight" in known else [x for x in labels if x not in chosen]
    if len(chosen) < count:
        raise ValueError(f"the table does not have {count} columns")
    return [np.asarray(table[label]) for label in chosen[:count]]


def _table_parts(columns: list[Any]) -> Iterator[Part]:
    for start in range(0, len(columns[0]), _PART_ROWS):
        sources, targets, *weights = (column[start : start + _PART_ROWS] for column in columns)
        yield key_column(sources), key_column(targets), weights[0].tolist() if weights else None


def _row_parts(rows: Iterable[Any], weighted: bool) -> Iterator[Part]:
    iterator = iter(rows)
    while part := list(islice(iterator, _PART_ROWS)):
        for row in part:
            if isinstance(row, str | bytes) or len(row) < 2:
                raise ValueError(
                    f"an edge is (source, target) or (source, target, weight), not {row!r}"
                )
        weights = [_weight_of(row) for row in part] if weighted else None
        yield [row[0] for row in part], [row[1] for row in part], weights


def _weight_of(row: Any) -> object:
    weight = row[2] if len(row) > 2 else 1
    return weight.get("weight", 1) if isinstance(weight, dict) else weight


def parts(
    edges: Any, *, directed: bool, weighted: bool, columns: Sequence[str | int] | None
) -> Iterator[Part]:
    if is_networkx(edges):
        yield list(edges.nodes), None, None
        weight = columns[-1] if columns else "weight"
        yield from _row_parts(edges.edges(data=weight, default=1), weighted)
        if directed and not edges.is_directed():
            mirrored = ((v, u, w) for u, v, w in edges.edges(data=weight, default=1))
            yield from _row_parts(mirrored, weighted)
    elif is_table(edges):
        yield from _table_parts(table_columns(edges, columns, 3 if weighted else 2))
    else:
        yield from _row_parts(edges, weighted)
