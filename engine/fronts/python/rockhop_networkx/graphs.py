"""The backend's two kinds of graph: a stored index, and a graph of NetworkX that was converted."""

from __future__ import annotations

import os
import shutil
import tempfile
import weakref
from collections.abc import Hashable, Iterable, Iterator
from numbers import Integral
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

import rockhop

from .routes import Node, Routes

if TYPE_CHECKING:
    from rockhop._queries import Queries

_HEAVIEST = 10**9
_LONGEST = 4 * 10**12
_PLACES = 6
_MANY_ROWS = 100


def exact_weights(graph: Any, name: Hashable) -> NDArray[Any]:
    """In the order of the edges. Raises NotImplementedError unless an index holds them exactly."""
    values = [data.get(name, 1) for _, _, data in graph.edges(data=True)]
    kinds = set(map(type, values))
    if not all(issubclass(kind, Integral | float) for kind in kinds):
        raise NotImplementedError("a weight is neither an int nor a float")
    if not all(0 <= value <= _HEAVIEST for value in values):
        raise NotImplementedError(f"a weight is not between 0 and {_HEAVIEST}")
    whole = all(issubclass(kind, Integral) for kind in kinds)
    weights = np.array(values, dtype=np.int64 if whole else np.float64)
    if not np.array_equal(weights.round(_PLACES), weights):
        raise NotImplementedError("a weight needs more than six decimal places")
    if min(weights.sum(), len(graph) * weights.max(initial=0)) > _LONGEST:
        raise NotImplementedError(f"a path may be longer than {_LONGEST}")
    return weights


class StoredGraph:
    """An open index, as it is at each call. The edges of a weighted one have the attribute "weight"."""

    __networkx_backend__ = "rockhop"

    def __init__(self, index: Queries) -> None:
        self._index = index

    def is_directed(self) -> bool:
        return self._index._handle.directed()

    def is_multigraph(self) -> bool:
        return False

    def __contains__(self, node: Node) -> bool:
        try:
            return node in self._index
        except TypeError:
            return False

    def __iter__(self) -> Iterator[Node]:
        return self._index.vertices()

    def __len__(self) -> int:
        return int(self._index._handle.stats()["vertices"])

    def connections(self) -> Routes:
        """With whichever weights it has at hand."""
        return Routes(self._index)

    def check_weight(self, weight: Hashable) -> bool | str:
        """True, or why it cannot answer. An edge that lacks an attribute counts as 1."""
        has_it = weight == "weight" or not self._index._handle.weighted()
        return has_it or 'a weighted index answers only for weight="weight"'

    def routes(self, _weight: Hashable) -> Routes:
        return self.connections()

    def to_networkx(self, vertices: Iterable[Any] | None = None) -> Any:
        graph = nx.DiGraph() if self.is_directed() else nx.Graph()
        if vertices is None:
            graph.add_nodes_from(self)
            edges: Iterable[tuple[Node, Node, float]] = self._index.edges()
        else:
            # The index spells each key, and raises KeyError for one that it lacks.
            rows = self._index.within_any(list(vertices), 0)
            graph.add_nodes_from(key for key, _, source in rows if key == source)
            lists = [(u, self._index.neighbours(u)) for u in graph]
            edges = [
                (u, v, weight) for u, heads in lists for v, weight in heads.items() if v in graph
            ]
        if self._index._handle.weighted():
            graph.add_weighted_edges_from(edges)
        else:
            graph.add_edges_from((u, v) for u, v, _ in edges)
        return graph


def _discard(index: rockhop.Index, folder: str, maker: int) -> None:
    index.close()
    if os.getpid() == maker:
        shutil.rmtree(folder, ignore_errors=True)


class ConvertedGraph:
    """A copy of the edges. It builds an index in a temporary folder for each weight that is asked for."""

    __networkx_backend__ = "rockhop"

    def __init__(self, graph: Any, weights: Iterable[Hashable]) -> None:
        self._directed, self._multigraph = graph.is_directed(), graph.is_multigraph()
        self._weights = {name: exact_weights(graph, name) for name in weights}
        self._nodes = list(graph)
        self._numbers = {node: number for number, node in enumerate(self._nodes)}
        ends = (self._numbers[end] for edge in graph.edges() for end in edge)
        self._edges = np.fromiter(ends, dtype=np.int64).reshape(-1, 2)
        self._routes: dict[Hashable, Routes] = {}

    def __getstate__(self) -> dict[str, Any]:
        """It lies in its graph's cache, and is pickled and copied with that."""
        return self.__dict__ | {"_routes": {}}

    def is_directed(self) -> bool:
        return bool(self._directed)

    def is_multigraph(self) -> bool:
        return bool(self._multigraph)

    def __contains__(self, node: Node) -> bool:
        try:
            return node in self._numbers
        except TypeError:
            return False

    def __iter__(self) -> Iterator[Node]:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)

    def connections(self) -> Routes:
        """With whichever weights it has at hand."""
        return self.routes(next(iter(self._routes), None))

    def routes(self, weight: Hashable) -> Routes:
        if weight is not None and weight not in self._weights:
            raise NotImplementedError(f"the graph was converted without the attribute {weight!r}")
        if weight not in self._routes:
            self._routes[weight] = self._build(self._weights.get(weight))
        return self._routes[weight]

    def to_networkx(self) -> Any:
        kinds = [[nx.Graph, nx.DiGraph], [nx.MultiGraph, nx.MultiDiGraph]]
        graph = kinds[self.is_multigraph()][self.is_directed()]()
        graph.add_nodes_from(self._nodes)
        for row, (u, v) in enumerate(self._edges.tolist()):
            data = {name: weights[row].item() for name, weights in self._weights.items()}
            graph.add_edges_from([(self._nodes[u], self._nodes[v], data)])
        return graph

    def _build(self, weights: NDArray[Any] | None) -> Routes:
        folder = tempfile.mkdtemp(prefix="rockhop-networkx-")
        path = os.path.join(folder, "index")
        weighted = weights is not None and not np.all(weights == 1)
        try:
            rockhop.load(
                path,
                _table(self._edges, weights if weighted else None),
                directed=self.is_directed(),
                weighted=weighted,
                columns=[1, 2, 3] if weighted else [1, 2],
                vertices=np.arange(len(self._nodes)),
            )
            index = rockhop.open(path, read_only=True)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        whole = weights is None or weights.dtype.kind == "i"
        routes = Routes(
            index, self._numbers.__getitem__, self._nodes.__getitem__, int if whole else float
        )
        weakref.finalize(self, _discard, index, folder, os.getpid())
        return routes


def _table(edges: NDArray[np.int64], weights: NDArray[Any] | None) -> Any:
    """An array with a few rows could also be read by its columns, so those are given as tuples."""
    table = edges if weights is None else np.column_stack([edges, weights])
    if len(table) >= _MANY_ROWS:
        return table
    return [(int(row[0]), int(row[1]), *row[2:]) for row in table.tolist()]


Graph = StoredGraph | ConvertedGraph
