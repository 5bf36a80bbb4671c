"""Turns frames and arrays into tables for the native reader, which chooses their columns."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any
from uuid import UUID

import numpy as np

from ._errors import note

BATCH_ROWS = 1 << 16
LONGEST_ROW = 3  # Two ends and a weight.
# The reader looks at every column of the first rows, and at only a few of the rest.
_FIRST_ROWS = 256


@dataclass
class Table:
    """Either Arrow streams, or batches that have an array or a list for each column."""

    name: str = "the table"
    streams: Iterator[object] | None = None
    batches: Iterable[Sequence[Any]] = ()
    names: list[str] = field(default_factory=list)
    width: int = 0
    key_columns: int = 0  # 1 for lone vertices, 2 if the ends come first, and 0 if not known.
    two_way: bool = False
    optional_weights: bool = False
    declared_vertices: int = 0  # So many are sure to come, which the budget must serve.


def is_key(value: object) -> bool:
    return isinstance(value, str | int | np.integer | UUID)


def key_column(values: Any) -> Any:
    """A uint64 array where the keys allow one, and otherwise a list. A key alone is one key."""
    if is_key(values):
        return [values]
    if isinstance(values, bytes | bytearray):
        raise TypeError(f"a vertex is an int, a str or a UUID, not {values!r}")
    if not hasattr(values, "__array__"):
        return list(values)
    if _has_nulls(values):
        raise ValueError("keys must not be missing")
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"keys must be one-dimensional, not of shape {array.shape}")
    if array.dtype.kind == "f":
        if not np.all(
            (array == np.floor(array)) & (np.abs(array) < 2.0 ** np.finfo(array.dtype).nmant)
        ):
            raise ValueError("keys that are floats must be whole, exact and not missing")
        array = array.astype(np.int64)
    return _native_column(array)


def _has_nulls(values: Any) -> bool:
    nulls = getattr(values, "null_count", 0)
    if callable(nulls):
        nulls = nulls()
    return bool(nulls or getattr(values, "hasnans", False) or np.ma.is_masked(values))


def _native_column(array: Any) -> Any:
    kind = array.dtype.kind
    if np.ma.is_masked(array):
        return array.tolist()
    if kind in "biu" and (array.size == 0 or array.min() >= 0):
        return np.ascontiguousarray(array, dtype=np.uint64)
    if kind == "f":
        return np.ascontiguousarray(array, dtype=np.float32 if array.itemsize <= 4 else np.float64)
    return array.astype(str).tolist() if kind == "M" else array.tolist()


def _slice(column: Any, start: int, stop: int) -> Any:
    if not hasattr(column, "iloc"):
        return _native_column(column[start:stop])
    part = column.iloc[start:stop]
    if part.hasnans:
        return part.astype(object).where(part.notna(), None).tolist()
    return _native_column(np.asarray(part))


def of_columns(columns: Sequence[Any], names: Sequence[object] = (), **fields: Any) -> Table:
    """From arrays or series of one length."""
    rows = len(columns[0]) if columns else 0
    if any(len(column) != rows for column in columns):
        raise ValueError("the columns differ in length")
    starts = [0, *range(_FIRST_ROWS, rows, BATCH_ROWS)]
    batches = (
        [_slice(column, start, stop) for column in columns]
        for start, stop in zip(starts, [*starts[1:], rows], strict=True)
    )
    return Table(batches=batches, names=[str(name) for name in names], width=len(columns), **fields)


def of_rows(rows: Iterable[Sequence[Any]], width: int, **fields: Any) -> Table:
    """From rows that each have `width` values."""
    iterator = iter(rows)
    parts = iter(lambda: list(islice(iterator, BATCH_ROWS)), [])
    return Table(batches=(list(zip(*part, strict=True)) for part in parts), width=width, **fields)


def of_vertices(keys: Any) -> Table:
    column = key_column(keys)
    parts = ([column[start : start + BATCH_ROWS]] for start in range(0, len(column), BATCH_ROWS))
    return Table("the vertices", batches=parts, width=1, key_columns=1)


def of_range(size: int, prefix: str) -> Table:
    """The vertices from 0 to `size` - 1, which are never all in memory."""

    def parts() -> Iterator[list[Any]]:
        for start in range(0, size, BATCH_ROWS):
            numbers = np.arange(start, min(size, start + BATCH_ROWS), dtype=np.uint64)
            yield [[f"{prefix}{number}" for number in numbers] if prefix else numbers]

    return Table("the vertices", batches=parts(), width=1, key_columns=1, declared_vertices=size)


def is_arrow(data: object) -> bool:
    """Whether it is a table, and not a series of tuples, that gives an Arrow stream."""
    return hasattr(data, "__arrow_c_stream__") and not hasattr(data, "to_frame")


def of_arrow(parts: Iterable[Any]) -> Table:
    """From frames or batches with the same columns."""
    return Table(streams=(part.__arrow_c_stream__() for part in parts))


def _of_pandas(frame: Any, chosen: Sequence[object]) -> Table:
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if set(levels) & set(chosen):
        frame = frame.reset_index(levels)
    elif len(levels) > 1 and not chosen:
        note(f"the levels of the frame's index, {levels}, were read as its first columns")
        frame = frame.reset_index(levels)
    columns = [frame.iloc[:, i] for i in range(frame.shape[1])]
    if all(isinstance(column.dtype, np.dtype) and column.dtype != object for column in columns):
        return of_columns(columns, list(frame))
    try:
        import pyarrow as pa

        arrays = [pa.array(column, from_pandas=True) for column in columns]
        return of_arrow([pa.table(arrays, [str(label) for label in frame])])
    except (ImportError, ValueError, TypeError, OverflowError, NotImplementedError):
        # Without pyarrow, or with a column that mixes types, each value is converted.
        return of_columns(columns, list(frame))


def _of_array(array: Any, *, weighted: bool, by_rows: bool) -> Table:
    """PyTorch Geometric has an edge in each column, where most have one in each row."""
    if array.dtype.names and array.ndim == 1:
        return of_columns([array[name] for name in array.dtype.names], array.dtype.names)
    if array.ndim != 2:
        raise ValueError(f"an array of shape {array.shape} does not have 2 columns")
    rows, width = array.shape
    what = f"an array of shape {array.shape}"
    if by_rows or rows not in (2, LONGEST_ROW):
        return of_columns(list(array.T))
    if rows == 2 and width not in (2, LONGEST_ROW):
        note(f"{what} was read as sources above targets")
        return of_columns(list(array), key_columns=2)
    if width > 2 * LONGEST_ROW:
        raise ValueError(
            f"{what} seems to have an edge in each column; pass its .T, or give `columns` if each "
            "row is an edge"
        )
    fits_rows = width == (LONGEST_ROW if weighted else 2)
    if width >= rows and not (fits_rows and rows != width) and not np.array_equal(array, array.T):
        note(f"each row of {what} was read as an edge; if each column is one, pass its .T")
    return of_columns(list(array.T))


def of_frame(data: Any, *, weighted: bool = False, chosen: Sequence[object] = ()) -> Table | None:
    """None unless `data` is a frame, a query's result or an array. `chosen` are its given columns."""
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return _of_pandas(data, chosen)
    if hasattr(data, "collect_schema") and hasattr(data, "collect"):  # Polars, lazy.
        if hasattr(data, "collect_batches"):
            return of_arrow(data.collect_batches(chunk_size=BATCH_ROWS))
        return of_arrow([data.collect()])
    if is_arrow(data):
        return of_arrow([data])
    if hasattr(data, "scanner") and hasattr(data, "to_batches"):  # A dataset of pyarrow.
        return of_arrow([data.scanner().to_reader()])
    if isinstance(data, np.ndarray) or (
        hasattr(data, "__array__") and getattr(data, "ndim", 1) == 2
    ):
        array = data if isinstance(data, np.ma.MaskedArray) else np.asarray(data)
        return _of_array(array, weighted=weighted, by_rows=bool(chosen))
    if hasattr(data, "columns"):
        names = labels_of(data)
        return of_columns([np.asarray(data[name]) for name in names], names)
    return None


