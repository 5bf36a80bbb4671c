"""Plots Rockhop beside the tools that users would pick instead: peers.py SOCIAL ROADS PLOT.

It needs what hosts.py and cch.py do. ROADS has whole weights. Every side is
called from Python, a pair or an edge at a time, with its graph in memory or cached.
"""

import math
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import hosts
import networkit
from cch import Peer
from common import rounded, speed_up, table
from matplotlib.figure import Figure

import rockhop

Pair = tuple[int, int]
Times = tuple[list[float], list[float]]  # Rockhop's and the other's, in microseconds for each call.

TURNS, PAIRS, INSERTIONS = 5, 20_000, 2_000
QUERY_PEERS = {
    "SQLite, a recursive query": hosts.with_sqlite,
    "Ladybug, a graph database": hosts.with_ladybug,
    "igraph": hosts.with_igraph,
    "NetworKit's two-sided BFS": hosts.with_networkit,
}
WINS, LOSES = "#2a7ab0", "#c8553d"


def random_pairs(db: rockhop.Index, count: int) -> list[Pair]:
    chance, vertices = random.Random(1), sorted(map(int, db.vertices()))
    return [(u, v) for u, v in (chance.sample(vertices, 2) for _ in range(count))]


def in_turns(ours: Callable[[], float], theirs: Callable[[], float]) -> Times:
    turns = [(ours(), theirs()) for _ in range(TURNS)]
    return [own for own, _ in turns], [other for _, other in turns]


def time_calls(call: Callable[[int, int], object], pairs: list[Pair]) -> float:
    start = time.perf_counter()
    for u, v in pairs:
        call(u, v)
    return 1e6 * (time.perf_counter() - start) / len(pairs)


def time_queries(db: rockhop.Index, ask: hosts.Ask) -> Times:
    pairs = random_pairs(db, PAIRS)
    truth = db.distances(pairs).tolist()
    return in_turns(
        lambda: hosts.time_each(db.distance, pairs, truth)[0],
        lambda: hosts.time_each(ask, pairs, truth)[0],
    )


def time_insertions(db: rockhop.Index, edges: list[Pair]) -> Times:
    graph = networkit.Graph(max(map(max, edges)) + 1)
    for u, v in edges:
        graph.addEdge(u, v)
    new = random_pairs(db, TURNS * INSERTIONS)
    ours, theirs = (iter([new[turn::TURNS] for turn in range(TURNS)]) for _ in range(2))
    return in_turns(
        lambda: time_calls(lambda u, v: db.insert(u, v, sync=False), next(ours)),
        lambda: time_calls(graph.addEdge, next(theirs)),
    )


def on_social_graph(file: Path, folder: Path) -> dict[str, Times]:
    rockhop.load(folder / "social", file)
    with rockhop.open(folder / "social", warm=True) as db:
        edges = [(int(u), int(v)) for u, v, _ in db.edges()]
        results = {
            f"Distance: {name}": time_queries(db, make(edges, folder))
            for name, make in QUERY_PEERS.items()
        }
        return results | {"New edge: NetworKit, with no index": time_insertions(db, edges)}


def on_roads(file: Path, folder: Path) -> dict[str, Times]:
    rockhop.load(folder / "roads", file, weighted=True)
    peer = Peer(file, scale=1)

    def ask(u: int, v: int) -> float:
        distance = peer.query.run(u, v).distance
        return math.inf if distance is None else distance

    with rockhop.open(folder / "roads", warm=True) as db:
        return {"Distance on roads: RoutingKit's CCH": time_queries(db, ask)}


def plot(results: dict[str, Times], path: Path) -> None:
    ratios = {
        name: statistics.median(other / own for own, other in zip(*times, strict=True))
        for name, times in results.items()
    }
    names = sorted(ratios, key=ratios.__getitem__)
    figure = Figure(figsize=(7.5, 2.8), layout="constrained", facecolor="white")
    axes = figure.subplots()
    for name in names:
        ratio = ratios[name]
        axes.barh(name, ratio - 1, left=1, color=WINS if ratio >= 1 else LOSES)
        words = f"{rounded(ratio)}× faster" if ratio >= 1 else f"{rounded(1 / ratio)}× slower"
        axes.annotate(words, (max(ratio, 1), name), (4, 0), textcoords="offset points", va="center")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlabel="Rockhop's speed, as a multiple of the other's")
    axes.set_xlim(min(ratios.values()) / 2, max(ratios.values()) * 100)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main(social: Path, roads: Path, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        results = on_social_graph(social, Path(scratch)) | on_roads(roads, Path(scratch))
    plot(results, picture)
    rows = (
        [name, *(rounded(statistics.median(side)) for side in times), speed_up(*times)]
        for name, times in results.items()
    )
    print(table(["Work and tool", "Rockhop (µs)", "The other (µs)", "Speed-up"], rows))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
