"""Rockhop beside the yardstick, with equal answers.

Each run of the yardstick leaves its pairs, insertions and answers in FOLDER/NAME-SEED, and Rockhop
then does the same work. A cell is the median of the runs, with their range.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from common import PROGRAM, rockhop, rounded, speed_up, table
from graphs import YARDSTICK, edge_list, parse_arguments

Figures = dict[str, float]
TIMES = {"load_s": "Load (s)", "query_us": "Query (µs)", "insert_us": "Insertion (µs)"}


def run_yardstick(file: Path, folder: Path, seed: int, pairs: int) -> Figures:
    folder.mkdir(parents=True, exist_ok=True)
    output = subprocess.check_output([YARDSTICK, "run", file, folder, str(seed), str(pairs)])
    (folder / "yardstick.json").write_bytes(output)
    return dict(json.loads(output))


def run_rockhop(program: Path, file: Path, folder: Path) -> Figures:
    index = folder / "index"

    def query(threads: int, answers: str) -> float:
        options = ["--pairs", folder / "pairs.txt", "--warm", "--threads", threads]
        run = rockhop("distance", index, *options, program=program)
        if run.answers != (folder / answers).read_text().split():
            sys.exit(f"{file}: the answers differ from {answers}")
        return run.micros

    shutil.rmtree(index, ignore_errors=True)
    figures = {"load_s": rockhop("load", index, file, program=program).seconds}
    figures["query_us"] = query(1, "before.txt")
    figures["two_threads"] = figures["query_us"] / query(2, "before.txt")
    options = ["--edges", folder / "inserts.txt", "--warm", "--threads", 1, "--batch", 1]
    figures["insert_us"] = rockhop("insert", index, *options, "--no-sync", program=program).micros
    figures["after_us"] = query(1, "after.txt")
    stats = rockhop("stats", index, "--json", program=program)
    figures["label_bytes"] = json.loads(stats.stdout)["label_bytes"]
    return figures


def compare(name: str, file: Path, seed: int, arguments: argparse.Namespace) -> list[list[str]]:
    """A row against the yardstick, and one against each other program."""
    folder = arguments.folder / f"{name}-{seed}"
    ours: list[Figures] = []
    others: dict[str, list[Figures]] = {"yardstick": []}
    for _ in range(arguments.runs):
        base = run_yardstick(file, folder, seed, 20_000 if name == "web" else 100_000)
        others["yardstick"].append(base | {"after_us": base["query_us"]})
        ours.append(run_rockhop(PROGRAM, file, folder))
        for program in arguments.beside:
            others.setdefault(program.name, []).append(run_rockhop(program, file, folder))

    def versus(figure: str, theirs: list[Figures]) -> str:
        own = [run[figure] for run in ours]
        return f"{speed_up(own, [run[figure] for run in theirs])} {rounded(statistics.median(own))}"

    return [
        [
            f"{name}, seed {seed}" + ("" if other == "yardstick" else f", {other}"),
            *(versus(figure, theirs) for figure in [*TIMES, "after_us"]),
            f"{ours[0]['label_bytes'] / theirs[0]['label_bytes']:.2f}",
            f"{statistics.median(run['two_threads'] for run in ours):.1f}×",
        ]
        for other, theirs in others.items()
    ]


def main() -> None:
    arguments = parse_arguments(__doc__)
    rows = []
    for name in ["hubs", "flat", "web", *(file.stem for file in arguments.social)]:
        for seed in arguments.seeds:
            if file := edge_list(name, seed, arguments):
                rows += compare(name, file, seed, arguments)
                print(f"done: {name}, seed {seed}", file=sys.stderr)
    header = ["Graph", *TIMES.values(), "Query after them (µs)", "Label bytes", "Two threads"]
    print(table(header, rows))


if __name__ == "__main__":
    main()
