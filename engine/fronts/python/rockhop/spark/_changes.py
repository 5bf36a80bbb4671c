"""A DataFrame of changes as one commit."""

from collections.abc import Sequence
from contextlib import nullcontext
from itertools import repeat
from typing import Any

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

import rockhop

from .._errors import note
from .._index import Batch, Index, PathLike
from . import _order
from ._frames import Columns, choose_columns, named, no_rows, stream

_OPERATION_NAMES = ("op", "operation", "action", "change", "_change_type")
_INSERTS = ("insert", "add", "+", "i", "update_postimage")
_REMOVES = ("remove", "delete", "-", "d", "update_preimage")
_DELTA_VERSION = "_commit_version"
_DELTA_COLUMNS = (_DELTA_VERSION, "_commit_timestamp")
_RANK = "_rockhop_rank"


def apply(
    index: PathLike | Index,
    changes: DataFrame,
    batch_id: int | None = None,
    *,
    columns: str | Sequence[str | int] | None = None,
    operation: str | None = None,
    order_by: str | Sequence[str] | None = None,
    first_position: int = 1,
    memory: int | str | None = None,
) -> bool:
    """Commits the rows together, on the driver. `index` is a path or a writer.

    The column `operation`, by default one named "op", says "insert" or "remove" for each row.
    Without one, all are inserted. The columns `order_by`, by default Delta's `_commit_version`, give
    the rows' order. A batch whose result depends on an order that is not known is refused.

    The commit has the position `first_position + batch_id`. If the index is there already, nothing
    changes and the result is False.
    """
    if isinstance(index, Index) and memory is not None:
        note("memory= was ignored: the index is open already")
    opened = nullcontext(index) if isinstance(index, Index) else rockhop.open(index, memory=memory)
    with opened as db:
        position = None if batch_id is None else first_position + batch_id
        if position is not None and position <= db.position:
            if position < db.position:
                note(
                    f"batch {batch_id} was skipped, since the index is at position {db.position}; "
                    f"a new stream needs first_position={db.position + 1}"
                )
            # A stateful stream saves its state only when all of a batch has been read.
            changes.write.format("noop").mode("overwrite").save()
            return False
        operation = operation or next(
            (c for c in changes.columns if c.lower() in _OPERATION_NAMES), None
        )
        order = [order_by] if isinstance(order_by, str) else list(order_by or ())
        return _commit(db, db.batch(position=position), changes, columns, operation, order)


def _commit(
    db: Index,
    batch: Batch,
    changes: DataFrame,
    columns: str | Sequence[str | int] | None,
    operation: str | None,
    order: list[str],
) -> bool:
    edges = changes.drop(operation) if operation else changes
    if columns is None:
        edges = edges.drop(*order, *_DELTA_COLUMNS)
    chosen = choose_columns(no_rows(edges), columns=columns, weighted=db._handle.weighted())
    if not chosen.plain:
        raise ValueError("a change is one edge; select only its ends, its weight and its operation")

    selected = [named(name) for name in (*chosen.chosen, operation) if name]
    ranks = _ranks(changes, operation, order)
    conflicts = None
    if operation and ranks:
        changes = changes.orderBy(*ranks)
        selected.append(sql.struct(*ranks).cast("string").alias(_RANK))
        advice = f"order_by={order} does not tell the two rows apart; add a column that does"
        conflicts = _order.Conflicts(directed=db._handle.directed(), advice=advice)
    elif operation and not _order.is_guaranteed(changes):
        advice = "Spark does not guarantee the order of its rows; give order_by=COLUMNS"
        conflicts = _order.Conflicts(directed=db._handle.directed(), advice=advice)

    skipped = 0
    for rows in stream(changes.select(*selected)):
        skipped += _add(batch, rows.to_pydict(), chosen, operation, conflicts)
    if skipped:
        note(f"skipped {skipped} changes that have a null for an end")
    return batch.commit()


def _ranks(changes: DataFrame, operation: str | None, order: list[str]) -> list[Column]:
    """What the rows are sorted by."""
    for name in order:
        if name.lower() not in map(str.lower, changes.columns):
            raise ValueError(f"order_by names {name!r}, but the columns are {changes.columns}")
    ranks = [named(name) for name in order]
    if operation and _DELTA_VERSION in changes.columns:
        # One version of a table takes its old rows out, and then puts its new ones in.
        inserts = ~sql.lower(named(operation)).isin(*_REMOVES)
        ranks += [named(_DELTA_VERSION), inserts]
    return ranks


def _add(
    batch: Batch,
    rows: dict[str, list[Any]],
    chosen: Columns,
    operation: str | None,
    conflicts: _order.Conflicts | None,
) -> int:
    """Returns how many rows it has skipped."""
    skipped = 0
    weights = rows[chosen.weight] if chosen.weight else repeat(1)
    words = rows[operation] if operation else repeat("insert")
    ranks = rows.get(_RANK, repeat(None))
    for source, target, weight, word, rank in zip(
        rows[chosen.source], rows[chosen.target], weights, words, ranks, strict=False
    ):
        if source is None or target is None:
            skipped += 1
            continue
        removes = str(word).lower() in _REMOVES
        if removes:
            batch.remove(source, target)
        elif str(word).lower() not in _INSERTS:
            raise ValueError(f'the column {operation!r} has {word!r}, and not "insert" or "remove"')
        elif weight is None:
            raise ValueError(f"the edge from {source!r} to {target!r} has a null for its weight")
        else:
            batch.insert(source, target, weight)
        if conflicts:
            conflicts.add(rank, source, target, removes=removes)
    return skipped
