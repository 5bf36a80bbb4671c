"""Holds a front's answers about routes to NetworkX's, on the graph with the conditions applied."""

import itertools
import math
import random

import networkx as nx

KINDS = list(itertools.product([False, True], repeat=2))


def random_graph(directed, weighted):
    rng = random.Random(1)
    graph = nx.relabel_nodes(nx.gnm_random_graph(50, 130, seed=1, directed=directed), "v{}".format)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.choice([0, 0.5, 1, 3]) if weighted else 1
    return graph


def length_of(graph, path):
    assert len(set(path)) == len(path)
    return nx.path_weight(graph, path, "weight")


def without(graph, vertices, edges):
    left = graph.copy()
    left.remove_edges_from(edges)
    left.remove_nodes_from(vertices)
    return left


def shortest_cycle(graph, v):
    lengths = [math.inf]
    for first, data in graph[v].items():
        rest = graph if graph.is_directed() else without(graph, [], [(v, first)])
        if nx.has_path(rest, first, v):
            lengths.append(data["weight"] + nx.dijkstra_path_length(rest, first, v))
    return min(lengths)


def check_routes(graph, answers):
    """answers(u, v, **conditions) gives the distance, the path, 5 paths, a cycle and the nearest end."""
    rng = random.Random(1)
    hubs = [v for v, degree in graph.degree if degree > 8]
    pairs = [pair for pair in itertools.permutations(graph, 2) if nx.has_path(graph, *pair)]
    for u, v in rng.sample(pairs, 6):
        plain = nx.dijkstra_path(graph, u, v)
        avoid, edges = [rng.choice(plain), *rng.sample(list(graph), 2)], [plain[-2:]]
        distance, path, paths, cycle, nearest = answers(
            u, v, avoid=avoid, avoid_edges=edges, max_degree=8
        )

        left = without(graph, {*avoid, *hubs} - {u, v}, edges)
        ways = nx.shortest_simple_paths(left, u, v, "weight") if nx.has_path(left, u, v) else []
        lengths = [length_of(left, way) for way in itertools.islice(ways, 5)]
        assert (
            distance
            == min(lengths, default=math.inf)
            == (length_of(left, path) if path else math.inf)
        )
        assert (
            [length for length, _ in paths] == [length_of(left, way) for _, way in paths] == lengths
        )
        assert {(key, d) for key, d, _ in nearest} == set(
            nx.multi_source_dijkstra_path_length(left, {u, v}).items()
        )
        assert all(nx.dijkstra_path_length(left, source, key) == d for key, d, source in nearest)

        left = without(graph, {*avoid, *hubs} - {u}, edges)
        assert (nx.path_weight(left, cycle, "weight") if cycle else math.inf) == shortest_cycle(
            left, u
        )
