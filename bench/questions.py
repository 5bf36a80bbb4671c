"""The questions about many paths or vertices, from Python, beside igraph and Rockhop's own calls.

Run it with PYTHONPATH=build/python, in a Python that has igraph. Both sides must agree. A cell is the
speed-up, as the median of the runs with their range, and then Rockhop's time.
"""

import random
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import numpy as np
from common import compare, table
from graphs import edge_list, parse_arguments

import rockhop

# igraph lists the paths to every vertex on the way, and runs out of memory on larger graphs.
MOST_VERTICES_FOR_ALL_PATHS = 100_000


class Comparison:
    def __init__(self, edges: Path, index: Path, runs: int) -> None:
        rockhop.load(index, edges, overwrite=True)
        self.db = rockhop.open(index, read_only=True, warm=True, memory="8G")
        self.graph = igraph.Graph([(u, v) for u, v, _ in self.db.edges()])
        self.keys = [key for key in self.db.vertices() if self.db.degree(key) > 0]
        self.random = random.Random(1)
        self.runs = runs

    def pick(self, count: int) -> Any:
        return np.array(self.random.sample(self.keys, count), dtype=np.uint64)

    def all_paths(self) -> str:
        if self.graph.vcount() > MOST_VERTICES_FOR_ALL_PATHS:
            return ""
        return compare(
            self.runs,
            lambda: [self.pick(2).tolist() for _ in range(40)],
            lambda pair: list(self.db.paths(*pair)),
            lambda pair: self.graph.get_all_shortest_paths(*pair),
            lambda ours, theirs: sorted(ours) == sorted(theirs),
        )

    def matrix(self) -> str:
        return compare(
            self.runs,
            lambda: [(self.pick(100), self.pick(100))],
            lambda ends: self.db.matrix(*ends),
            lambda ends: self.graph.distances(ends[0].tolist(), ends[1].tolist()),
            np.array_equal,
        )

    def matrix_against_batch(self) -> str:
        return compare(
            self.runs,
            lambda: [(self.pick(100), self.pick(100)) for _ in range(10)],
            lambda ends: self.db.matrix(*ends),
            lambda ends: self.db.distances(np.repeat(ends[0], 100), np.tile(ends[1], 100)),
            lambda ours, theirs: np.array_equal(ours.ravel(), theirs),
        )

    def nearest(self) -> str:
        return compare(
            self.runs,
            lambda: [(self.random.choice(self.keys), self.pick(10_000)) for _ in range(20)],
            lambda case: self.db.nearest(case[0], case[1], 10),
            lambda case: self.db.distances(*case),
            lambda ours, theirs: [d for _, d in ours] == sorted(theirs[np.isfinite(theirs)])[:10],
        )

    def within(self) -> str:
        """Each side's answer is kept, as a dictionary or a list."""
        return compare(
            self.runs,
            lambda: self.pick(200).tolist(),
            lambda key: dict(self.db.within(key, 2)),
            lambda key: self.graph.neighborhood(key, 2),
            lambda ours, theirs: sorted(ours) == sorted(theirs),
        )


def main() -> None:
    arguments = parse_arguments(__doc__)
    questions: dict[str, Callable[[Comparison], str]] = {
        "All paths, against igraph": Comparison.all_paths,
        "100 × 100, against igraph": Comparison.matrix,
        "Against a batch": Comparison.matrix_against_batch,
        "10 of 10,000, against one-to-many": Comparison.nearest,
        "Within 2, against igraph": Comparison.within,
    }
    rows = []
    for name in [*(file.stem for file in arguments.social), "hubs", "web"]:
        if edges := edge_list(name, arguments.seeds[0], arguments):
            arguments.folder.mkdir(parents=True, exist_ok=True)
            comparison = Comparison(edges, arguments.folder / "questions", arguments.runs)
            rows.append([name, *(ask(comparison) for ask in questions.values())])
            comparison.db.close()
            print(rows[-1], file=sys.stderr)
    print(table(["Graph", *questions], rows))


if __name__ == "__main__":
    main()
