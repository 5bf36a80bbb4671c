"""Rockhop beside other tools, on the same graph and pairs: hosts.py FILE.

It needs `pip install igraph networkit ladybug` and the built package on PYTHONPATH. A slow tool
answers only as many of the pairs as it can in a few seconds, and all must agree.
"""

import math
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import ladybug
import networkit
import numpy as np
from common import PROGRAM, rockhop, rounded, table

import rockhop as package

Ask = Callable[[int, int], float]
PAIRS, SECONDS, ROUNDS = 200_000, 3, 5
# Breadth first, by the order of its queue, and it stops at the target.
RECURSIVE = """WITH RECURSIVE reach(v, hops) AS (
  VALUES (?1, 0) UNION SELECT b, hops + 1 FROM reach JOIN arcs ON a = v WHERE hops < 12 ORDER BY 2)
SELECT hops FROM reach WHERE v = ?2 LIMIT 1"""


def with_sqlite(edges: list[tuple[int, int]], folder: Path) -> Ask:
    db = sqlite3.connect(folder / "host.db")
    db.execute("CREATE TABLE arcs(a INTEGER, b INTEGER, PRIMARY KEY (a, b)) WITHOUT ROWID")
    db.executemany("INSERT INTO arcs VALUES (?1, ?2), (?2, ?1)", edges)
    db.commit()
    return lambda u, v: (db.execute(RECURSIVE, (u, v)).fetchone() or [math.inf])[0]


def with_ladybug(edges: list[tuple[int, int]], folder: Path) -> Ask:
    (folder / "v.csv").write_text("\n".join(map(str, {v for edge in edges for v in edge})))
    (folder / "e.csv").write_text("\n".join(f"{u},{v}" for u, v in edges))
    cypher: Any = ladybug.Connection(ladybug.Database(folder / "host.lbug"))
    cypher.execute("CREATE NODE TABLE V(id INT64 PRIMARY KEY); CREATE REL TABLE E(FROM V TO V)")
    cypher.execute(f"COPY V FROM '{folder}/v.csv'; COPY E FROM '{folder}/e.csv'")
    query = "MATCH (a:V {id: $u})-[e:E* SHORTEST 1..30]-(b:V {id: $v}) RETURN length(e)"
    return lambda u, v: (cypher.execute(query, {"u": u, "v": v}).get_all() or [[math.inf]])[0][0]


def with_igraph(edges: list[tuple[int, int]], folder: Path) -> Ask:
    graph = igraph.Graph(edges)
    return lambda u, v: graph.distances(u, v)[0][0]


def with_networkit(edges: list[tuple[int, int]], folder: Path) -> Ask:
    graph = networkit.Graph(max(map(max, edges)) + 1)
    for u, v in edges:
        graph.addEdge(u, v)

    def ask(u: int, v: int) -> float:
        # In NetworKit 11.3, a search that is given new ends and run again answers wrongly or hangs.
        search = networkit.distance.BidirectionalBFS(graph, u, v, False)
        search.run()
        distance = float(search.getDistance())
        return distance if distance < graph.numberOfNodes() else math.inf

    return ask


def time_each(ask: Ask, pairs: list[tuple[int, int]], truth: list[float]) -> tuple[float, int]:
    start = time.perf_counter()
    for count, (pair, expected) in enumerate(zip(pairs, truth, strict=True), start=1):  # noqa: B007
        if ask(*pair) != expected:
            sys.exit(f"the tools disagree on {pair}")
        if time.perf_counter() - start > SECONDS and count >= 20:
            break
    return 1e6 * (time.perf_counter() - start) / count, count


def time_extension(folder: Path, truth: list[float]) -> float:
    script = f""".load {PROGRAM.parent}/rockhop_sqlite
CREATE VIRTUAL TABLE hops USING rockhop(edges=arcs, source=a, target=b);
CREATE TABLE pairs(u INTEGER, v INTEGER);
.import --csv {folder}/pairs.csv pairs
.timer on
SELECT h.distance FROM pairs JOIN hops h ON h.source = u AND h.target = v;"""
    *answers, timer = subprocess.check_output(
        ["sqlite3", folder / "host.db"], input=script, text=True
    ).splitlines()
    if [float(answer or "inf") for answer in answers] != truth:
        sys.exit("the extension disagrees")
    return 1e6 * float(timer.split()[3]) / len(truth)


def compare(file: str, folder: Path) -> None:
    index = folder / "index"
    rockhop("load", index, file)
    edges = [
        (int(u), int(v)) for u, v in map(str.split, rockhop("export", index).stdout.splitlines())
    ]
    rng, vertices = random.Random(1), sorted({v for edge in edges for v in edge})
    pairs = [(u, v) for u, v in (rng.sample(vertices, 2) for _ in range(PAIRS))]
    (folder / "pairs.csv").write_text("".join(f"{u},{v}\n" for u, v in pairs))
    array, batches = np.array(pairs), []
    with package.open(index, read_only=True, warm=True, threads=1) as db:
        for _ in range(ROUNDS):
            program = rockhop(
                "distance", index, "--pairs", folder / "pairs.csv", "--warm", "--threads", 1
            )
            start = time.perf_counter()
            answers = db.distances(array)
            batches.append((program.micros, 1e6 * (time.perf_counter() - start) / PAIRS))
        truth, (native, python) = (
            answers.tolist(),
            map(statistics.median, zip(*batches, strict=True)),
        )
        times = {
            "Rockhop, a batch from the program": (native, PAIRS),
            "Rockhop, a batch from Python": (python, PAIRS),
            "Rockhop, single calls from Python": time_each(db.distance, pairs, truth),
        }
    tools = {
        "NetworKit's bidirectional BFS": with_networkit,
        "igraph": with_igraph,
        "Ladybug's `SHORTEST`": with_ladybug,
        "SQLite, a recursive query": with_sqlite,
    }
    times |= {name: time_each(make(edges, folder), pairs, truth) for name, make in tools.items()}
    times["Rockhop, a join in SQLite"] = (time_extension(folder, truth), PAIRS)
    ranked = sorted(times.items(), key=lambda item: item[1])
    print(
        table(
            ["Tool", "µs a pair", "Ratio", "Pairs"],
            (
                [name, rounded(us), rounded(us / native), f"{count:,}"]
                for name, (us, count) in ranked
            ),
        )
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare(sys.argv[1], Path(scratch))
