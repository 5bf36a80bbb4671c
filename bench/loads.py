"""Loads of every shape, with ample memory and with the least, and queries on what they make.

A time is that of the whole process. Every index must give the same answers. A cell is the median of
the runs, with their range.
"""

import argparse
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from common import PROGRAM, Run, rockhop, speed_up, spread, table
from graphs import edge_list, parse_arguments, write_pairs

AMPLE, SMALL = "2G", "64M"
AS_URLS = '/^[0-9]/ {print "https://example.org/pages/" $1, "https://example.org/pages/" $2}'


@dataclass
class Case:
    graph: str
    pairs: int
    memory: str = AMPLE  # For the comparison with other programs.
    urls: bool = False


CASES = [
    Case("road", 2000),
    Case("streets", 300),
    Case("grid", 300),
    Case("web", 10_000),
    Case("web20", 300),
    Case("hubs", 100_000),
    Case("hubs", 100_000, SMALL, urls=True),
    Case("flat", 30_000),
]


def with_urls(file: Path, out: Path) -> Path:
    with out.open("w") as text:
        subprocess.run(["awk", AS_URLS, file], stdout=text, check=True)
    return out


def load_and_ask(program: Path, edges: Path, pairs: Path, memory: str) -> tuple[Run, Run]:
    index = pairs.with_name("index")
    shutil.rmtree(index, ignore_errors=True)
    load = rockhop("load", index, edges, "--memory", memory, program=program)
    options = ["--pairs", pairs, "--warm", "--threads", 1, "--memory", "8G"]
    return load, rockhop("distance", index, *options, program=program)


def measure(case: Case, edges: Path, seed: int, arguments: argparse.Namespace) -> list[str]:
    folder = arguments.folder / "loads"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    pairs = folder / "pairs.txt"
    write_pairs(edges, seed, case.pairs, pairs)
    if case.urls:
        edges, pairs = with_urls(edges, folder / "urls"), with_urls(pairs, folder / "url-pairs")
    sides = [(PROGRAM, AMPLE), (PROGRAM, SMALL), *((p, case.memory) for p in arguments.beside)]
    loads: dict[tuple[Path, str], list[Run]] = {side: [] for side in sides}
    queries: dict[tuple[Path, str], list[float]] = {side: [] for side in sides}
    answers = set()
    for _ in range(arguments.runs):
        for program, memory in sides:
            load, asked = load_and_ask(program, edges, pairs, memory)
            loads[program, memory].append(load)
            queries[program, memory].append(asked.micros)
            answers.add(tuple(asked.answers))
    if len(answers) > 1:
        sys.exit(f"{edges}: the answers differ")
    seconds = {side: [run.seconds for run in runs] for side, runs in loads.items()}
    row = [
        spread(seconds[PROGRAM, AMPLE]),
        speed_up(seconds[PROGRAM, AMPLE], seconds[PROGRAM, SMALL]),
        f"{max(run.peak_mib for run in loads[PROGRAM, SMALL]):.0f}",
    ]
    for program in arguments.beside:
        for times in (seconds, queries):
            row.append(speed_up(times[PROGRAM, case.memory], times[program, case.memory]))
    return row


def main() -> None:
    arguments = parse_arguments(__doc__)
    rows = []
    for case in CASES:
        for seed in arguments.seeds:
            if edges := edge_list(case.graph, seed, arguments):
                name = case.graph + (" with URLs" if case.urls else "")
                rows.append([f"{name}, seed {seed}", *measure(case, edges, seed, arguments)])
                print(rows[-1], file=sys.stderr)
    header = ["Graph", f"Load with {AMPLE} (s)", f"Time with {SMALL}", "Its peak (MiB)"]
    for program in arguments.beside:
        header += [f"Load against {program.name}", "Query on the result"]
    print(table(header, rows))


if __name__ == "__main__":
    main()
