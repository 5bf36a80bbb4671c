"""The K shortest paths, the nearest source and dense matrices, beside igraph and NetworkX.

Run it with PYTHONPATH=build/python, in a Python that has both. Both sides must agree. A cell is the
speed-up, as the median of the runs with their range, and then Rockhop's time in microseconds.
"""

import argparse
import random
import tempfile
from itertools import pairwise
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
from common import compare, table

import rockhop

RUNS = 5
chance = random.Random(1)


def open_index(folder: Path, edges: object, weighted: bool) -> rockhop.Index:
    rockhop.load(folder / "index", edges, weighted=weighted, overwrite=True)
    return rockhop.open(folder / "index", read_only=True, warm=True)


def as_igraph(db: rockhop.Index) -> igraph.Graph:
    edges = list(db.edges())
    return igraph.Graph(
        [(u, v) for u, v, _ in edges], edge_attrs={"weight": [w for *_, w in edges]}
    )


def k_paths(db: rockhop.Index) -> str:
    graph, keys = as_igraph(db), list(db.vertices())
    weights = graph.es["weight"] if db.stats()["weighted"] else None

    def length(path: list[int]) -> float:
        return float(sum(graph.es[graph.get_eid(u, v)]["weight"] for u, v in pairwise(path)))

    return compare(
        RUNS,
        lambda: [chance.sample(keys, 2) for _ in range(2)],
        lambda ends: list(db.k_paths(ends[0], ends[1], 10)),
        lambda ends: graph.get_k_shortest_paths(*ends, k=10, weights=weights, mode="all"),
        lambda ours, theirs: [d for d, _ in ours] == [length(path) for path in theirs],
    )


def nearest_source(db: rockhop.Index) -> str:
    """NetworkX gives only the distances, by its fastest call for them."""
    graph = db.to_networkx()
    keys = list(graph)
    return compare(
        RUNS,
        lambda: [chance.sample(keys, 500)],
        lambda sources: list(db.within_any(sources)),
        lambda sources: nx.multi_source_dijkstra_path_length(graph, sources),
        lambda ours, theirs: {key: distance for key, distance, _ in ours} == theirs,
    )


def all_pairs(db: rockhop.Index) -> str:
    graph = as_igraph(db)
    weights = graph.es["weight"] if db.stats()["weighted"] else None
    return compare(
        RUNS,
        lambda: [np.arange(graph.vcount())],
        lambda keys: db.matrix(keys, keys),
        lambda _keys: graph.distances(weights=weights),
        np.array_equal,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--social", type=Path, required=True, help="a list of edges")
    parser.add_argument("--city", type=Path, required=True, help="roads with weights")
    parser.add_argument("--road", type=Path, required=True, help="roads without")
    arguments = parser.parse_args()
    small = list(nx.barabasi_albert_graph(3000, 4, seed=1).edges)
    lattice = nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 60)).edges
    with_weights = [(u, v, chance.randint(1, 100)) for u, v in lattice]
    cases = [
        (
            f"The 10 shortest paths on {arguments.social.stem}",
            "igraph",
            k_paths,
            arguments.social,
            False,
        ),
        (
            f"The 10 shortest paths on {arguments.city.stem}",
            "igraph",
            k_paths,
            arguments.city,
            True,
        ),
        (
            f"The nearest of 500 sources on {arguments.road.stem}",
            "NetworkX",
            nearest_source,
            arguments.road,
            False,
        ),
        ("All pairs of 3,000 vertices with hubs", "igraph", all_pairs, small, False),
        ("All pairs of a grid of 3,000 with weights", "igraph", all_pairs, with_weights, True),
    ]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for work, peer, measure, edges, weighted in cases:
            with open_index(Path(folder), edges, weighted) as db:
                rows.append([work, peer, measure(db)])
    print(table(["Work", "Against", "Speed-up, and µs"], rows))


if __name__ == "__main__":
    main()
