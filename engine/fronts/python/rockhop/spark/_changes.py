"""A DataFrame of changes as one commit."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from pyspark.sql import DataFrame

import rockhop

from .._errors import note
from .._index import Batch, Index, PathLike
from ._frames import Columns, choose_columns, named, no_rows, stream

_OPERATION_NAMES = ("op", "operation", "action", "change", "_change_type")
_INSERTS = ("insert", "add", "+", "i", "update_postimage")
_REMOVES = ("remove", "delete", "-", "d", "update_preimage")


def apply(
    index: PathLike | Index,
    changes: DataFrame,
    batch_id: int | None = None,
    *,
    columns: Sequence[str | int] | None = None,
    operation: str | None = None,
    first_position: int = 1,
    memory: int | str | None = None,
) -> bool:
    """Commits the rows together and in their order, on the driver. `index` is a path or a writer.

    The column `operation`, by default one named "op", says "insert" or "remove" for each row.
    Without one, all are inserted. The commit has the position `first_position + batch_id`. If the
    index is there already, nothing changes and the result is False.
    """
    if not isinstance(index, Index):
        with rockhop.open(index, memory=memory) as db:
            return apply(
                db,
                changes,
                batch_id,
                columns=columns,
                operation=operation,
                first_position=first_position,
            )
    position = None if batch_id is None else first_position + batch_id
    if position is not None and position <= index.position:
        if position < index.position:
            note(
                f"batch {batch_id} was skipped, since the index is at position {index.position}; "
                f"a new stream needs first_position={index.position + 1}"
            )
        return False
    operation = operation or next(
        (c for c in changes.columns if c.lower() in _OPERATION_NAMES), None
    )
    edges = changes.drop(operation) if operation else changes
    chosen = choose_columns(no_rows(edges), columns=columns, weighted=index._handle.weighted())
    if not chosen.plain:
        raise ValueError("a change is one edge; select only its ends, its weight and its operation")
    batch = index.batch(position=position)
    skipped = 0
    for rows in stream(changes.select(*map(named, [*chosen.chosen, *filter(None, [operation])]))):
        skipped += _add(batch, rows.to_pydict(), chosen, operation)
    if skipped:
        note(f"skipped {skipped} changes that have a null for an end")
    return batch.commit()


def _add(batch: Batch, rows: dict[str, list[Any]], chosen: Columns, operation: str | None) -> int:
    """Returns how many rows it has skipped."""
    skipped = 0
    weights = rows[chosen.weight] if chosen.weight else repeat(1)
    words = rows[operation] if operation else repeat("insert")
    for source, target, weight, word in zip(
        rows[chosen.source], rows[chosen.target], weights, words, strict=False
    ):
        if source is None or target is None:
            skipped += 1
        elif str(word).lower() in _REMOVES:
            batch.remove(source, target)
        elif str(word).lower() not in _INSERTS:
            raise ValueError(f'the column {operation!r} has {word!r}, and not "insert" or "remove"')
        elif weight is None:
            raise ValueError(f"the edge from {source!r} to {target!r} has a null for its weight")
        else:
            batch.insert(source, target, weight)
    return skipped
