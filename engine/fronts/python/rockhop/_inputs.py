"""What `load` and `apply` share: files, the options for reading, and the rows of a feed."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from . import _edges, _tables
from ._tables import Table

_FEED_COLUMNS = ["op", "source", "target", "weight"]


def named_options(**options: object) -> dict[str, str]:
    return {name: str(value) for name, value in options.items() if value is not None}


def as_files(data: Any) -> list[str] | None:
    """None unless `data` is a file or a list of files."""
    items = [data] if isinstance(data, str | os.PathLike) else data
    if not isinstance(items, list | tuple):
        return None
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return None
    return [os.fspath(item) for item in items]


def reading_options(
    data: Any,
    columns: Sequence[str | int],
    prefix: str | Sequence[str] | None,
    missing: str | Sequence[str | int] | None,
    **others: object,
) -> dict[str, str]:
    chosen = [_tables.column_option(data, column) for column in columns]
    return named_options(
        columns=_tables.listed(chosen) if chosen else None,
        prefix=_tables.listed(prefix),
        missing=None if missing is None else _tables.listed(missing) or "none",
        **others,
    )


def _padded(rows: Iterable[Any], width: int) -> Iterator[Sequence[Any]]:
    for number, row in enumerate(rows, 1):
        if isinstance(row, str | bytes | Mapping) or not 2 <= len(row) <= width:
            raise ValueError(
                f"row {number}: a change is (op, source, target[, weight]), not {row!r}"
            )
        yield (*row, *[None] * (width - len(row)))


def feed_tables(data: Any, columns: Sequence[str | int]) -> Iterator[Table]:
    if frame := _tables.of_frame(data, chosen=columns or _FEED_COLUMNS):
        yield frame
        return
    iterator = iter(data)
    first = list(islice(iterator, 1))
    rows = chain(first, iterator)
    if first and isinstance(first[0], Mapping):
        # The first row may lack what others have, as when it removes a vertex.
        names = list(first[0])
        usual = [str(column) for column in columns] or (_FEED_COLUMNS if "source" in names else [])
        names += [name for name in usual if name not in names]
        yield _tables.of_rows(
            ([row.get(name) for name in names] for row in rows), len(names), names=names
        )
    elif first and (records := _edges.of_records(first[0], rows)):
        yield records
    elif first:
        width = max(len(_FEED_COLUMNS), len(first[0]) if columns else 0)
        yield _tables.of_rows(_padded(rows, width), width, name="the changes")
