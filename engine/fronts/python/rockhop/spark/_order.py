"""The order of a batch's rows, on which an edge that is both inserted and removed depends."""

import re
from collections.abc import Hashable
from typing import Any

from pyspark.sql import DataFrame

_KEEP_ORDER = ("Project", "Filter", "GlobalLimit", "LocalLimit", "Offset")
_HAVE_ORDER = ("LocalRelation", "Range")
# The RDDs that createDataFrame makes of a list.
_RDDS_OF_A_LIST = {"ParallelCollectionRDD", "PythonRDD", "MapPartitionsRDD", "SQLExecutionRDD"}


def _optimized_plan(frame: Any) -> list[str]:
    """Its operators from the top down. `explain` only prints them."""
    if hasattr(frame, "_explain_string"):  # Spark Connect.
        text = frame._explain_string(extended=True).partition("== Optimized Logical Plan ==")[2]
    else:
        text = frame._jdf.queryExecution().optimizedPlan().toString()
    return [line.lstrip(" +-:") for line in text.strip().splitlines()]


def _is_of_a_list(frame: Any) -> bool:
    if hasattr(frame, "_explain_string"):
        return False
    lineage = frame._jdf.queryExecution().toRdd().toDebugString()
    return set(re.findall(r"(\w+)\[\d+\] at ", lineage)) <= _RDDS_OF_A_LIST


def is_guaranteed(frame: DataFrame) -> bool:
    """Whether the rows are sorted or come from a list. Spark reads files largest first."""
    for line in _optimized_plan(frame):
        operator = line.partition(" ")[0]
        if operator == "Sort":
            return re.search(r"\], true\b", line) is not None  # And not within partitions.
        if operator == "LogicalRDD":
            return _is_of_a_list(frame)
        if operator not in _KEEP_ORDER:
            return operator in _HAVE_ORDER
    return False


class Conflicts:
    """Refuses an edge that is both inserted and removed by rows of the same rank."""

    def __init__(self, *, directed: bool, advice: str) -> None:
        self._directed, self._advice = directed, advice
        self._rank: Hashable = None
        self._removes: dict[tuple[str, ...], bool] = {}

    def add(self, rank: Hashable, source: object, target: object, *, removes: bool) -> None:
        """Requires the rows in the order of their ranks."""
        if rank != self._rank:
            self._rank, self._removes = rank, {}
        ends = [str(source), str(target)]
        edge = tuple(ends if self._directed else sorted(ends))
        if self._removes.setdefault(edge, removes) != removes:
            raise ValueError(
                f"the batch both inserts and removes the edge from {source!r} to {target!r}, and "
                f"{self._advice}"
            )
