"""Queries past memory, and with the keys that databases have.

Each setting is timed in turns with the same pairs on dense keys with everything cached, and must
give the same answers. A cell is the median of the runs, with their range.
"""

import argparse
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from common import PROGRAM, Run, rockhop, speed_up, spread, table
from graphs import edge_list, parse_arguments, write_pairs

CACHED = ("--warm", "--memory", "8G")
# Filters that rename the keys of a list of edges or pairs.
KEYS = {
    "dense": "cat",
    "text": """awk '/^[0-9]/ {print "user" $1, "user" $2}'""",
    "sparse": """awk '/^[0-9]/ {print $1 + 1 "0000000007", $2 + 1 "0000000007"}'""",
}


@dataclass
class Setting:
    pairs: int
    memory: str = ""  # Everything is cached without it.
    keys: str = "dense"
    from_device: bool = False

    def __str__(self) -> str:
        if self.memory:
            return f"`--memory {self.memory}`" + (", from the device" if self.from_device else "")
        return f"Cached, {self.keys} keys"


SETTINGS = {
    "web20": [Setting(2000), Setting(200, "256M"), Setting(200, "64M")],
    "flat": [Setting(5000, "64M"), Setting(500, "64M", from_device=True)],
    "thin": [Setting(500, "64M")],
    "hubs": [Setting(100_000, keys="text")],
}
KEY_SETTINGS = [Setting(500_000, keys="text"), Setting(500_000, keys="sparse")]


def drop_from_system_cache(index: Path) -> None:
    for file in index.rglob("*.sst"):
        with file.open() as opened:
            os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def ask(program: Path, edges: Path, folder: Path, setting: Setting) -> Run:
    index = folder / f"{program.name}-{setting.keys}"
    if not index.exists():
        rockhop("load", index, "-", feed=f"{KEYS[setting.keys]} {edges}", program=program)
    pairs = folder / "asked.txt"
    chosen = f"head -{setting.pairs} {folder}/pairs.txt | {KEYS[setting.keys]} > {pairs}"
    subprocess.run(chosen, shell=True, check=True)
    if setting.from_device:
        drop_from_system_cache(index)
    else:
        subprocess.run(f"cat {index}/store/*.sst", shell=True, stdout=subprocess.DEVNULL)
    options = ("--memory", setting.memory) if setting.memory else CACHED
    return rockhop("distance", index, "--pairs", pairs, "--threads", 1, *options, program=program)


def measure(
    edges: Path, folder: Path, setting: Setting, arguments: argparse.Namespace
) -> list[str]:
    ours, cached = [], []
    others: dict[Path, list[Run]] = {program: [] for program in arguments.beside}
    for _ in range(arguments.runs):
        ours.append(ask(PROGRAM, edges, folder, setting))
        cached.append(ask(PROGRAM, edges, folder, Setting(setting.pairs)))
        for program, runs in others.items():
            runs.append(ask(program, edges, folder, setting))
    if any(run.answers != ours[0].answers for run in chain(ours, cached, *others.values())):
        sys.exit(f"{edges}: the answers differ with {setting}")
    times = [run.micros for run in ours]
    row = [
        spread(times),
        speed_up([run.micros for run in cached], times),
        f"{max(run.peak_mib for run in ours):.0f}",
    ]
    return row + [speed_up(times, [run.micros for run in runs]) for runs in others.values()]


def main() -> None:
    arguments = parse_arguments(__doc__)
    rows = []
    for name, settings in (SETTINGS | {f.stem: KEY_SETTINGS for f in arguments.social}).items():
        for seed in arguments.seeds:
            if not (edges := edge_list(name, seed, arguments)):
                continue
            folder = arguments.folder / "settings"
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            write_pairs(edges, seed, max(each.pairs for each in settings), folder / "pairs.txt")
            for setting in settings:
                figures = measure(edges, folder, setting, arguments)
                rows.append([f"{name}, seed {seed}", str(setting), *figures])
                print(rows[-1], file=sys.stderr)
    header = ["Graph", "Setting", "Query (µs)", "Of the cached time", "Peak (MiB)"]
    print(table(header + [f"Against {program.name}" for program in arguments.beside], rows))


if __name__ == "__main__":
    main()
