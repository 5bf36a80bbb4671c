"""Loads of the same 10 million integer edges, as text, as an Arrow table and from Parquet.

Run it with PYTHONPATH=build/python, in a Python that has pyarrow. A cell is the median of the runs,
with their range.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet
from common import PROGRAM, spread, table
from graphs import parse_arguments

import rockhop

VERTICES, EDGES = 1_000_000, 10_000_000


def main() -> None:
    arguments = parse_arguments(__doc__)
    folder = arguments.folder / "inputs"
    folder.mkdir(parents=True, exist_ok=True)
    text, parquet, index = folder / "edges.tsv", folder / "edges.parquet", folder / "index"
    with text.open("w") as out:
        generate = [str(PROGRAM), "generate", "--vertices", str(VERTICES), "--edges", str(EDGES)]
        subprocess.run(generate, stdout=out, check=True)
    edges = pyarrow.csv.read_csv(
        text,
        pyarrow.csv.ReadOptions(column_names=["source", "target"]),
        pyarrow.csv.ParseOptions(delimiter="\t"),
    )
    pyarrow.parquet.write_table(edges, parquet)

    def by_program(program: Path) -> Callable[[], object]:
        return lambda: subprocess.run(
            [program, "load", index, text], check=True, capture_output=True
        )

    ways: dict[str, Callable[[], object]] = {
        "Text, from Python": lambda: rockhop.load(index, text),
        "An Arrow table": lambda: rockhop.load(index, edges),
        "Parquet": lambda: rockhop.load(index, parquet),
        **{
            f"Text, by {program.name}": by_program(program)
            for program in [PROGRAM, *arguments.beside]
        },
    }
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    counts = set()
    for _ in range(arguments.runs):
        for name, load in ways.items():
            shutil.rmtree(index, ignore_errors=True)
            start = time.perf_counter()
            load()
            seconds[name].append(time.perf_counter() - start)
            with rockhop.open(index, read_only=True) as db:
                counts.add(db.stats()["edges"])
    if len(counts) > 1:
        sys.exit("the graphs differ")
    first = next(iter(seconds.values()))
    rows = [
        [name, spread(times), spread([own / base for own, base in zip(times, first, strict=True)])]
        for name, times in seconds.items()
    ]
    print(table(["Input", "Load (s)", "Of the first row's time"], rows))


if __name__ == "__main__":
    main()
