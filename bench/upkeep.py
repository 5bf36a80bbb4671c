"""What upkeep costs the commits beside it, and what it keeps up over a long history."""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
from common import PROGRAM, rounded, spread, table

import rockhop

WINDOW = 100_000
LINKS = 2  # Of each new vertex.
ROWS_IN_A_COMMIT = 1000
ROUNDS_OF_QUERIES = 7
USUAL_SECONDS = 2


class Writer:
    """Commits random edges, each by itself."""

    def __init__(self, db: rockhop.Index, sync: bool) -> None:
        self.db = db
        self.sync = sync
        self.vertices = db.stats()["vertices"]
        self.chance = random.Random(1)

    def run_until(self, is_over: Callable[[], bool]) -> tuple[float, float]:
        """Returns the commits a second, and the milliseconds of the slowest."""
        commits, slowest, start = 0, 0.0, time.perf_counter()
        while not is_over():
            ends = self.chance.randrange(self.vertices), self.chance.randrange(self.vertices)
            before = time.perf_counter()
            self.db.insert(*ends, sync=self.sync)
            slowest = max(slowest, time.perf_counter() - before)
            commits += 1
        return commits / (time.perf_counter() - start), 1e3 * slowest

    def run_for(self, seconds: float) -> tuple[float, float]:
        end = time.perf_counter() + seconds
        return self.run_until(lambda: time.perf_counter() > end)


def beside_a_rebuild(edges: Path, index: Path, runs: int) -> None:
    rows = []
    for sync in (True, False):
        figures = []
        for _ in range(runs):
            rockhop.load(index, edges, overwrite=True)
            with rockhop.open(index, warm=True) as db, ThreadPoolExecutor(1) as pool:
                writer = Writer(db, sync)
                usual_rate, usual_slowest = writer.run_for(USUAL_SECONDS)
                start = time.perf_counter()
                rebuild = pool.submit(db.rebuild)
                rate, slowest = writer.run_until(rebuild.done)
                rebuild.result()
                seconds = time.perf_counter() - start
                figures.append((usual_rate, usual_slowest, rate / usual_rate, slowest, seconds))
        rows.append(["Synced" if sync else "Unsynced", *map(spread, zip(*figures, strict=True))])
    header = ["Commits", "A second", "Slowest (ms)", "Rate beside a rebuild", "Slowest (ms)"]
    print(table([*header, "The rebuild (s)"], rows))


def next_window(first: int, chance: np.random.Generator) -> pa.Table:
    """Each new vertex links to random ones of the window, and the oldest vertex goes."""
    new = np.arange(first, first + WINDOW)[:, None]
    earlier = np.maximum(new - chance.integers(1, WINDOW, (WINDOW, LINKS)), WINDOW)
    removes = np.tile([False] * LINKS + [True], WINDOW)
    return pa.table(
        {
            "op": np.where(removes, "remove-vertex", "insert"),
            "source": np.hstack([new] * LINKS + [new - WINDOW]).ravel(),
            "target": pa.array(np.hstack([earlier, new]).ravel(), mask=removes),
        }
    )


def disk_bytes(index: Path) -> int:
    return sum(path.stat().st_size for path in index.rglob("*") if path.is_file())


def sliding_window(keys: int, batch: int, index: Path) -> None:
    chance = np.random.default_rng(1)
    micros = []
    rockhop.create(index, overwrite=True)
    with rockhop.open(index) as db:
        for first in range(WINDOW, WINDOW + keys, WINDOW):
            changes = next_window(first, chance)
            start = time.process_time()  # So that upkeep's threads count too.
            db.apply(changes, batch=batch)
            micros.append(1e6 * (time.process_time() - start) / len(changes))
        rebuilds = db.metrics()["rebuilds"]
        rockhop.load(index.with_name("fresh"), db.edges(), overwrite=True)
    tenth = max(1, len(micros) // 10)
    early, late = statistics.mean(micros[1 : 1 + tenth]), statistics.mean(micros[-tenth:])
    disk = disk_bytes(index) / disk_bytes(index.with_name("fresh"))
    row = [f"{keys:,}", rebuilds, *map(rounded, (early, late, late / early, disk))]
    header = [
        "Keys",
        "Rebuilds",
        "A change, early (µs)",
        "Late",
        "Ratio",
        "Disk, of a fresh load's",
    ]
    print(table(header, [row]))


def grown(edges: Path, index: Path) -> list[str]:
    """Queries on a graph that was inserted in random order, against it loaded."""
    rockhop.load(index.with_name("fresh"), edges, overwrite=True)
    chance = np.random.default_rng(1)
    with rockhop.open(index.with_name("fresh"), warm=True, threads=1) as loaded:
        source, target = chance.permutation(np.array([edge[:2] for edge in loaded.edges()])).T
        rockhop.create(index, overwrite=True)
        with rockhop.open(index, threads=1) as db:
            changes = {"op": np.full(len(source), "insert"), "source": source, "target": target}
            start = time.perf_counter()
            db.apply(pa.table(changes), batch=ROWS_IN_A_COMMIT)
            seconds = time.perf_counter() - start
            pairs = chance.choice(np.union1d(source, target), (50_000, 2))

            def ask(side: rockhop.Index) -> tuple[float, list[float]]:
                start = time.perf_counter()
                answers = side.distances(pairs)
                return time.perf_counter() - start, answers.tolist()

            ratios = []
            for _ in range(ROUNDS_OF_QUERIES):
                (own, answers), (other, expected) = ask(db), ask(loaded)
                assert answers == expected
                ratios.append(own / other)
                db.run_upkeep()
            rebuilds = db.metrics()["rebuilds"]
    return [edges.stem, rounded(seconds), str(rebuilds), ", ".join(map(rounded, ratios))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rebuild", type=Path, help="a list of edges with dense integer keys")
    parser.add_argument("--window", type=int, help="how many keys pass through it")
    parser.add_argument("--batch", type=int, default=ROWS_IN_A_COMMIT, help="of the window")
    parser.add_argument("--grow", type=Path, nargs="*", help="lists of edges with integer keys")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path, default=PROGRAM.with_name("graphs") / "upkeep")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    index = arguments.folder / "index"
    if arguments.rebuild:
        beside_a_rebuild(arguments.rebuild, index, arguments.runs)
    if arguments.window:
        sliding_window(arguments.window, arguments.batch, index)
    if arguments.grow:
        header = ["Graph", "Growing (s)", "Rebuilds", "Each round, of the loaded time"]
        print(table(header, [grown(edges, index) for edges in arguments.grow]))


if __name__ == "__main__":
    main()
