"""The columns of a DataFrame, and its rows on the driver."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import AtomicType, StructType

from .. import _native, _tables
from .._inputs import named_options

SAMPLE_ROWS = 1000


@dataclass
class Columns:
    """By their names."""

    source: str
    target: str
    weight: str | None
    used: list[str]
    plain: bool  # No column says that a row is a vertex, or which ways it goes.

    @property
    def chosen(self) -> list[str]:
        return [self.source, self.target, *([self.weight] if self.weight else [])]


def named(name: str) -> Column:
    """Whatever dots or backticks the name has."""
    return sql.col("`" + name.replace("`", "``") + "`")


def simple_columns(frame: DataFrame) -> DataFrame:
    """With NULL for each column of another type, which cannot be part of an edge."""
    if len(set(frame.columns)) < len(frame.columns):
        raise ValueError("two columns have the same name; rename one")
    simple = {field.name for field in frame.schema if isinstance(field.dataType, AtomicType)}
    return frame.select(
        [named(name) if name in simple else sql.lit(None).alias(name) for name in frame.columns]
    )


def no_rows(frame: DataFrame) -> Any:
    return to_arrow_schema(simple_columns(frame).schema).empty_table()


def choose_columns(
    sample: Any,
    *,
    pairs: bool = False,
    columns: str | Iterable[str | int] | None = None,
    where: Any = None,
    **options: Any,
) -> Columns:
    """Asks the reader of files and frames what the columns of an Arrow table mean."""
    chosen = [_tables.column_option(sample, column) for column in _tables.column_list(columns)]
    source, target, weight, used, plain = _native.choose_columns(
        sample.combine_chunks().__arrow_c_stream__(),
        named_options(columns=_tables.listed(chosen or None), **options),
        _tables.conditions(sample, where),
        pairs,
    )
    names = sample.column_names
    if max(source, target, weight or 0) >= len(names):
        raise ValueError(f"the DataFrame has only the columns {names}")
    return Columns(
        names[source],
        names[target],
        None if weight is None else names[weight],
        [name for number, name in enumerate(names) if number in used],
        plain,
    )


def map_batches(
    frame: DataFrame, function: Callable[[Iterable[Any]], Iterator[Any]], schema: StructType | str
) -> DataFrame:
    """`mapInArrow`, which by itself fails on a name that has a dot or a backtick."""
    names = frame.columns

    def with_names(batches: Iterable[Any]) -> Iterator[Any]:
        return function(batch.rename_columns(names) for batch in batches)

    numbered = frame.toDF(*(f"column{number}" for number in range(len(names))))
    return numbered.mapInArrow(with_names, schema)


def _pack(batches: Iterable[Any]) -> Iterator[Any]:
    for batch in batches:
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, batch.schema) as writer:
            writer.write_batch(batch)
        yield pa.record_batch({"batch": [sink.getvalue().to_pybytes()]})


def stream(frame: DataFrame) -> Iterator[Any]:
    """Its rows in order, as Arrow batches. The driver holds two partitions at a time."""
    packed = map_batches(frame, _pack, "batch binary")
    for row in packed.toLocalIterator(prefetchPartitions=True):
        yield from pa.ipc.open_stream(row[0])
