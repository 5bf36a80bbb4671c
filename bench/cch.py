"""RoutingKit's customizable contraction hierarchy, as a peer on roads: pip install routingkit-cch.

Its own order needs coordinates, which these graphs lack. METIS's nested dissection stands in.
"""

import math
import time
from pathlib import Path

import pymetis
import routingkit_cch


class Peer:
    def __init__(self, edges: Path, scale: int) -> None:
        """Its weights are whole numbers, so it takes those of the file times `scale`."""
        tails, heads, weights = [], [], []
        for line in edges.read_text().splitlines():
            if line[0].isdigit():
                u, v, *weight = line.split()
                tails += [int(u), int(v)]
                heads += [int(v), int(u)]
                weights += [round(float(weight[0]) * scale) if weight else scale] * 2
        neighbours: list[set[int]] = [set() for _ in range(max(tails) + 1)]
        for tail, head in zip(tails, heads, strict=True):
            if tail != head:
                neighbours[tail].add(head)
        order, _ranks = pymetis.nested_dissection(adjacency=[sorted(own) for own in neighbours])
        self.scale = scale
        self.hierarchy = routingkit_cch.CCH(list(order), tails, heads, False)
        self.metric = routingkit_cch.CCHMetric(self.hierarchy, weights)
        self.query = routingkit_cch.CCHQuery(self.metric)

    def answer(self, pairs: Path) -> tuple[float, list[float]]:
        """Returns the microseconds for each pair, and the distances."""
        ends = [tuple(map(int, line.split())) for line in pairs.read_text().splitlines()]
        start = time.perf_counter()
        found = [self.query.run(source, target).distance for source, target in ends]
        micros = 1e6 * (time.perf_counter() - start) / len(ends)
        return micros, [math.inf if each is None else each / self.scale for each in found]
