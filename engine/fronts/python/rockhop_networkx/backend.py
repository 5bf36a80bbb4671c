"""What NetworkX's dispatcher calls."""

import functools
import inspect
import math
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

import networkx as nx

from . import FUNCTIONS, algorithms
from .graphs import ConvertedGraph, StoredGraph, exact_weights

# On a smaller graph, NetworkX answers hundreds of calls in the time that a conversion takes.
_LEAST_NODES = 1000


def __getattr__(name: str) -> Any:
    if name not in FUNCTIONS:
        raise AttributeError(name)
    return getattr(algorithms, name)


def convert_from_nx(
    graph: Any, edge_attrs: Mapping[Hashable, object] | None = None, **_: object
) -> ConvertedGraph:
    return ConvertedGraph(graph, edge_attrs or ())


def convert_to_nx(value: Any, **_: object) -> Any:
    return value.to_networkx() if isinstance(value, StoredGraph | ConvertedGraph) else value


@functools.cache
def _parameters(name: str) -> dict[str, Any]:
    """With their defaults."""
    parameters = inspect.signature(getattr(algorithms, name)).parameters
    return {parameter: details.default for parameter, details in parameters.items()}


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    defaults = _parameters(name)
    return defaults | dict(zip(defaults, args, strict=False)) | dict(kwargs)


def _check_weights(graph: Any, weight: Hashable) -> bool | str:
    """It reads every edge, so the verdict stays in the graph's cache, which a change clears."""
    cache = getattr(graph, "__networkx_cache__", None)
    if cache is None or not nx.config.cache_converted_graphs:
        cache = {}
    verdicts: dict[Hashable, bool | str] = cache.setdefault("rockhop_weights", {})
    if weight not in verdicts:
        try:
            exact_weights(graph, weight)
            verdicts[weight] = True
        except NotImplementedError as reason:
            verdicts[weight] = str(reason)
    return verdicts[weight]


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or why the answer might not be NetworkX's."""
    given = _arguments(name, args, kwargs)
    graph, weight, cutoff = given["G"], given.get("weight"), given.get("cutoff")
    if callable(weight):
        return "the weight is a function"
    if weight is not None and given.get("method") == "bellman-ford":
        return "it has only Dijkstra's method"
    if cutoff is not None and (not isinstance(cutoff, Integral | float) or math.isnan(cutoff)):
        return "the cutoff is neither an int nor a float"
    if isinstance(graph, StoredGraph):
        return name == "has_path" or graph.check_weight(weight)
    return weight is None or isinstance(graph, ConvertedGraph) or _check_weights(graph, weight)


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """It is asked only where the call has not named the backend."""
    return len(_arguments(name, args, kwargs)["G"]) >= _LEAST_NODES or "the graph is small"
