"""An open index, and batches of changes to it."""

from __future__ import annotations

import json
import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, starmap
from types import TracebackType
from typing import Any, Literal, SupportsIndex
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from . import _inputs, _native, _tables
from ._address import Address, open_shared
from ._errors import note
from ._inputs import named_options

Key = SupportsIndex | str | UUID
Weight = float | Decimal | str
PathLike = str | os.PathLike[str]
Selection = Literal["auto", "degree", "coverage"]
CoreUse = Literal["auto", "on", "off"]


def _count(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise ValueError(f"{name} must not be negative")
    return min(operator.index(value), 2**64 - 1)


def _limit(value: int | None) -> int | None:
    return None if value is None else _count("limit", value)


def _items(stream: _native.Stream) -> Iterator[Any]:
    """Of a stream with one column."""
    return chain.from_iterable(chain.from_iterable(iter(stream.next, None)))


def _tuples(stream: _native.Stream) -> Iterator[Any]:
    return chain.from_iterable(starmap(zip, iter(stream.next, None)))


class Batch:
    """Changes that commit together when the `with` block ends, and not at all if it raises."""

    def __init__(self, index: _native.Index, position: int | None, sync: bool) -> None:
        self._index, self._sync, self._changes = index, sync, _native.Batch()
        self._committed = False
        self.applied = False
        """After the commit: False if its position made the index skip it."""
        if position is not None:
            self._changes.set_position(position)

    def insert(self, source: Key, target: Key | None = None, weight: Weight = 1) -> Batch:
        """Adds an edge, or a lone vertex. An existing edge keeps the smaller weight."""
        if target is None:
            if weight != 1:
                note(f"weight={weight!r} was ignored: without a target, this adds a lone vertex")
            self._changes.insert_vertex(source)
        else:
            self._changes.insert_edge(source, target, weight)
        return self

    def set_weight(self, source: Key, target: Key, weight: Weight) -> Batch:
        """Gives an edge this weight, lighter or heavier, and adds it if it is absent."""
        self._changes.set_weight(source, target, weight)
        return self

    def remove(self, source: Key, target: Key) -> Batch:
        self._changes.remove_edge(source, target)
        return self

    def remove_vertex(self, vertex: Key) -> Batch:
        """Removes a vertex with its edges."""
        self._changes.remove_vertex(vertex)
        return self

    def commit(self) -> bool:
        """Commits the changes so far, for use without `with`, and returns `applied`."""
        changes, self._changes = self._changes, _native.Batch()
        self.applied = self._index.write(changes, self._sync)
        self._committed = True
        return self.applied

    def __enter__(self) -> Batch:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if kind is None and (len(self._changes) > 0 or not self._committed):
            self.commit()


class Index:
    """An open index, from `rockhop.open`. Threads may share it: calls release the GIL.

    Distances are ints, or floats in a weighted index. `math.inf` means no path, or none within
    `max`. An unknown vertex raises KeyError, and `timeout` seconds raise TimeoutError.
    An iterator shows the commit before its call, holds up no writer, and takes `timeout` for each step.
    A read-only one can be pickled, and then opens the same index in the process that gets it.
    """

    def __init__(self, native: _native.Index, address: Address | None = None) -> None:
        self._opened: _native.Index | None = native
        self._address = address
        self._unpickled = False
        self._closed = False

    @property
    def _handle(self) -> _native.Index:
        if self._opened is None:
            if self._closed or self._address is None:
                raise ValueError("the index is closed")
            self._opened = open_shared(self._address)
        return self._opened

    def __getstate__(self) -> Address:
        if self._address is None:
            raise TypeError("only an index that was opened with read_only=True can be pickled")
        if self._closed:
            raise ValueError("the index is closed")
        return self._address

    def __setstate__(self, address: Address) -> None:
        # It opens at its first call, because a pool hangs when unpickling a task raises.
        self._opened, self._address = None, address
        self._unpickled = True
        self._closed = False

    def distance(
        self, source: Key, target: Key, *, max: Weight | None = None, timeout: float | None = None
    ) -> float:
        return self._handle.distance(source, target, max, timeout)

    def distances(
        self,
        sources: Any,
        targets: Iterable[Key] | None = None,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        unknown: float | None = None,
    ) -> NDArray[np.float64]:
        """Takes pairs alone, sources and targets of one length, or one source and its targets.

        A pair with an unknown vertex gets `unknown`, such as `math.nan`, if that is given.
        """
        if targets is None and isinstance(sources, np.ndarray) and sources.shape[1:] == (2,):
            sources, targets = sources[:, 0], sources[:, 1]
        elif targets is None:
            if frame := _tables.of_frame(sources):
                return self._handle.distances_of([frame], max, timeout, unknown)
            pairs = [sources] if _tables.is_key(sources) else list(sources)
            for pair in pairs:
                if _tables.is_key(pair) or isinstance(pair, bytes):
                    raise ValueError(f"a pair is (source, target), not {pair!r}")
            sources, targets = [u for u, _ in pairs], [v for _, v in pairs]
        return self._handle.distances(
            _tables.key_column(sources), _tables.key_column(targets), max, timeout, unknown
        )

    def path(
        self, source: Key, target: Key, *, max: Weight | None = None, timeout: float | None = None
    ) -> list[int | str] | None:
        """One shortest path, from source to target, or None."""
        return self._handle.path(source, target, max, timeout) or None

    def paths(
        self,
        source: Key,
        target: Key,
        *,
        limit: int | None = None,
        max: Weight | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int | str]]:
        """Every shortest path. A path repeats no vertex."""
        return _items(self._handle.paths(source, target, _limit(limit), max, timeout))

    def count_paths(
        self, source: Key, target: Key, *, max: Weight | None = None, timeout: float | None = None
    ) -> int:
        """Their number. Raises OverflowError from 2**64 on, or if it is too hard to find."""
        return self._handle.count_paths(source, target, max, timeout)

    def within(
        self,
        vertex: Key,
        distance: Weight,
        *,
        limit: int | None = None,
        incoming: bool = False,
        timeout: float | None = None,
    ) -> Iterator[tuple[int | str, float]]:
        """Each vertex that is no farther, with its distance, nearest first, from `vertex` on."""
        bound = None if distance == math.inf else distance
        return _tuples(self._handle.within(vertex, bound, _limit(limit), incoming, timeout))

    def nearest(
        self,
        source: Key,
        targets: Iterable[Key],
        k: int,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
    ) -> list[tuple[int | str, float]]:
        """The `k` nearest targets that can be reached, with their distances, nearest first."""
        keys = _tables.key_column(targets)
        return list(
            zip(*self._handle.nearest(source, keys, _count("k", k), max, timeout), strict=True)
        )

    def matrix(
        self,
        sources: Iterable[Key],
        targets: Iterable[Key],
        *,
        max: Weight | None = None,
        timeout: float | None = None,
    ) -> NDArray[np.float64]:
        """A row of distances for each source, with a column for each target."""
        rows, columns = _tables.key_column(sources), _tables.key_column(targets)
        return self._handle.matrix(rows, columns, max, timeout).reshape(len(rows), len(columns))

    def vertices(self) -> Iterator[int | str]:
        return _items(self._handle.vertices())

    def edges(self) -> Iterator[tuple[int | str, int | str, float]]:
        """Each edge once, as its source, its target and its weight."""
        return _tuples(self._handle.edges())

    def bounds(self, source: Key, target: Key) -> tuple[float, float]:
        """A lower and an upper bound on the distance, without a search."""
        return self._handle.bounds(source, target)

    def neighbours(self, vertex: Key, *, incoming: bool = False) -> dict[int | str, float]:
        """Each neighbour, with the weight of its edge."""
        return self._handle.neighbours(vertex, incoming)

    def degree(self, vertex: Key, *, incoming: bool = False) -> int:
        return self._handle.degree(vertex, incoming)

    def __contains__(self, vertex: Key) -> bool:
        return self._handle.contains(vertex)

    def batch(self, *, position: int | None = None, sync: bool = True) -> Batch:
        """A batch at or below the stored `position` is skipped, so a host can resend safely."""
        return Batch(self._handle, position, sync)

    def insert(
        self, source: Key, target: Key | None = None, weight: Weight = 1, *, sync: bool = True
    ) -> None:
        """Commits one edge, or a lone vertex."""
        self.batch(sync=sync).insert(source, target, weight).commit()

    def set_weight(self, source: Key, target: Key, weight: Weight, *, sync: bool = True) -> None:
        """Gives an edge this weight, lighter or heavier, and adds it if it is absent."""
        self.batch(sync=sync).set_weight(source, target, weight).commit()

    def remove(self, source: Key, target: Key, *, sync: bool = True) -> None:
        self.batch(sync=sync).remove(source, target).commit()

    def remove_vertex(self, vertex: Key, *, sync: bool = True) -> None:
        self.batch(sync=sync).remove_vertex(vertex).commit()

    def apply(
        self,
        changes: Any,
        *,
        position: int | None = None,
        batch: int | None = None,
        sync: bool = True,
        columns: str | Sequence[str | int] | None = None,
        header: bool | None = None,
        format: str | None = None,
        prefix: str | Sequence[str] | None = None,
        where: str | Mapping[Any, object] | None = None,
        comments: str | None = None,
        missing: str | Sequence[str | int] | None = None,
        decimal: Literal["comma", "point"] | None = None,
        quotes: Literal["double", "single", "backslash"] | None = None,
        direction_columns: bool | None = None,
    ) -> dict[str, int]:
        """Commits rows of (op, source, target[, weight]) in their order, and returns their counts.

        `changes` is a file, a data frame or an iterable of rows. `op` is "insert", "remove", "set"
        or "remove-vertex". They are one commit, or one for every `batch` changes.
        Row i, from 1, has `position` + i, and is skipped if the index has reached that.
        The other options are those of `load`.
        """
        files = _inputs.as_files(changes)
        columns = _tables.column_list(columns)
        options = _inputs.reading_options(
            changes,
            columns,
            prefix,
            missing,
            directed=self._handle.directed(),
            weighted=self._handle.weighted(),
            position=position,
            batch=batch,
            sync=sync,
            header=header,
            format=format,
            comments=comments,
            decimal=decimal,
            quotes=quotes,
            direction_columns=direction_columns,
        )
        tables = _inputs.feed_tables(changes, columns) if files is None else ()
        return self._handle.apply(files or [], tables, options, _tables.conditions(changes, where))

    @property
    def position(self) -> int:
        """That of the last batch that had one, or 0."""
        return self._handle.position()

    def stats(self) -> dict[str, Any]:
        """What `rockhop stats --json` prints."""
        stats = self._handle.stats()
        return stats | {"metrics": json.loads(stats["metrics"])}

    def metrics(self) -> dict[str, Any]:
        """The times of calls, the cache, the log and upkeep. It waits for no commit."""
        return dict(json.loads(self._handle.metrics()))

    def prometheus(self, name: str = "") -> str:
        """The same in Prometheus's text format, with `name` as the label `index`."""
        return self._handle.prometheus(name)

    def counters(self) -> dict[str, int]:
        """Totals since opening, and what recovery did."""
        return self._handle.counters()

    def backup(self, path: PathLike) -> None:
        self._handle.backup(os.fspath(path))

    def checkpoint(self) -> None:
        self._handle.checkpoint()

    def rebuild(
        self,
        *,
        landmarks: int | None = None,
        select: Selection | None = None,
        core: CoreUse | None = None,
        drop_lone_vertices: bool = False,
    ) -> None:
        """Builds the index afresh from its graph, and erases removed keys. Other threads go on."""
        self._handle.rebuild(
            named_options(
                landmarks=landmarks, select=select, core=core, drop_lone_vertices=drop_lone_vertices
            )
        )

    def run_upkeep(self) -> None:
        """Returns once no checkpoint or rebuild is due or running."""
        self._handle.run_upkeep()

    def verify(self) -> None:
        """Raises CorruptionError unless every checksum and label is right."""
        self._handle.verify()

    def close(self) -> None:
        self._closed = True
        if self._unpickled:
            self._opened = None
        else:
            self._handle.close()

    def __enter__(self) -> Index:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
