"""Graphs with small cuts: loads, queries, and single changes with their tails.

Roads have edges closed and opened again, and other graphs take random new ones. A cell is the median
of the runs, with their range. All sides of a row must give the same answers.
"""

import argparse
import math
import os
import random
import shutil
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from cch import Peer
from common import PROGRAM, rockhop, rounded, speed_up, spread, table
from graphs import write_pairs

AMPLE = "8G"
LARGE_FILE = 256 << 20


@dataclass
class Case:
    edges: Path
    is_road: bool
    folder: Path
    changes: int

    @property
    def small_budget(self) -> str:
        return "256M" if self.edges.stat().st_size > LARGE_FILE else "64M"

    def rows(self) -> list[str]:
        return [line for line in self.edges.read_text().splitlines() if line[0].isdigit()]


class Side:
    """One build, and what has been measured of it."""

    def __init__(self, program: Path, case: Case, number: int) -> None:
        self.program = program
        self.case = case
        self.index = case.folder / f"index-{number}"
        self.times: dict[str, list[float]] = defaultdict(list)
        self.latencies: dict[str, list[float]] = defaultdict(list)
        self.answers: dict[str, list[str]] = {}

    def load(self, options: list[str]) -> None:
        shutil.rmtree(self.index, ignore_errors=True)
        run = rockhop("load", self.index, self.case.edges, *options, program=self.program)
        self.times["Load (s)"].append(run.seconds)

    def ask(self, work: str, index: Path, *options: str) -> None:
        pairs = ["--pairs", self.case.folder / "pairs", "--threads", 1]
        run = rockhop("distance", index, *pairs, *options, program=self.program)
        self.times[work].append(run.micros)
        self.answers[work] = run.answers

    def change(self, work: str, memory: str) -> Path:
        copy = self.case.folder / "changed"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(self.index, copy)
        script = Path(__file__).with_name("timed_changes.py")
        kind = "close" if self.case.is_road else "insert"
        printed = subprocess.check_output(
            [sys.executable, "-B", script, copy, self.case.folder / "changes", memory, kind],
            env=os.environ | {"PYTHONPATH": str(self.program.resolve().with_name("python"))},
        )
        micros = [float(line) for line in printed.splitlines()]
        self.times[work].append(statistics.mean(micros))
        self.latencies[work] += micros
        return copy

    def run(self, load_options: list[str]) -> None:
        small = self.case.small_budget
        self.load(load_options)
        self.ask("Query (µs)", self.index, "--warm", "--memory", AMPLE)
        self.ask(f"Query with {small} (µs)", self.index, "--memory", small)
        if self.case.changes == 0:
            return
        if small != "64M":
            self.change(f"Change with {small} (µs)", small)
        changed = self.change("Change (µs)", AMPLE)
        self.ask("Query after them (µs)", changed, "--warm", "--memory", AMPLE)

    def tails(self, work: str) -> str:
        if work not in self.latencies:
            return ""
        cuts = statistics.quantiles(self.latencies[work], n=100)
        return f"{rounded(cuts[49])}; {rounded(cuts[98])}"


def prepare(case: Case, pairs: int) -> list[str]:
    """Writes the pairs and the changes, and returns the options of the load."""
    shutil.rmtree(case.folder, ignore_errors=True)
    case.folder.mkdir(parents=True)
    if not case.is_road:
        write_pairs(case.edges, 1, pairs, case.folder / "pairs")
        write_pairs(case.edges, 2, case.changes, case.folder / "changes")
        return []
    rows = case.rows()
    chance = random.Random(1)
    vertices = sorted({int(key) for row in rows for key in row.split()[:2]})
    lines = (f"{chance.choice(vertices)} {chance.choice(vertices)}\n" for _ in range(pairs))
    (case.folder / "pairs").write_text("".join(lines))
    (case.folder / "changes").write_text("\n".join(chance.sample(rows, case.changes)))
    return ["--weighted"] if len(rows[0].split()) > 2 else []


def ask_peer(peer: Peer, own: Side) -> float:
    micros, distances = peer.answer(own.case.folder / "pairs")
    if not all(map(math.isclose, distances, map(float, own.answers["Query (µs)"]))):
        sys.exit(f"{own.case.edges}: the CCH gives other answers")
    return micros


def measure(case: Case, arguments: argparse.Namespace) -> list[list[str]]:
    load_options = prepare(case, arguments.pairs)
    programs = [PROGRAM, *arguments.beside]
    own, *others = (Side(program, case, number) for number, program in enumerate(programs))
    peer = Peer(case.edges, arguments.scale) if case.is_road else None
    peer_times = []
    for _ in range(arguments.runs):
        for side in [*others, own]:
            side.run(load_options)
        if peer:
            own.ask("Query beside the CCH (µs)", own.index, "--warm")
            peer_times.append(ask_peer(peer, own))
    if any(not other.answers.items() <= own.answers.items() for other in others):
        sys.exit(f"{case.edges}: the answers differ")
    rows = []
    for work, times in own.times.items():
        against = [speed_up(times, other.times[work]) for other in others if work in other.times]
        against = [speed_up(times, peer_times)] if "CCH" in work else against
        rows.append([case.edges.stem, work, spread(times), own.tails(work), "; ".join(against)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roads", type=Path, nargs="*", default=[], help="lists of edges")
    parser.add_argument("--crawls", type=Path, nargs="*", default=[], help="lists of edges")
    parser.add_argument("--beside", type=Path, nargs="*", default=[], help="other builds' programs")
    parser.add_argument("--scale", type=int, default=1, help="makes the roads' weights whole")
    parser.add_argument("--pairs", type=int, default=10000)
    parser.add_argument("--changes", type=int, default=1000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path, default=PROGRAM.with_name("graphs") / "hierarchy")
    arguments = parser.parse_args()
    rows = []
    for edges in arguments.roads + arguments.crawls:
        case = Case(edges, edges in arguments.roads, arguments.folder, arguments.changes)
        rows += measure(case, arguments)
    print(table(["Graph", "Work", "Mean", "p50; p99", "Speed-up"], rows))


if __name__ == "__main__":
    main()
