"""Exact shortest-path distances on a changing graph that is stored on disk."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, Literal

from . import _edges, _inputs, _native, _tables, sqlite
from ._address import Address
from ._errors import CorruptionError, Error, InUseError
from ._index import Batch, CoreUse, Index, PathLike, Selection
from ._inputs import named_options
from ._queries import Conditions, Key

__all__ = [
    "Batch",
    "Conditions",
    "CorruptionError",
    "Error",
    "InUseError",
    "Index",
    "create",
    "destroy",
    "load",
    "open",
    "sqlite",
]
__version__ = _native.version()


def load(
    path: PathLike,
    edges: Any,
    *,
    directed: bool | None = None,
    weighted: bool = False,
    vertices: Iterable[Key] = (),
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
    landmarks: int | None = None,
    select: Selection | None = None,
    core: CoreUse | None = None,
    position: int | None = None,
    memory: int | str | None = None,
    threads: int | None = None,
    temp_dir: PathLike | None = None,
    overwrite: bool = False,
    check_disk: bool = True,
) -> dict[str, int]:
    """Builds a new index in the folder `path`, and returns the counts of what it loaded.

    `edges` is a file or a list of files, a data frame or another Arrow table, a NumPy array, an
    iterable of (source, target[, weight]), a SciPy sparse matrix, or a graph of NetworkX or igraph,
    which also gives the default for `directed`.

    `columns` picks source, target and weight by name or by number from 1, and for a graph the
    attribute that is its weight. `prefix` is a pair of strings for sources and targets, or "auto".
    `where` maps columns to a value or a list of values.
    They and the other options for reading are those of the program, and take its text too.
    `overwrite` replaces an index that is at `path`, atomically; it may have readers but no writer.
    Without `check_disk`, it goes on although the disk seems too small.
    """
    files = _inputs.as_files(edges)
    if files is not None:
        edges = ()
    if directed is None:
        directed = _edges.is_directed(edges)
    columns = _tables.column_list(columns)
    conditions = _tables.conditions(edges, where)
    tested = [condition.partition("=")[0] for condition in conditions]
    sides = prefix.split(",") if isinstance(prefix, str) else prefix or ()
    request = _edges.Request(weighted, directed, columns, tested, sides)
    options = _inputs.reading_options(
        edges,
        columns,
        prefix,
        missing,
        directed=directed,
        weighted=weighted,
        comments=comments,
        decimal=decimal,
        quotes=quotes,
        direction_columns=direction_columns,
        header=header,
        format=format,
        landmarks=landmarks,
        select=select,
        core=core,
        position=position,
        memory=memory,
        threads=threads,
        temp_dir=temp_dir,
        overwrite=overwrite,
        check_disk=check_disk,
    )
    # Nothing is taken from `edges` until the load holds its folder.
    tables = chain([_tables.of_vertices(vertices)], () if files else _edges.tables(edges, request))
    return _native.load(os.fspath(path), files or [], tables, options, conditions)


def create(
    path: PathLike,
    *,
    directed: bool = False,
    weighted: bool = False,
    landmarks: int | None = None,
    select: Selection | None = None,
    core: CoreUse | None = None,
    overwrite: bool = False,
) -> None:
    """Makes an empty index."""
    load(
        path,
        (),
        directed=directed,
        weighted=weighted,
        landmarks=landmarks,
        select=select,
        core=core,
        overwrite=overwrite,
    )


def destroy(path: PathLike) -> None:
    """Removes an index that has no writer, if there is one. Refuses a folder that holds none."""
    _native.destroy(os.fspath(path))


def open(
    path: PathLike,
    *,
    read_only: bool = False,
    warm: bool = False,
    memory: int | str | None = None,
    threads: int | None = None,
    temp_dir: PathLike | None = None,
    max_replay: float | None = None,
    landmark_upkeep: bool = True,
    query_during_commits: bool = True,
    follow_replacement: bool = False,
    background_upkeep: bool = True,
    drop_lone_vertices: bool = False,
    keys: Literal["auto", "text"] = "auto",
) -> Index:
    """Opens an index and replays its log. `max_replay` is in seconds.

    With `follow_replacement`, a reader moves to the index that takes its path, as by `overwrite`.
    Without `background_upkeep`, call `run_upkeep` now and then. `drop_lone_vertices` makes automatic
    rebuilds remove each vertex that has no edge. With `keys="text"`, every key comes back as a str.
    """
    if keys not in ("auto", "text"):
        raise ValueError(f'keys must be "auto" or "text", not {keys!r}')
    options = named_options(
        keys=keys if keys == "text" else None,
        read_only=read_only,
        warm=warm,
        memory=memory,
        threads=threads,
        temp_dir=temp_dir,
        max_replay_ms=None if max_replay is None else round(max_replay * 1000),
        landmark_upkeep=landmark_upkeep,
        query_during_commits=query_during_commits,
        follow_replacement=follow_replacement,
        background_upkeep=background_upkeep,
        drop_lone_vertices=drop_lone_vertices,
    )
    native = _native.Index(os.fspath(path), options)
    return Index(native, Address.of(path, options, native) if read_only else None)
