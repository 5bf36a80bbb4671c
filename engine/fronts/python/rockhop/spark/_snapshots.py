"""Copies of one commit of an index, which executors read.

A copy never changes, so every task of a job sees the same graph, also on another machine or when it
is run again. On the index's own file system it is made of hard links.
"""

import atexit
import os
import shutil
import socket
import tarfile
import tempfile
import threading
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import SparkSession

import rockhop

from .._index import PathLike


@dataclass(frozen=True)
class Snapshot:
    location: str  # A path that all machines share, or the name of an archive that Spark ships.
    shipped: bool

    def on_executor(self) -> str:
        return SparkFiles.get(self.location) if self.shipped else self.location


@dataclass(frozen=True)
class _Commit:
    index: str
    folder_number: int
    identity: int
    commits: int
    destination: str  # A folder, or the application that it is shipped to.


_lock = threading.Lock()
_made: dict[_Commit, tuple[Snapshot, Path]] = {}
_emptied: list[Path] = []


def _prefix(index: Path) -> str:
    return f".{index.name}.rockhop-spark-{socket.gethostname()}-"


def _remove_abandoned(index: Path, parent: Path) -> None:
    """Those of drivers on this machine that have died."""
    prefix = _prefix(index)
    for folder in parent.iterdir():
        process = folder.name.removeprefix(prefix).partition("-")[0]
        if (
            folder.name.startswith(prefix)
            and process.isdigit()
            and not Path("/proc", process).exists()
        ):
            shutil.rmtree(folder, ignore_errors=True)


def _new_folder(index: Path, parent: Path) -> Path:
    _remove_abandoned(index, parent)
    folder = parent / f"{_prefix(index)}{os.getpid()}-{uuid.uuid4().hex}"
    try:
        folder.mkdir()
    except OSError as error:
        raise type(error)(
            f"cannot copy the index into {parent}: {error.strerror}; give snapshots=FOLDER or ship=True"
        ) from error
    return folder


def _archive(folder: Path, archive: Path) -> None:
    """Spark refuses an entry for the folder itself."""
    with tarfile.open(archive, "w") as tar:
        for entry in folder.iterdir():
            tar.add(entry, arcname=entry.name)


def _is_remote(session: SparkSession) -> bool:
    """A session of Spark Connect has no context."""
    return hasattr(type(session), "session_id")


def _application(session: Any) -> str:
    """What a shipped archive belongs to."""
    return str(session.session_id if _is_remote(session) else session.sparkContext.applicationId)


def _ship(session: SparkSession, copy: Path) -> Snapshot:
    archive = copy.with_name(f"rockhop-{uuid.uuid4().hex}.tar")
    _archive(copy, archive)
    shutil.rmtree(copy)
    if _is_remote(session):
        session.addArtifacts(str(archive), archive=True)
    else:
        session.sparkContext.addArchive(str(archive))
    return Snapshot(archive.name, shipped=True)


def _empty(archive: Path) -> None:
    """An executor fetches every archive before any task, so one that is gone fails all later jobs."""
    empty = archive.with_name("empty")
    tarfile.open(empty, "w").close()
    empty.replace(archive)


def take(
    session: SparkSession, path: PathLike, *, ship: bool, snapshots: PathLike | None
) -> Snapshot:
    """Of the index's last commit. Calls share it for as long as that stays the last."""
    index = Path(path).resolve()
    parent = Path(snapshots or (tempfile.gettempdir() if ship else index.parent)).resolve()
    destination = _application(session) if ship else str(parent)
    with _lock, rockhop.open(index, read_only=True) as db:
        commit = _Commit(
            str(index),
            index.stat().st_ino,
            db._handle.identity(),
            db._handle.commits(),
            destination,
        )
        if commit not in _made or not _made[commit][1].exists():
            folder = _new_folder(index, parent)
            try:
                db.backup(folder / "index")
                snapshot = (
                    _ship(session, folder / "index")
                    if ship
                    else Snapshot(str(folder / "index"), shipped=False)
                )
            except BaseException:
                shutil.rmtree(folder)
                raise
            _made[commit] = snapshot, folder
        return _made[commit][0]


def _is_ours(folder: Path) -> bool:
    """Not so in the child of a fork."""
    return f"-{os.getpid()}-" in folder.name


def release(path: PathLike | None = None) -> None:
    """Frees the copies that `distances` has made of one index, or of all, as the driver's exit does.

    The DataFrames that it returned for them can no longer be computed.
    """
    with _lock:
        for commit, (snapshot, folder) in list(_made.items()):
            if not _is_ours(folder) or (path and commit.index != str(Path(path).resolve())):
                continue
            if snapshot.shipped and folder.exists():
                _empty(folder / snapshot.location)
                _emptied.append(folder)
            else:
                shutil.rmtree(folder, ignore_errors=True)
            del _made[commit]


@atexit.register
def _remove_all() -> None:
    for folder in filter(_is_ours, [*_emptied, *(folder for _, folder in _made.values())]):
        shutil.rmtree(folder, ignore_errors=True)
