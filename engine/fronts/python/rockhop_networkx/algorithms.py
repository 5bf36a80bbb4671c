"""NetworkX's functions, with its arguments, results and exceptions.

Where several paths are equally short, they may choose another than NetworkX does.
"""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any

import networkx as nx

from .graphs import Graph
from .routes import Lengths, Node, Path

Cutoff = float | None
Paths = dict[Node, Path]


def _require(G: Graph, node: Node, message: str) -> None:
    if node not in G:
        raise nx.NodeNotFound(message.format(node))


def _require_ends(G: Graph, source: Node, target: Node) -> None:
    _require(G, source, "Source {} is not in G")
    _require(G, target, "Target {} is not in G")


def _require_sources(G: Graph, sources: Collection[Node]) -> None:
    if not sources:
        raise ValueError("sources must not be empty")
    for source in sources:
        _require(G, source, "Node {} not found in graph")


def _check_method(method: str) -> None:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")


def _no_path(source: Node, target: Node) -> Exception:
    error: Exception = nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return error


def _levels(cutoff: Cutoff) -> Cutoff:
    """A BFS goes on while its depth is below the cutoff."""
    return cutoff if cutoff is None or math.isinf(cutoff) else math.ceil(cutoff)


def _or_raise(paths: Iterable[Path], error: Exception) -> Iterator[Path]:
    path = None
    for path in paths:
        yield path
    if path is None:
        raise error


def has_path(G: Graph, source: Node, target: Node) -> bool:
    _require_ends(G, source, target)
    return G.connections().length(source, target) is not None


def shortest_path(
    G: Graph,
    source: Node = None,
    target: Node = None,
    weight: Hashable = None,
    method: str = "dijkstra",
) -> Any:
    _check_method(method)
    if source is None and target is None:
        return all_pairs_dijkstra_path(G, weight=weight)
    if source is None or target is None:
        end = target if source is None else source
        _require(G, end, "Source {} not in G" if weight is None else "Node {} not found in graph")
        return G.routes(weight).tree([end], None, incoming=source is None)[1]
    _require_ends(G, source, target)
    path = G.routes(weight).path(source, target)
    if path is None:
        raise _no_path(source, target)
    return path


def shortest_path_length(
    G: Graph,
    source: Node = None,
    target: Node = None,
    weight: Hashable = None,
    method: str = "dijkstra",
) -> Any:
    _check_method(method)
    if source is None and target is None:
        return all_pairs_dijkstra_path_length(G, weight=weight)
    if source is None or target is None:
        end = target if source is None else source
        _require(
            G, end, "Source {} is not in G" if weight is None else "Node {} not found in graph"
        )
        return G.routes(weight).lengths([end], None, incoming=source is None)
    if weight is not None:
        return dijkstra_path_length(G, source, target, weight)
    _require_ends(G, source, target)
    length = G.routes(None).length(source, target)
    if length is None:
        raise _no_path(source, target)
    return length


def all_shortest_paths(
    G: Graph, source: Node, target: Node, weight: Hashable = None, method: str = "dijkstra"
) -> Iterator[Path]:
    if weight is not None:
        _check_method(method)
    _require(
        G, source, "Source {} not in G" if weight is None else "Node {} is not found in the graph"
    )
    paths = G.routes(weight).shortest_paths(source, target) if target in G else ()
    return _or_raise(
        paths, nx.NetworkXNoPath(f"Target {target} cannot be reached from given sources")
    )


def shortest_simple_paths(
    G: Graph, source: Node, target: Node, weight: Hashable = None
) -> Iterator[Path]:
    _require(G, source, "source node {} not in graph")
    _require(G, target, "target node {} not in graph")
    yield from _or_raise(G.routes(weight).simple_paths(source, target), _no_path(source, target))


def bidirectional_shortest_path(G: Graph, source: Node, target: Node) -> Any:
    _require_ends(G, source, target)
    return shortest_path(G, source, target)


