"""Insertions into the tiled crawl, cached and past memory, with the closing checkpoint.

Each run inserts the same random edges into a fresh copy of the index, and then must give the same
answers. A cell is the median of the runs, with their range.
"""

import shutil
import sys
from pathlib import Path

from common import PROGRAM, rockhop, speed_up, spread, table
from graphs import edge_list, parse_arguments, write_pairs

INSERTIONS = 100
QUESTIONS = 200
AMPLE, SMALL = "8G", "256M"


def insert(program: Path, loaded: Path, memory: str) -> tuple[float, list[str]]:
    """Returns the milliseconds for each insertion, and the answers after them."""
    index = loaded.with_name("changed")
    shutil.rmtree(index, ignore_errors=True)
    shutil.copytree(loaded, index)
    options = ["--batch", 1, "--no-sync", "--warm", "--memory", memory]
    run = rockhop("insert", index, "--edges", loaded.with_name("new"), *options, program=program)
    asked = rockhop("distance", index, "--pairs", loaded.with_name("pairs"), program=program)
    return 1e3 * (run.timing["work_s"] + run.timing["close_s"]) / INSERTIONS, asked.answers


def measure(edges: Path, seed: int, folder: Path, beside: list[Path], runs: int) -> list[str]:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    write_pairs(edges, seed, INSERTIONS, folder / "new")
    write_pairs(edges, seed + 1000, QUESTIONS, folder / "pairs")
    for program in [PROGRAM, *beside]:
        rockhop("load", folder / program.name, edges, program=program)
    cases = [(PROGRAM, AMPLE), (PROGRAM, SMALL), *((program, AMPLE) for program in beside)]
    times: list[list[float]] = [[] for _ in cases]
    answers = []
    for _ in range(runs):
        for taken, (program, memory) in zip(times, cases, strict=True):
            time, after = insert(program, folder / program.name, memory)
            taken.append(time)
            answers.append(after)
    if any(after != answers[0] for after in answers):
        sys.exit(f"{edges}: the answers differ after the insertions")
    ample, *others = times
    return [spread(ample), *(speed_up(ample, other) for other in others)]


def main() -> None:
    arguments = parse_arguments(__doc__)
    rows = []
    for seed in arguments.seeds:
        if edges := edge_list("web20", seed, arguments):
            folder = arguments.folder / "changes"
            figures = measure(edges, seed, folder, arguments.beside, arguments.runs)
            rows.append([f"web20, seed {seed}", *figures])
    header = ["Graph", f"Insertion with {AMPLE} (ms)", f"Time with {SMALL}"]
    if rows:
        print(table(header + [f"Against {program.name}" for program in arguments.beside], rows))


if __name__ == "__main__":
    main()
