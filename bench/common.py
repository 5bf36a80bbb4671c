"""Runs the program for the benchmark scripts."""

import json
import os
import subprocess
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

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


def rockhop(*arguments: object, feed: str = "") -> Run:
    """`feed` is a shell command whose output becomes standard input."""
    script = f'ulimit -n 256; {feed} {"|" if feed else ""} /usr/bin/time -f %M "$@" --timing'
    start = time.perf_counter()
    done = subprocess.run(
        ["sh", "-c", script, "sh", PROGRAM, *map(str, arguments)], capture_output=True, text=True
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
