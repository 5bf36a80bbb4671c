"""The exceptions that failures become, and the log records that notes become."""

import logging


class Error(Exception):
    """A failure that no built-in exception describes."""


class InUseError(Error):
    """The index has a writer, and takes only one at a time."""


class CorruptionError(Error):
    """Stored bytes are damaged, missing or another index's."""


# By the numbers of rockhop::Code.
_TYPES: dict[int, type[Exception]] = {
    1: ValueError,
    2: FileNotFoundError,
    3: FileExistsError,
    4: KeyError,
    5: InUseError,
    6: PermissionError,
    7: CorruptionError,
    8: OSError,
    10: MemoryError,
    11: OverflowError,
    13: TimeoutError,
}


def from_code(code: int, message: bytes) -> Exception:
    return _TYPES.get(code, Error)(message.decode(errors="replace"))


def note(text: str) -> None:
    logging.getLogger("rockhop").warning("note: %s", text)


def log_note(text: bytes) -> None:
    line = text.decode(errors="replace")
    level = logging.WARNING if line.startswith("note:") else logging.INFO
    logging.getLogger("rockhop").log(level, line)
