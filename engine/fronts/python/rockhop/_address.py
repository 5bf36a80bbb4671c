"""What another process needs to open the same index for reading."""

from __future__ import annotations

import functools
import os
from typing import NamedTuple

from . import _native

# A pool unpickles a handle for each task, so a process keeps its last few indexes open.
_KEPT_OPEN = 4


class Address(NamedTuple):
    path: str
    options: tuple[tuple[str, str], ...]
    identity: int | None  # None for whichever index has the path.

    @classmethod
    def of(
        cls, path: str | os.PathLike[str], options: dict[str, str], index: _native.Index
    ) -> Address:
        if "temp_dir" in options:
            options = options | {"temp_dir": os.path.abspath(options["temp_dir"])}
        if options.get("follow_replacement") == "True":
            return cls(os.path.abspath(path), tuple(options.items()), None)
        return cls(os.path.realpath(path), tuple(options.items()), index.identity())


@functools.lru_cache(maxsize=_KEPT_OPEN)
def open_shared(address: Address) -> _native.Index:
    """The callers share it, and must not close it."""
    index = _native.Index(address.path, dict(address.options))
    if address.identity not in (None, index.identity()):
        index.close()
        raise FileNotFoundError(f"{address.path} has been replaced by another index; open it again")
    return index