def bidirectional_dijkstra(
    G: Graph, source: Node, target: Node, weight: Hashable = "weight"
) -> tuple[float, Path]:
    _require_ends(G, source, target)
    route = G.routes(weight).route([source], target, None)
    if route is None:
        raise _no_path(source, target)
    return route


def dijkstra_path(G: Graph, source: Node, target: Node, weight: Hashable = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[1]


def dijkstra_path_length(
    G: Graph, source: Node, target: Node, weight: Hashable = "weight"
) -> float:
    _require(G, source, "Node {} not found in graph")
    length = G.routes(weight).length(source, target) if target in G else None
    if length is None:
        raise nx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return length


def multi_source_dijkstra(
    G: Graph,
    sources: Collection[Node],
    target: Node = None,
    cutoff: Cutoff = None,
    weight: Hashable = "weight",
) -> Any:
    _require_sources(G, sources)
    if target in sources:
        return 0, [target]
    if target is None:
        return G.routes(weight).tree(sources, cutoff)
    route = G.routes(weight).route(sources, target, cutoff) if target in G else None
    if route is None:
        raise nx.NetworkXNoPath(f"No path to {target}.")
    return route


def multi_source_dijkstra_path(
    G: Graph, sources: Collection[Node], cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Any:
    return multi_source_dijkstra(G, sources, cutoff=cutoff, weight=weight)[1]


def multi_source_dijkstra_path_length(
    G: Graph, sources: Collection[Node], cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Lengths:
    _require_sources(G, sources)
    return G.routes(weight).lengths(sources, cutoff)


def single_source_dijkstra(
    G: Graph, source: Node, target: Node = None, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Any:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


def single_source_dijkstra_path(
    G: Graph, source: Node, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Any:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


def single_source_dijkstra_path_length(
    G: Graph, source: Node, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Lengths:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


def single_source_shortest_path(G: Graph, source: Node, cutoff: Cutoff = None) -> Paths:
    _require(G, source, "Source {} not in G")
    return G.routes(None).tree([source], _levels(cutoff))[1]


def single_source_shortest_path_length(G: Graph, source: Node, cutoff: Cutoff = None) -> Lengths:
    _require(G, source, "Source {} is not in G")
    return G.routes(None).lengths([source], _levels(cutoff))


def single_target_shortest_path(G: Graph, target: Node, cutoff: Cutoff = None) -> Paths:
    _require(G, target, "Target {} not in G")
    return G.routes(None).tree([target], _levels(cutoff), incoming=True)[1]


def single_target_shortest_path_length(G: Graph, target: Node, cutoff: Cutoff = None) -> Lengths:
    _require(G, target, "Target {} is not in G")
    return G.routes(None).lengths([target], _levels(cutoff), incoming=True)


def all_pairs_dijkstra(
    G: Graph, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Iterator[tuple[Node, Any]]:
    return ((node, single_source_dijkstra(G, node, None, cutoff, weight)) for node in G)


def all_pairs_dijkstra_path(
    G: Graph, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Iterator[tuple[Node, Paths]]:
    return ((node, single_source_dijkstra_path(G, node, cutoff, weight)) for node in G)


def all_pairs_dijkstra_path_length(
    G: Graph, cutoff: Cutoff = None, weight: Hashable = "weight"
) -> Iterator[tuple[Node, Lengths]]:
    return ((node, single_source_dijkstra_path_length(G, node, cutoff, weight)) for node in G)


def all_pairs_shortest_path(G: Graph, cutoff: Cutoff = None) -> Iterator[tuple[Node, Paths]]:
    return all_pairs_dijkstra_path(G, _levels(cutoff), None)


def all_pairs_shortest_path_length(
    G: Graph, cutoff: Cutoff = None
) -> Iterator[tuple[Node, Lengths]]:
    return all_pairs_dijkstra_path_length(G, _levels(cutoff), None)
