"""The questions that an open index answers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import chain, starmap
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypedDict, overload
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from . import _native, _tables

if TYPE_CHECKING:
    from typing import Unpack

    from rockhop_networkx.graphs import StoredGraph

Key = SupportsIndex | str | UUID
Weight = float | Decimal | str


class Conditions(TypedDict, total=False):
    """What a route may not use. The answer is that of the graph without it. An end always stays."""

    avoid: Key | Iterable[Key] | None
    """Vertices."""
    avoid_edges: Iterable[Any] | None
    """Pairs of a source and a target, as a list, an array or a frame of two columns."""
    max_degree: int | None
    """Leaves out each vertex that has more edges."""
    keep: Callable[[Any, Any], object] | None
    """Whether a route may go from one vertex to the next. It may not call the index."""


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


def _bound(distance: Weight) -> Weight | None:
    return None if distance == math.inf else distance


def _ends(pairs: Any) -> tuple[Any, Any]:
    """The sources and the targets."""
    if hasattr(pairs, "__array__") and np.shape(pairs)[1:] == (2,):
        pairs = np.asarray(pairs)
        return _tables.key_column(pairs[:, 0]), _tables.key_column(pairs[:, 1])
    sources, targets = [], []
    for row in [pairs] if _tables.is_key(pairs) else pairs:
        ends = () if _tables.is_key(row) or isinstance(row, bytes) else tuple(row)
        if len(ends) != 2:
            raise ValueError(f"a pair is (source, target), not {row!r}")
        sources.append(ends[0])
        targets.append(ends[1])
    return sources, targets


def _conditions(given: Conditions) -> tuple[object, ...] | None:
    """As the native module takes them."""
    if not given:
        return None
    for name in given.keys() - Conditions.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    avoid, edges, degree, keep = (
        given.get("avoid"),
        given.get("avoid_edges"),
        given.get("max_degree"),
        given.get("keep"),
    )
    if keep is not None and not callable(keep):
        raise TypeError(f"keep is a function of two vertices, not {keep!r}")
    return (
        () if avoid is None else _tables.key_column(avoid),
        *_ends(() if edges is None else edges),
        None if degree is None else _count("max_degree", degree),
        keep,
    )


class Queries:
    @property
    def _handle(self) -> _native.Index:
        raise NotImplementedError

    def distance(
        self,
        source: Key,
        target: Key,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> float:
        """The length of a shortest path, or `math.inf`."""
        return self._handle.distance(source, target, (max, timeout, _conditions(conditions)))

    def distances(
        self,
        sources: Any,
        targets: Key | Iterable[Key] | None = None,
        *,
        max: Weight | None = None,
        unknown: float | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> NDArray[np.float64]:
        """Takes pairs alone, or sources and targets: as many of each, or one of either.

        A pair with an unknown vertex gets `unknown`, such as `math.nan`, if that is given.
        """
        terms = (max, timeout, _conditions(conditions))
        if targets is not None:
            ends = _tables.key_column(sources), _tables.key_column(targets)
        elif isinstance(sources, np.ndarray) and sources.shape[1:] == (2,):
            ends = _ends(sources)
        elif frame := _tables.of_frame(sources):
            return self._handle.distances_of([frame], unknown, terms)
        else:
            ends = _ends(sources)
        return self._handle.distances(*ends, unknown, terms)

    def path(
        self,
        source: Key,
        target: Key,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> list[int | str] | None:
        """One shortest path, from source to target, or None."""
        return self._handle.path(source, target, (max, timeout, _conditions(conditions))) or None

    def path_edges(
        self,
        source: Key,
        target: Key,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> list[tuple[int | str, int | str, float]]:
        """The edges of one shortest path, each with its weight. Empty if there is no path."""
        columns = self._handle.path_edges(source, target, (max, timeout, _conditions(conditions)))
        return list(zip(*columns, strict=True))

    def cycle(
        self,
        vertex: Key,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> list[int | str] | None:
        """A shortest cycle from `vertex` back to it, or None. It uses no edge twice."""
        return self._handle.cycle(vertex, (max, timeout, _conditions(conditions))) or None

    def paths(
        self,
        source: Key,
        target: Key,
        *,
        limit: int | None = None,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Iterator[list[int | str]]:
        """Every shortest path. A path repeats no vertex."""
        return _items(
            self._handle.paths(
                source, target, _limit(limit), (max, timeout, _conditions(conditions))
            )
        )

    def k_paths(
        self,
        source: Key,
        target: Key,
        k: int | None = None,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Iterator[tuple[float, list[int | str]]]:
        """The `k` shortest paths that repeat no vertex, with their lengths, shortest first.

        They are found as they are read, so `k` may be left out.
        """
        count = None if k is None else _count("k", k)
        return _tuples(
            self._handle.k_paths(source, target, count, (max, timeout, _conditions(conditions)))
        )

    def count_paths(
        self,
        source: Key,
        target: Key,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> int:
        """The number of shortest paths. Raises OverflowError from 2**64 on, or if it is too hard to find."""
        return self._handle.count_paths(source, target, (max, timeout, _conditions(conditions)))

    def within(
        self,
        vertex: Key,
        distance: Weight,
        *,
        limit: int | None = None,
        incoming: bool = False,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Iterator[tuple[int | str, float]]:
        """Each vertex that is no farther, with its distance, nearest first, from `vertex` on."""
        terms = (_bound(distance), timeout, _conditions(conditions))
        return _tuples(self._handle.within(vertex, _limit(limit), incoming, terms))

    def within_any(
        self,
        sources: Iterable[Key],
        distance: Weight = math.inf,
        *,
        limit: int | None = None,
        incoming: bool = False,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Iterator[tuple[int | str, float, int | str]]:
        """Each vertex that is no farther from its nearest source, with its distance and that source."""
        terms = (_bound(distance), timeout, _conditions(conditions))
        return _tuples(
            self._handle.within_any(_tables.key_column(sources), _limit(limit), incoming, terms)
        )

    def tree(
        self,
        sources: Key | Iterable[Key],
        distance: Weight = math.inf,
        *,
        limit: int | None = None,
        incoming: bool = False,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Iterator[tuple[int | str, float, int | str]]:
        """As `within_any`, with the vertex before each on a shortest path in place of its source."""
        terms = (_bound(distance), timeout, _conditions(conditions))
        return _tuples(
            self._handle.tree(_tables.key_column(sources), _limit(limit), incoming, terms)
        )

    def nearest(
        self,
        source: Key,
        targets: Iterable[Key],
        k: int,
        *,
        max: Weight | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> list[tuple[int | str, float]]:
        """The `k` nearest targets that can be reached, with their distances, nearest first."""
        terms = (max, timeout, _conditions(conditions))
        columns = self._handle.nearest(source, _tables.key_column(targets), _count("k", k), terms)
        return list(zip(*columns, strict=True))

    def matrix(
        self,
        sources: Iterable[Key],
        targets: Iterable[Key],
        *,
        max: Weight | None = None,
        unknown: float | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> NDArray[np.float64]:
        """A row of distances for each source, with a column for each target. `unknown` is as in `distances`."""
        rows, columns = _tables.key_column(sources), _tables.key_column(targets)
        cells = self._handle.matrix(rows, columns, unknown, (max, timeout, _conditions(conditions)))
        return cells.reshape(len(rows), len(columns))

    def vertices(self) -> Iterator[int | str]:
        """Each vertex, in no order."""
        return _items(self._handle.vertices())

    @overload
    def edges(
        self, *, data: Literal[False] = False
    ) -> Iterator[tuple[int | str, int | str, float]]: ...
    @overload
    def edges(
        self, *, data: Literal[True]
    ) -> Iterator[tuple[int | str, int | str, dict[str, float]]]: ...
    def edges(self, *, data: bool = False) -> Iterator[tuple[int | str, int | str, Any]]:
        """Each edge once, as its source, its target and its weight.

        With `data`, the weight is in a dictionary, as NetworkX's graphs take it.
        """
        edges = _tuples(self._handle.edges())
        return ((u, v, {"weight": weight}) for u, v, weight in edges) if data else edges

    def bounds(self, source: Key, target: Key) -> tuple[float, float]:
        """A lower and an upper bound on the distance, without a search."""
        return self._handle.bounds(source, target)

    def neighbours(self, vertex: Key, *, incoming: bool = False) -> dict[int | str, float]:
        """Each neighbour, with the weight of its edge."""
        return self._handle.neighbours(vertex, incoming)

    def degree(self, vertex: Key, *, incoming: bool = False) -> int:
        """The number of its edges."""
        return self._handle.degree(vertex, incoming)

    def __contains__(self, vertex: Key) -> bool:
        return self._handle.contains(vertex)

    @property
    def graph(self) -> StoredGraph:
        """This index as a graph for NetworkX's shortest-path functions. It copies nothing."""
        from rockhop_networkx.graphs import StoredGraph

        return StoredGraph(self)

    def to_networkx(self, vertices: Iterable[Key] | None = None) -> Any:
        """A copy as a Graph or a DiGraph of NetworkX: all of it, or these vertices and the edges among them."""
        return self.graph.to_networkx(None if vertices is None else _tables.key_column(vertices))
