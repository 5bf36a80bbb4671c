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
    columns: Sequence[str | int]
    where: Sequence[str]  # The columns that it tests.
    prefix: Sequence[str]

    @property
    def attributes(self) -> list[str]:
        """Those of a graph's edges that are read: the weight, if it is, and then the tested ones."""
        weight = str(self.columns[-1]) if self.columns else "weight"
        return [weight] * self.weighted + list(self.where)

    @property
    def by_position(self) -> bool:
        """Whether it picks or tests columns by their numbers, as in any table."""
        numbered = [str(column).isdecimal() for column in self.columns]
        picks = len(numbered) > 1 and all(numbered)
        return picks or (not self.columns and any(map(str.isdecimal, self.where)))

    def prefix_of(self, side: int | None = None) -> str | None:
        """None if that is not known: the sides differ, and the vertex may be of either."""
        prefixes = set(self.prefix if side is None else self.prefix[side : side + 1]) or {""}
        return prefixes.pop() if len(prefixes) == 1 else None

    def lone(self, keys: Any) -> Iterator[Table]:
        """Vertices that may have no edge."""
        before = self.prefix_of()
        if before is not None:
            yield _tables.of_vertices([f"{before}{key}" for key in keys] if before else keys)

    def ignore_columns(self, why: str) -> None:
        if self.columns:
            note(f"columns={list(self.columns)} was ignored: {why}")

    def check_weight_attribute(self, known: Iterable[object]) -> None:
        """`known` are the attributes of a graph's edges, of which it has some."""
        if not self.weighted:
            self.ignore_columns("it names a graph's weight, which only weighted=True reads")
        elif self.columns and self.attributes[0] not in known:
            raise ValueError(
                f"no edge has the attribute {self.attributes[0]!r}, which columns= names as the "
                f"weight; they have {sorted(map(str, known))}"
            )
        elif len(self.columns) > 1 and list(self.columns[:2]) != ["source", "target"]:
            note(f"a graph has its own ends; of columns=, only {self.attributes[0]!r} was used")


def is_networkx(edges: object) -> bool:
    return hasattr(edges, "is_directed") and hasattr(edges, "adj")


def is_igraph(edges: object) -> bool:
    return hasattr(edges, "get_edgelist") and hasattr(edges, "vs")


def is_directed(edges: Any) -> bool:
    return (is_networkx(edges) or is_igraph(edges)) and bool(edges.is_directed())


def _of_attributes(rows: Iterable[Any], request: Request, *, two_way: bool = False) -> Table:
    """From rows of two ends and a dictionary."""
    wanted = request.attributes

    def values() -> Iterator[Any]:
        known: set[object] = set()
        any_edge = False
        for row in rows:
            data = row[-1]  # A multigraph's key may come before it.
            any_edge = True
            if request.columns:
                known.update(data)
            yield row[0], row[1], *map(data.get, wanted)
        if any_edge:
            request.check_weight_attribute(known)

    return _tables.of_rows(
        values(),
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
    if len(ends) > 0:
        request.check_weight_attribute(graph.es.attributes())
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
    request.ignore_columns("a matrix has only its cells")
    for side, size in enumerate(matrix.shape):
        yield _tables.of_range(size, request.prefix_of(side) or "")
    summed = matrix.tocsr(copy=True)
    summed.sum_duplicates()
    if not summed.data.all():
        note("the matrix stores zeros, which were read as edges; eliminate_zeros() removes them")
    if not request.directed and not request.prefix and (summed != summed.T).nnz > 0:
        note(
            "the matrix is not symmetric, and was read both ways; directed=True keeps its direction"
        )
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


def _with_data(row: Any, request: Request) -> tuple[Any, Any, dict[str, object]]:
    """A plain tuple among those that have attributes."""
    return (
        row[0],
        row[1],
        {name: _weight_of(row, name) for name in request.attributes[: request.weighted]},
    )


def _are_edge_keys(rows: Sequence[Any]) -> bool:
    """A multigraph numbers the edges between two vertices from 0."""
    seen: dict[tuple[str, str], int] = {}
    for row in rows:
        pair = (str(row[0]), str(row[1]))
        if len(row) != LONGEST_ROW or type(row[2]) is not int or row[2] != seen.get(pair, 0):
            return False
        seen[pair] = row[2] + 1
    return bool(rows)


def of_records(first: Any, rows: Iterable[Any]) -> Table | None:
    """From items that name their columns: batches, named tuples or dictionaries."""
    if _tables.is_arrow(first):
        return _tables.of_arrow(rows)
    if hasattr(first, "_fields"):
        return _tables.of_rows(rows, len(first), names=list(first._fields))
    if isinstance(first, Mapping):
        values = ([row.get(name) for name in first] for row in rows)
        return _tables.of_rows(values, len(first), names=[str(name) for name in first])
    return None


def _of_parallel_arrays(items: Sequence[Any], request: Request) -> Table | None:
    """From (sources, targets), as DGL and np.nonzero give them."""
    if not 2 <= len(items) <= LONGEST_ROW < len(items[0]):
        return None
    if isinstance(items[0], list):
        note("each list was read as one edge; if they are sources and targets, pass zip(*lists)")
    if not hasattr(items[0], "__array__") or isinstance(items[0], np.void):
        return None
    note(f"the {len(items)} arrays were read as columns, with the sources first")
    columns = [np.asanyarray(column) for column in items]
    if request.by_position:
        return _tables.of_columns(columns)
    request.ignore_columns("arrays have no names; give their numbers from 1")
    return _tables.of_columns(columns, key_columns=2)


def _of_tuples(sample: Sequence[Any], rows: Iterable[Any], request: Request) -> Table:
    if request.by_position:
        width = max(map(len, sample), default=LONGEST_ROW)
        padded = ((*row, *[None] * width)[:width] for row in rows)
        return _tables.of_rows(padded, width, name="the edges")
    has_attributes = [isinstance(row[-1], dict) for row in sample]
    if sample and all(has_attributes) and (request.columns or request.where):
        with_data = (row if isinstance(row[-1], dict) else _with_data(row, request) for row in rows)
        return _of_attributes(with_data, request)
    if not (any(has_attributes) and request.weighted):
        request.ignore_columns("tuples have no names; give their numbers from 1")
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
    if sample and (table := of_records(sample[0], chain(sample, iterator))):
        return table
    sample = list(_checked(chain(sample, islice(iterator, _SAMPLE_ROWS))))
    return _of_parallel_arrays(sample, request) or _of_tuples(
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
        frame = _tables.of_frame(edges, weighted=request.weighted, chosen=request.columns)
        yield frame or _of_iterable(edges, request)
