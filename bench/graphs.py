"""The graphs of the benchmarks, and the options that their scripts share."""

import argparse
import random
import subprocess
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

from common import PROGRAM

YARDSTICK = PROGRAM.with_name("yardstick")
TILE = PROGRAM.with_name("tile")
# Vertices, edges and skew, for `yardstick generate`.
GENERATED = {
    "hubs": (1_700_000, 11_000_000, 2.5),
    "flat": (3_000_000, 30_000_000, 1.7),
    "thin": (2_000_000, 8_000_000, 1),
}


def grid(side: int) -> Iterator[tuple[int, int]]:
    for v in range(side * side):
        if v % side > 0:
            yield v - 1, v
        if v >= side:
            yield v - side, v


def streets(seed: int) -> Iterator[tuple[int, int]]:
    """Like a road network: a grid that has lost some edges, and has bends in the others."""
    side, kept, most_bends = 700, 0.7, 2
    chance = random.Random(seed)
    bend = side * side
    for start, end in grid(side):
        if chance.random() >= kept:
            continue
        bends = range(bend, bend + chance.randint(0, most_bends))
        bend = bends.stop
        yield from pairwise([start, *bends, end])


def weighted_streets(seed: int) -> Iterator[tuple[int, int, int]]:
    lightest, heaviest = 20, 400
    chance = random.Random(seed)
    return ((u, v, chance.randint(lightest, heaviest)) for u, v in streets(seed))


DEEP: dict[str, Callable[[int], Iterator[tuple[int, ...]]]] = {
    "grid": lambda _seed: grid(1500),
    "streets": streets,
    "weighted-streets": weighted_streets,
}


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--web", type=Path, help="a crawl as a list of edges, such as cnr-2000")
    parser.add_argument("--road", type=Path, help="a road network as a list of edges")
    parser.add_argument("--social", type=Path, nargs="*", default=[], help="more lists of edges")
    parser.add_argument(
        "--beside", type=Path, nargs="*", default=[], help="other builds, to time in turns"
    )
    parser.add_argument("--only", nargs="*", help="names of graphs")
    parser.add_argument("--seeds", type=int, nargs="*", default=[1, 2])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, default=PROGRAM.with_name("graphs"))
    arguments = parser.parse_args()
    names = [program.name for program in [PROGRAM, *arguments.beside]]
    if len(set(names)) < len(names):
        parser.error("give each program a name of its own")
    return arguments


def maker(name: str, arguments: argparse.Namespace) -> list[str]:
    if name == "web20":
        return [str(TILE), str(arguments.web), "20"]
    return [str(YARDSTICK), "generate", *map(str, GENERATED[name])]


def edge_list(name: str, seed: int, arguments: argparse.Namespace) -> Path | None:
    """Makes the graph if it is a generated one. None if it is left out, or needs a missing file."""
    given = {"web": arguments.web, "road": arguments.road} | {
        file.stem: file for file in arguments.social
    }
    if arguments.only and name not in arguments.only:
        return None
    if name in given:
        return Path(given[name]) if given[name] else None
    if name == "web20" and not arguments.web:
        return None
    file = Path(arguments.folder, f"{name}-{seed}.txt")
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.with_suffix(".part").open("w") as out:
            if name in DEEP:
                out.writelines(" ".join(map(str, row)) + "\n" for row in DEEP[name](seed))
            else:
                subprocess.run([*maker(name, arguments), str(seed)], stdout=out, check=True)
        file.with_suffix(".part").rename(file)
    return file


def write_pairs(edges: Path, seed: int, count: int, out: Path) -> None:
    largest = "/^[0-9]/ {if ($1 > n) n = $1; if ($2 > n) n = $2} END {print n}"
    vertices = int(subprocess.check_output(["awk", largest, edges])) + 1
    pick = random.Random(seed).randrange
    out.write_text("".join(f"{pick(vertices)} {pick(vertices)}\n" for _ in range(count)))


if __name__ == "__main__":
    options = parse_arguments("Makes the graphs that --only names, and prints where they are.")
    for graph in options.only or []:
        print(*(edge_list(graph, seed, options) for seed in options.seeds), sep="\n")
