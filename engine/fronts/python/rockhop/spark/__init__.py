"""Loads, queries and changes an index with Spark's DataFrames. Install `rockhop[spark]`."""

try:
    import pyarrow  # noqa: F401
    import pyspark  # noqa: F401
except ImportError as error:
    raise ImportError(f"rockhop.spark needs {error.name}: pip install 'rockhop[spark]'") from error

from ._changes import apply
from ._loading import load
from ._queries import distances
from ._snapshots import release

__all__ = ["apply", "distances", "load", "release"]
