"""Distances of a DataFrame's pairs, answered on the executors."""

import functools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql.types import DoubleType, StructField, StructType

import rockhop

from .._index import PathLike
from .._queries import Weight
from . import _snapshots
from ._frames import choose_columns, map_batches, no_rows

LONGEST_KEY = 1024  # In bytes.


def distances(
    path: PathLike,
    pairs: DataFrame,
    *,
    columns: str | Sequence[str | int] | None = None,
    name: str = "distance",
    max: Weight | None = None,
    memory: int | str = "512M",
    ship: bool = False,
    snapshots: PathLike | None = None,
) -> DataFrame:
    """`pairs` with one more column: inf for no path or none within `max`, and null for an unknown vertex.

    All answers are from the last commit before this call. Each Python worker takes up to `memory`.
    It reads a copy in the folder `snapshots`, which all machines must share and which by default is
    the index's parent, or with `ship` one that Spark sends to each executor.
    """
    if name.lower() in map(str.lower, pairs.columns):
        raise ValueError(f"the DataFrame has a column {name!r} already; give name=")
    ends = choose_columns(no_rows(pairs), pairs=True, columns=columns, memory=memory, max=max)
    snapshot = _snapshots.take(pairs.sparkSession, path, ship=ship, snapshots=snapshots)

    def answer(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            db = _opened(snapshot.on_executor(), memory)
            yield batch.append_column(
                name, _answers(db, batch[ends.source], batch[ends.target], max)
            )

    return map_batches(pairs, answer, StructType([*pairs.schema, StructField(name, DoubleType())]))


# Spark keeps a worker for later tasks. Keeping one index only makes `memory` its bound.
@functools.lru_cache(maxsize=1)
def _opened(path: str, memory: int | str) -> rockhop.Index:
    try:
        return rockhop.open(path, read_only=True, memory=memory, threads=1)
    except FileNotFoundError as error:
        raise FileNotFoundError(
            f"this executor finds no index at {path}: it has been released, or the folder is not "
            "shared; give snapshots=SHARED_FOLDER or ship=True"
        ) from error


def _can_be_key(values: Any) -> Any:
    if pa.types.is_string(values.type) or pa.types.is_large_string(values.type):
        return pc.less_equal(pc.binary_length(values), LONGEST_KEY).fill_null(False)
    return pc.invert(values.is_null(nan_is_null=True))


def _answers(db: rockhop.Index, sources: Any, targets: Any, most: Weight | None) -> Any:
    askable = pc.and_(_can_be_key(sources), _can_be_key(targets))
    asked = pa.table({"source": sources, "target": targets}).filter(askable)
    answers = np.full(len(sources), math.nan)
    if len(asked) > 0:
        answers[np.asarray(askable)] = db.distances(asked, max=most, unknown=math.nan)
    return pa.array(answers, mask=np.isnan(answers))
