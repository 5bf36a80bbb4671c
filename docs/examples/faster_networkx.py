"""Runs the same NetworkX code twice, and has Rockhop answer it the second time."""

import random
import time

import networkx as nx

streets = nx.grid_2d_graph(100, 100)
chance = random.Random(1)
for _, _, street in streets.edges(data=True):
    street["weight"] = chance.randint(1, 9)
trips = [chance.sample(list(streets), 2) for _ in range(200)]


def report(who: str) -> None:
    start = time.perf_counter()
    total = sum(nx.shortest_path_length(streets, a, b, weight="weight") for a, b in trips)
    print(f"{who}: {total} minutes in all, found in {time.perf_counter() - start:.2f} s")


report("NetworkX")

# This is the whole change. The first call copies the graph, which counts in the time.
nx.config.backend_priority = ["rockhop"]
nx.config.warnings_to_ignore.add("cache")
report("Rockhop")
