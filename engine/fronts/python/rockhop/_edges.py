"""Turns the graphs that Python programs hold into tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from . import _tables
from ._errors import note
from ._tables import LONGEST_ROW, Table

_SAMPLE_ROWS = 200


@dataclass
class Request:
    """The options of a load that say how to take a graph apart."""

    weighted: bool
    directed: bool
    columns: Sequence[str | int] | None
    where: Sequence[str]  # The columns that it tests.
    prefix: Sequence[str]

    @property
    def attributes(self) -> list[str]:
        """Those of a graph's edges that are read: the weight, if it is, and then the tested ones."""
        weight = str(self.columns[-1]) if self.columns else "weight"
        return [weight] * self.weighted + list(self.where)

    def lone(self, keys: Any, side: int | None = None) -> Iterator[Table]:
        """Vertices that may have no edge. Those of no side are left out if sides differ."""
        before = set(self.prefix if side is None else self.prefix[side : side + 1])
        if not any(before):
            yield _tables.of_vertices(keys)
        elif len(before) == 1:
            text = before.pop()
            yield _tables.of_vertices([f"{text}{key}" for key in keys])


def is_networkx(edges: object) -> bool:
    return hasattr(edges, "is_directed") and hasattr(edges, "adj")


def is_igraph(edges: object) -> bool:
    return hasattr(edges, "get_edgelist") and hasattr(edges, "vs")


def is_directed(edges: Any) -> bool:
    return (is_networkx(edges) or is_igraph(edges)) and bool(edges.is_directed())


def _of_attributes(rows: Iterable[Any], request: Request, *, two_way: bool = False) -> Table:
    """From rows of two ends and a dictionary."""
    wanted = request.attributes
    return _tables.of_rows(
        ((u, v, *map(data.get, wanted)) for u, v, data in rows),
        2 + len(wanted),
        name="the graph",
        names=_names(request),
        key_columns=2,
        two_way=two_way,
        optional_weights=True,
    )


def _names(request: Request) -> list[str]:
    return ["source", "target", *["weight"] * request.weighted, *request.where]


def _networkx(graph: Any, request: Request) -> Iterator[Table]:
    yield from request.lone(list(graph.nodes))
    yield _of_attributes(graph.edges(data=True), request, two_way=not graph.is_directed())


def _igraph(graph: Any, request: Request) -> Iterator[Table]:
    named = "name" in graph.vs.attributes()
    keys = np.array(graph.vs["name"], dtype=object) if named else np.arange(graph.vcount())
    if len(set(keys.tolist())) < len(keys):
        raise ValueError(
            'two vertices have the same name; del graph.vs["name"] to use their numbers'
        )
    yield from request.lone(keys)
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    values = [
        np.array(
            graph.es[name] if name in graph.es.attributes() else [None] * len(ends), dtype=object
        )
        for name in request.attributes
    ]
    yield _tables.of_columns(
        [keys[ends[:, 0]], keys[ends[:, 1]], *values],
        _names(request),
        name="the graph",
        key_columns=2,
        two_way=not graph.is_directed(),
        optional_weights=True,
    )


def _sparse(matrix: Any, request: Request) -> Iterator[Table]:
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not request.prefix):
        raise ValueError(
            f"a matrix of shape {matrix.shape} is not square; if its rows and columns are two kinds "
            'of vertex, give prefix=("r", "c")'
        )
    summed = matrix.tocsr(copy=True)
    summed.sum_duplicates()
    if not summed.data.all():
        note("the matrix stores zeros, which were read as edges; eliminate_zeros() removes them")
    if not request.directed and not request.prefix and (summed != summed.T).nnz > 0:
        note(
            "the matrix is not symmetric, and was read both ways; directed=True keeps its direction"
        )
    for side, size in enumerate(matrix.shape):
        yield from request.lone(np.arange(size), side)
    cells = summed.tocoo()
    columns = [cells.row, cells.col, *[cells.data] * request.weighted]
    yield _tables.of_columns(columns, name="the matrix", key_columns=2)


def _edge_view(view: Any) -> Any:
    """NetworkX's `graph.edges` has weights that it does not show, and may show keys instead."""
    kind = type(view).__name__
    if kind.endswith("EdgeView"):
        return view(data=True)
    if kind.endswith("MultiEdgeDataView") and view.keys:
        return ((u, v, *data) for u, v, _, *data in view)
    return view


