// Adds the dominated vertices to the shortest paths of a graph without weights, level by level.
//
// Invariant: a vertex of such a path is a neighbour of an undominated one on the next level, or of
// the target: of that which dominates its own successor (overlay/core.h).

#ifndef ROCKHOP_INDEX_SEARCH_DOMINATED_LEVELS_H_
#define ROCKHOP_INDEX_SEARCH_DOMINATED_LEVELS_H_

#include "index/containers/marks.h"
#include "index/graph.h"
#include "index/search/path_graph.h"

namespace rockhop {

// Adds the edges from `vertices` to those in `wanted`.
template <ListGraph Graph>
void CollectEdges(Graph& graph, Direction direction, std::span<const Vertex> vertices,
                  Marks& wanted, uint64_t& expanded, Buffer<PathEdge>& edges) {
  uint64_t begun = 0;
  ExpandAll(graph, direction, vertices, begun, [&](Arcs arcs) {
    wanted.ForEachMarked(arcs.heads, [&](Vertex w) {
      edges.push_back(PathEdge::Of(direction, vertices[begun - 1], w));
    });
    return true;
  });
  expanded += begun;
}

// Appends the edges of all shortest paths, by their place on them. undominated_at(depth) gives the
// undominated vertices of those paths at that depth from the source, and at the last the target.
// The two sets are scratch space.
template <ListGraph Graph, class UndominatedAt>
void AddDominatedLevels(Graph& graph, Vertex source, Vertex target, Distance distance,
                        UndominatedAt undominated_at, MarkedSet& level, MarkedSet& next,
                        uint64_t& expanded, Buffer<PathEdge>& edges) {
  level.Reset(graph.slots());
  level.Add({&source, 1});
  for (Distance depth = 0; depth + 1 < distance; ++depth) {
    next.Reset(graph.slots());
    ExpandAll(graph, kBackward, undominated_at(depth + 2), expanded, [&](Arcs arcs) {
      next.Add(arcs.heads);
      return true;
    });
    const size_t first = edges.size();
    CollectEdges(graph, kForward, level.members, next.marks, expanded, edges);
    level.Reset(graph.slots());
    for (size_t i = first; i < edges.size(); ++i) level.Add({&edges[i].head, 1});
  }
  for (const Vertex v : level.members) edges.push_back({v, target});
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_DOMINATED_LEVELS_H_
