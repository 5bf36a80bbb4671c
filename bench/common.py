"""Runs the program for the benchmark scripts."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = Path(os.environ.get("BUILD", Path(__file__).resolve().parents[1] / "build")) / "rockhop"


@dataclass
class Run:
    stdout: str
    seconds: float
    peak_mib: float
    timing: dict[str, float]

    @property
    def micros(self) -> float:
        """For each operation."""
        return 1e6 * self.timing["work_s"] / self.timing["operations"]

    @property
    def answers(self) -> list[str]:
        return [line.rsplit("\t", 1)[1] for line in self.stdout.splitlines()]


def rockhop(*arguments: object, feed: str = "", program: Path = PROGRAM) -> Run:
    """`feed` is a shell command whose output becomes standard input."""
    script = f'ulimit -n 256; {feed} {"|" if feed else ""} /usr/bin/time -f %M "$@" --timing'
    start = time.perf_counter()
    done = subprocess.run(
        ["sh", "-c", script, "sh", program, *map(str, arguments)], capture_output=True, text=True
    )
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    timing, peak = done.stderr.splitlines()[-2:]
    return Run(done.stdout, seconds, int(peak) / 1024, json.loads(timing))


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def spread(values: Sequence[float]) -> str:
    """The median, and the range."""
    return f"{rounded(statistics.median(values))} ({rounded(min(values))}–{rounded(max(values))})"


def speed_up(ours: Sequence[float], theirs: Sequence[float]) -> str:
    """Of times that were taken in turns."""
    ratios = [other / own for own, other in zip(ours, theirs, strict=True)]
    return f"**{statistics.median(ratios):.1f}×** ({min(ratios):.1f}–{max(ratios):.1f})"


def compare(
    runs: int,
    make_cases: Callable[[], Sequence[Any]],
    ours: Callable[[Any], Any],
    theirs: Callable[[Any], Any],
    agree: Callable[[Any, Any], bool],
) -> str:
    """The speed-up, and then our microseconds for a case. The two sides must agree."""
    micros: list[list[float]] = [[], []]
    for _ in range(runs):
        cases = make_cases()
        answers = []
        for times, ask in zip(micros, (ours, theirs), strict=True):
            start = time.perf_counter()
            answers.append([ask(case) for case in cases])
            times.append(1e6 * (time.perf_counter() - start) / len(cases))
        if not all(map(agree, *answers)):
            sys.exit("the answers differ")
    return f"{speed_up(*micros)} {rounded(statistics.median(micros[0]))}"