def _checked(rows: Iterable[Any]) -> Iterator[Any]:
    for row in rows:
        if isinstance(row, str | bytes | Mapping) or len(row) < 2:
            raise ValueError(
                f"an edge is (source, target) or (source, target, weight), not {row!r}"
            )
        yield row


def _weight_of(row: Any, name: str) -> object:
    if len(row) > 2 and isinstance(row[-1], dict):  # A multigraph's key comes before it.
        return row[-1].get(name)
    if len(row) > 2 and row[2] is None:
        raise ValueError(f"the weight of {row!r} is missing")
    return row[2] if len(row) > 2 else 1


def _are_edge_keys(rows: Sequence[Any]) -> bool:
    """A multigraph numbers the edges between two vertices from 0."""
    seen: dict[tuple[str, str], int] = {}
    for row in rows:
        pair = (str(row[0]), str(row[1]))
        if len(row) != LONGEST_ROW or type(row[2]) is not int or row[2] != seen.get(pair, 0):
            return False
        seen[pair] = row[2] + 1
    return bool(rows)


def _of_records(first: Any, rows: Iterable[Any]) -> Table | None:
    """From items that name their columns: batches, named tuples or dictionaries."""
    if _tables.is_arrow(first):
        return _tables.of_arrow(rows)
    if hasattr(first, "_fields"):
        return _tables.of_rows(rows, len(first), names=list(first._fields))
    if isinstance(first, Mapping):
        values = ([row.get(name) for name in first] for row in rows)
        return _tables.of_rows(values, len(first), names=[str(name) for name in first])
    return None


def _of_parallel_arrays(items: Sequence[Any]) -> Table | None:
    """From (sources, targets), as DGL and np.nonzero give them."""
    if not 2 <= len(items) <= LONGEST_ROW < len(items[0]):
        return None
    if isinstance(items[0], list):
        note("each list was read as one edge; if they are sources and targets, pass zip(*lists)")
    if not hasattr(items[0], "__array__") or isinstance(items[0], np.void):
        return None
    note(f"the {len(items)} arrays were read as columns, with the sources first")
    return _tables.of_columns([np.asanyarray(column) for column in items], key_columns=2)


def _of_tuples(sample: Sequence[Any], rows: Iterable[Any], request: Request) -> Table:
    fields: dict[str, Any] = {"name": "the edges", "key_columns": 2}
    if request.weighted:
        if _are_edge_keys(sample):
            note("the weights look like a multigraph's edge keys; pass the graph itself")
        name = request.attributes[0]
        weighted = ((row[0], row[1], _weight_of(row, name)) for row in rows)
        return _tables.of_rows(weighted, LONGEST_ROW, optional_weights=True, **fields)
    if sample and all(len(row) == LONGEST_ROW and isinstance(row[2], str) for row in sample):
        # They may be triples, with a relation in the middle.
        padded = ((*row, None)[:LONGEST_ROW] for row in rows)
        return _tables.of_rows(padded, LONGEST_ROW, name="the edges")
    return _tables.of_rows(((row[0], row[1]) for row in rows), 2, **fields)


def _of_iterable(edges: Iterable[Any], request: Request) -> Table:
    iterator = iter(edges)
    sample = list(islice(iterator, 1))
    if sample and (table := _of_records(sample[0], chain(sample, iterator))):
        return table
    sample = list(_checked(chain(sample, islice(iterator, _SAMPLE_ROWS))))
    return _of_parallel_arrays(sample) or _of_tuples(
        sample, chain(sample, _checked(iterator)), request
    )


def _weighted_pairs(weights: Mapping[Any, Any]) -> Iterator[Any]:
    for pair, weight in weights.items():
        if not isinstance(pair, tuple):
            raise ValueError(
                f"a mapping leads from (source, target) to a weight, not from {pair!r}"
            )
        yield *pair[:2], weight


def tables(edges: Any, request: Request) -> Iterator[Table]:
    """The graph's lone vertices, if it has any, and then its edges."""
    if is_networkx(edges):
        yield from _networkx(edges, request)
    elif is_igraph(edges):
        yield from _igraph(edges, request)
    elif hasattr(edges, "tocsr"):
        yield from _sparse(edges, request)
    elif type(edges).__module__.startswith("networkx"):
        yield _of_iterable(_edge_view(edges), request)
    elif isinstance(edges, Mapping):
        yield _of_iterable(_weighted_pairs(edges), request)
    else:
        frame = _tables.of_frame(edges, weighted=request.weighted, chosen=request.columns or ())
        yield frame or _of_iterable(edges, request)
