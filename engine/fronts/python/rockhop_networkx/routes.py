"""One index, asked in the nodes and the lengths of a NetworkX graph."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rockhop._queries import Queries

Node = Any
Path = list[Node]
Lengths = dict[Node, float]

_FARTHER_THAN_ANY = 10**13
_SIXTH_PLACE = Decimal("0.000001")


def _same(value: Any) -> Any:
    return value


def _bound(cutoff: float | None) -> float | Decimal:
    """The index would round it to the nearest millionth, which may lie beyond it."""
    if cutoff is None or cutoff >= _FARTHER_THAN_ANY:
        return math.inf
    return Decimal(str(cutoff)).quantize(_SIXTH_PLACE, ROUND_FLOOR)


@dataclass
class Routes:
    """Its calls require that their nodes are in the graph."""

    index: Queries
    key_of: Callable[[Node], Any] = _same
    node_of: Callable[[Any], Node] = _same
    length_of: Callable[[float], float] = _same

    def length(self, source: Node, target: Node) -> float | None:
        distance = self.index.distance(self.key_of(source), self.key_of(target))
        return None if distance == math.inf else self.length_of(distance)

    def path(self, source: Node, target: Node) -> Path | None:
        keys = self.index.path(self.key_of(source), self.key_of(target))
        return None if keys is None else self._nodes(keys)

    def route(
        self, sources: Collection[Node], target: Node, cutoff: float | None
    ) -> tuple[float, Path] | None:
        """The length and the path from the nearest source."""
        if cutoff is not None and cutoff < 0:
            return None
        keys, end = self._keys(sources), self.key_of(target)
        start = keys[0] if len(keys) == 1 else keys[self.index.distances(keys, [end]).argmin()]
        bound = _bound(cutoff)
        for length, path in self.index.k_paths(
            start, end, 1, max=None if bound == math.inf else bound
        ):
            return self.length_of(length), self._nodes(path)
        return None

    def shortest_paths(self, source: Node, target: Node) -> Iterator[Path]:
        return map(self._nodes, self.index.paths(self.key_of(source), self.key_of(target)))

    def simple_paths(self, source: Node, target: Node) -> Iterator[Path]:
        paths = self.index.k_paths(self.key_of(source), self.key_of(target))
        return (self._nodes(keys) for _, keys in paths)

    def lengths(
        self, sources: Collection[Node], cutoff: float | None, incoming: bool = False
    ) -> Lengths:
        if cutoff is not None and cutoff < 0:
            return dict.fromkeys(sources, 0)
        node_of, length_of, keys = self.node_of, self.length_of, self._keys(sources)
        if len(keys) == 1:
            ball = self.index.within(keys[0], _bound(cutoff), incoming=incoming)
            return {node_of(key): length_of(distance) for key, distance in ball}
        rows = self.index.within_any(keys, _bound(cutoff), incoming=incoming)
        return {node_of(key): length_of(distance) for key, distance, _ in rows}

    def tree(
        self, sources: Collection[Node], cutoff: float | None, incoming: bool = False
    ) -> tuple[Lengths, dict[Node, Path]]:
        """With `incoming`, the paths lead to the sources."""
        lengths: Lengths = dict.fromkeys(sources, 0)
        paths = {source: [source] for source in sources}
        if cutoff is not None and cutoff < 0:
            return lengths, paths
        for key, distance, parent in self.index.tree(
            self._keys(sources), _bound(cutoff), incoming=incoming
        ):
            node = self.node_of(key)
            before = [] if key == parent else paths[self.node_of(parent)]
            lengths[node] = self.length_of(distance)
            paths[node] = [node, *before] if incoming else [*before, node]
        return lengths, paths

    def _keys(self, nodes: Iterable[Node]) -> list[Any]:
        return [self.key_of(node) for node in nodes]

    def _nodes(self, keys: Iterable[Any]) -> Path:
        return [self.node_of(key) for key in keys]
