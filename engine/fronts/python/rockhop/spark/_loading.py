"""Spark cleans and merges the edges, and the driver's loader builds the index."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql.types import IntegralType, NumericType, StringType

import rockhop

from .. import _tables
from .._errors import note
from .._index import PathLike
from ._frames import SAMPLE_ROWS, Columns, choose_columns, named, no_rows, simple_columns, stream

# The driver holds whole partitions, so they are made this small.
ROWS_PER_PARTITION = 1_000_000


def load(path: PathLike, edges: DataFrame, **options: Any) -> dict[str, int]:
    """Builds an index in a folder of the driver's, with the options of `rockhop.load`.

    A row with a null end is no edge, and gets a note. The summary counts a repeated loop as a repeat.
    """
    edges = simple_columns(edges)
    names = ("directed", "weighted", "columns", "where", "direction_columns")
    reading: dict[str, Any] = {name: options.get(name) for name in names}
    sample = edges.limit(SAMPLE_ROWS).toArrow()
    columns = choose_columns(sample, prefix=_tables.listed(options.get("prefix")), **reading)
    where = _by_name(options.get("where"), edges.columns)
    edges = edges.select(*map(named, columns.used)).where(_may_meet(edges, where))
    counts = {"rows": 0, "streamed": 0}

    def batches() -> Iterator[Any]:
        whole, counts["rows"] = _with_ends(edges, columns)
        for batch in stream(_merged(whole, columns, counts["rows"], list(where))):
            counts["streamed"] += len(batch)
            yield batch

    options |= {"columns": columns.chosen, "where": where}
    summary = rockhop.load(path, chain([no_rows(edges)], batches()), **options)
    summary["repeats_dropped"] += counts["rows"] - counts["streamed"]
    return summary


def _by_name(where: str | Mapping[Any, Any] | None, names: list[str]) -> dict[str, Any]:
    """Numbers would mean other columns once some are left out."""
    if isinstance(where, str):
        column, _, values = where.partition("=")
        where = {int(column) if column.isdigit() else column: values.split(",")}
    spelled = {name.lower(): name for name in names} | {name: name for name in names}
    return {
        names[column - 1]
        if isinstance(column, int)
        else spelled.get(column, spelled.get(column.lower(), column)): wanted
        for column, wanted in (where or {}).items()
    }


def _may_meet(edges: DataFrame, where: dict[str, Any]) -> Column:
    """The reader has the last word. This spares the shuffle rows that are sure to fail."""
    condition = sql.lit(True)
    for name, wanted in where.items():
        values = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
        kind = edges.schema[name].dataType
        integers = isinstance(kind, IntegralType) and all(type(value) is int for value in values)
        words = isinstance(kind, StringType) and all(map(_is_plain_word, values))
        if integers or words:
            condition &= named(name).isin(values)
    return condition


def _is_plain_word(value: object) -> bool:
    """The reader takes other spellings of numbers and truth values too."""
    return isinstance(value, str) and value[:1].isalpha() and value.lower() not in ("true", "false")


def _with_ends(edges: DataFrame, columns: Columns) -> tuple[DataFrame, int]:
    """The rows that have both ends, and their number. Without any end, a row may be a vertex."""
    has_source, has_target = named(columns.source).isNotNull(), named(columns.target).isNotNull()
    whole = (has_source & has_target) if columns.plain else (has_source == has_target)
    rows, kept = edges.select(sql.count(sql.lit(1)), sql.count_if(whole)).collect()[0]
    if kept < rows:
        note(f"skipped {rows - kept} rows that have a null for an end")
    return edges.where(whole), kept


def _merged(edges: DataFrame, columns: Columns, rows: int, tested: list[str]) -> DataFrame:
    ends = [named(columns.source), named(columns.target)]
    edges = edges.repartition(rows // ROWS_PER_PARTITION + 1, *ends)
    name = columns.weight
    if not (
        name
        and columns.plain
        and name not in tested
        and isinstance(edges.schema[name].dataType, NumericType)
    ):
        return edges.distinct()
    # A weight that is missing stays a row of its own, so that the reader refuses it.
    weight = named(name)
    others = [named(other) for other in columns.used if other != name]
    groups = edges.groupBy(*others, weight.isNull() | sql.isnan(weight))
    return groups.agg(sql.min(weight).alias(name)).select(*map(named, columns.used))
