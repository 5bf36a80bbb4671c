"""Streams Parquet and Arrow files through pyarrow."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

_BATCH_ROWS = 1 << 15
_BUFFER_BYTES = 1 << 18
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def open_stream(name: bytes) -> object:
    """An Arrow stream of the file's rows, or a message that says why there is none."""
    path = Path(os.fsdecode(name))
    shown = name.decode(errors="replace")
    try:
        import pyarrow as pa
    except ImportError:
        return f"{shown} is a Parquet or an Arrow file; to read it, pip install 'rockhop[parquet]'"
    try:
        schema, batches = _open(path)
    except (pa.ArrowException, OSError) as error:
        return f"cannot read {shown}: {error}"
    partitions = {key: value for key, value in _partitions(path) if key not in schema.names}
    for key in partitions:
        schema = schema.append(pa.field(key, pa.string()))

    def with_partitions(batch: Any) -> Any:
        added = [
            pa.repeat(pa.scalar(value, pa.string()), len(batch)) for value in partitions.values()
        ]
        return pa.record_batch([*batch.columns, *added], schema=schema)

    reader = pa.RecordBatchReader.from_batches(schema, map(with_partitions, batches))
    return reader.__arrow_c_stream__()


def _open(path: Path) -> tuple[Any, Iterator[Any]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    source = pa.OSFile(os.fspath(path))
    if source.read(4) != b"PAR1":
        table = pa.ipc.open_file(source)
        return table.schema, map(table.get_batch, range(table.num_record_batches))
    # With a buffer it reads a page at a time, however large its row groups are.
    file = pq.ParquetFile(
        source, buffer_size=_BUFFER_BYTES, pre_buffer=False, page_checksum_verification=True
    )
    return file.schema_arrow, file.iter_batches(_BATCH_ROWS, use_threads=False)


def _partitions(path: Path) -> Iterator[tuple[str, str | None]]:
    """Spark and Hive keep a column in the names of the folders above a part: type=knows."""
    for folder in path.parents:
        key, equals, value = folder.name.partition("=")
        if not key or not equals:
            return
        yield unquote(key), None if value == _NULL_PARTITION else unquote(value)
