"""The graphs of the benchmarks, and the options that ratios.py, settings.py and changes.py share."""

import argparse
import random
import subprocess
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


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--web", type=Path, help="a crawl as a list of edges, such as cnr-2000")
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


def edge_list(name: str, seed: int, arguments: argparse.Namespace) -> Path | None:
    """Makes the graph if it is a generated one. None if it is left out, or needs a missing file."""
    given = {"web": arguments.web} | {file.stem: file for file in arguments.social}
    if arguments.only and name not in arguments.only:
        return None
    if name in given:
        return Path(given[name]) if given[name] else None
    if name == "web20" and not arguments.web:
        return None
    file = Path(arguments.folder, f"{name}-{seed}.txt")
    if not file.exists():
        maker = (
            [TILE, arguments.web, 20]
            if name == "web20"
            else [YARDSTICK, "generate", *GENERATED[name]]
        )
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.with_suffix(".part").open("w") as out:
            subprocess.run([*map(str, maker), str(seed)], stdout=out, check=True)
        file.with_suffix(".part").rename(file)
    return file


def write_pairs(edges: Path, seed: int, count: int, out: Path) -> None:
    largest = "/^[0-9]/ {if ($1 > n) n = $1; if ($2 > n) n = $2} END {print n}"
    vertices = int(subprocess.check_output(["awk", largest, edges])) + 1
    pick = random.Random(seed).randrange
    out.write_text("".join(f"{pick(vertices)} {pick(vertices)}\n" for _ in range(count)))
