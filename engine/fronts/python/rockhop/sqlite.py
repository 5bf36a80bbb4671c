"""The SQLite extension that comes with the package."""

import os
from typing import Any

PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "rockhop_sqlite.so")


def load(connection: Any) -> None:
    """Loads it into a connection of `sqlite3` or APSW, and leaves loading extensions off."""
    if not hasattr(connection, "enable_load_extension"):
        raise RuntimeError("this Python's sqlite3 was built without loadable extensions; try APSW")
    connection.enable_load_extension(True)
    try:
        connection.load_extension(PATH)
    finally:
        connection.enable_load_extension(False)