def labels_of(data: Any) -> list[Any]:
    """The labels of a frame's columns, if it shows them."""
    if hasattr(data, "collect_schema"):
        return list(data.collect_schema().names())
    return list(getattr(data, "column_names", None) or getattr(data, "columns", ()))


def column_list(columns: str | int | Iterable[str | int] | None) -> list[str | int]:
    """Text is read as the program reads it: names or numbers, between commas."""
    if isinstance(columns, str):
        names = next(csv.reader([columns]))
        return [int(name) if name.isdecimal() else name for name in names]
    if isinstance(columns, int):
        return [columns]
    return [] if columns is None else list(columns)


def column_option(data: Any, column: str | int) -> str:
    """As the reader takes it. A label such as "2" would be taken for a number there."""
    labels = labels_of(data)
    by_number = isinstance(column, int) and column > 0
    if not by_number and str(column).isdigit() and column in labels:
        return str(labels.index(column) + 1)
    return str(column)


def listed(values: object) -> str | None:
    """As the program's options have a list. Text is one already."""
    if values is None or isinstance(values, str):
        return values
    items = values if isinstance(values, Iterable) else [values]
    return ",".join('"' + str(item).replace('"', '""') + '"' for item in items)


def conditions(edges: Any, where: str | Mapping[Any, object] | None) -> list[str]:
    if isinstance(where, str):
        return [where]
    return [
        f"{column_option(edges, column)}={listed([wanted] if isinstance(wanted, str) else wanted)}"
        for column, wanted in (where or {}).items()
    ]
