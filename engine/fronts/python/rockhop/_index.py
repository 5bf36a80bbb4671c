"""An open index, and batches of changes to it."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from types import TracebackType
from typing import Any, Literal

from . import _inputs, _native, _tables
from ._address import Address, open_shared
from ._errors import note
from ._inputs import named_options
from ._queries import Key, Queries, Weight

PathLike = str | os.PathLike[str]
Selection = Literal["auto", "degree", "coverage"]
CoreUse = Literal["auto", "on", "off"]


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
        """Removes an edge, if it is there. Its vertices stay."""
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


class Index(Queries):
    """An open index, from `rockhop.open`. Threads may share it: calls release the GIL.

    Distances are ints, or floats in a weighted index. `math.inf` means no path, or none within
    `max`. An unknown vertex raises KeyError, and `timeout` seconds raise TimeoutError.
    An iterator shows the commit before its call, holds up no writer, and takes `timeout` for each step.
    The questions about distances and paths take the keywords of `Conditions`.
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

    def batch(self, *, position: int | None = None, sync: bool = True) -> Batch:
        """Begins changes that commit together.

        A batch at or below the stored `position` is skipped, so a host can resend safely. Without
        `sync`, the commit survives the death of the process, but not a power loss.
        """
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
        """Commits the removal of an edge, if it is there. Its vertices stay."""
        self.batch(sync=sync).remove(source, target).commit()

    def remove_vertex(self, vertex: Key, *, sync: bool = True) -> None:
        """Commits the removal of a vertex with its edges."""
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
        """The position of the last batch that had one, or 0."""
        return self._handle.position()

    def stats(self) -> dict[str, Any]:
        """What `rockhop stats --json` prints."""
        stats = self._handle.stats()
        return stats | {"metrics": json.loads(stats["metrics"])}

    def metrics(self) -> dict[str, Any]:
        """The times of calls, the cache, the log and upkeep. It waits for no commit."""
        return dict(json.loads(self._handle.metrics()))

    def prometheus(self, name: str = "") -> str:
        """The metrics in Prometheus's text format, with `name` as the label `index`."""
        return self._handle.prometheus(name)

    def counters(self) -> dict[str, int]:
        """Totals since opening, and what recovery did."""
        return self._handle.counters()

    def backup(self, path: PathLike) -> None:
        """Copies the index to the new folder `path`, with every commit so far. Writes go on."""
        self._handle.backup(os.fspath(path))

    def checkpoint(self) -> None:
        """Makes every commit durable, and empties the log of them."""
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
        """Waits for running calls, writes a checkpoint and releases the lock."""
        self._closed = True
        if self._unpickled:
            self._opened = None
        else:
            self._handle.close()

    def __enter__(self) -> Index:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
