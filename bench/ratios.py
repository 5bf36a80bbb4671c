"""Rockhop beside the yardstick, with equal answers.

    ratios.py YARDSTICK FOLDER SEED FILE[:PAIRS]...

For each edge list it runs `YARDSTICK run FILE FOLDER/NAME SEED PAIRS`, which leaves its pairs,
insertions and answers there, and then Rockhop on the same ones. Rockhop's short runs are repeated,
and their median counts.
"""

import json
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from common import rockhop, rounded, table

REPEATS = 3


def compare(yardstick: str, file: Path, folder: Path, seed: str, pairs: str) -> list[str]:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    output = subprocess.check_output([yardstick, "run", file, folder, seed, pairs], text=True)
    (folder / "yardstick.json").write_text(output)
    base, index, copy = json.loads(output), folder / "index", folder / "copy"

    def query(on: Path, threads: int, answers: str) -> float:
        run = rockhop(
            "distance", on, "--pairs", folder / "pairs.txt", "--warm", "--threads", threads
        )
        if run.answers != (folder / answers).read_text().split():
            sys.exit(f"{file}: the answers differ from {answers}")
        return run.micros

    def insert() -> float:
        shutil.rmtree(copy, ignore_errors=True)
        rockhop("backup", index, copy)
        options = ["--warm", "--threads", "1", "--batch", "1", "--no-sync"]
        return rockhop("insert", copy, "--edges", folder / "inserts.txt", *options).micros

    load = rockhop("load", index, file).seconds
    rounds = [
        (query(index, 1, "before.txt"), query(index, 2, "before.txt"), insert())
        for _ in range(REPEATS)
    ]
    one, two, insertion = (statistics.median(times) for times in zip(*rounds, strict=True))
    query(copy, 2, "after.txt")
    labels = json.loads(rockhop("stats", copy, "--json").stdout)["label_bytes"]
    disk = json.loads(rockhop("stats", index, "--json").stdout)["disk_bytes"]
    first = rockhop("distance", index, *(folder / "pairs.txt").read_text().split()[:2]).seconds

    def versus(ours: float, theirs: float) -> str:
        return f"**{theirs / ours:.1f}×** ({rounded(ours)} : {rounded(theirs)})"

    return [
        file.stem,
        versus(load, base["load_s"]),
        versus(one, base["query_us"]),
        versus(insertion, base["insert_us"]),
        f"{labels / base['label_bytes']:.2f}",
        f"{one / two:.2f}×",
        f"{disk / file.stat().st_size:.2f}",
        f"{1000 * first:.0f}",
    ]


def main() -> None:
    yardstick, folder, seed, *graphs = sys.argv[1:]
    rows = []
    for graph in graphs:
        file, _, pairs = graph.partition(":")
        rows.append(
            compare(yardstick, Path(file), Path(folder, Path(file).stem), seed, pairs or "100000")
        )
    print(
        table(
            [
                "Graph",
                "Load (s)",
                "Query (µs)",
                "Insertion (µs)",
                "Label bytes",
                "Two threads",
                "Index / text",
                "Open and ask (ms)",
            ],
            rows,
        )
    )


if __name__ == "__main__":
    main()
