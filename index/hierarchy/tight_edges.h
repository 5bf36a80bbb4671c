// The edges of all shortest paths under a hierarchy, from exact distances to the target.
//
// Invariant: from any vertex of a shortest path, some shortest way on has only undominated vertices
// inside. So those are found first, and give every other vertex on a path its distance.

#ifndef ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
#define ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_

#include "index/hierarchy/distance_field.h"
#include "index/search/dominated_levels.h"
#include "index/search/tight_walk.h"

namespace rockhop {

template <Hierarchy H>
class TightEdges {
 public:
  TightEdges(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy),
        graph_(hierarchy.graph()),
        walk_(tracker),
        left_(tracker),
        level_(tracker, /*dense_bytes=*/0),
        next_level_(tracker, /*dense_bytes=*/0),
        undominated_(tracker) {}

  size_t bytes() const {
    return walk_.bytes() + left_.bytes() + level_.bytes() + next_level_.bytes() +
           undominated_.capacity() * sizeof(Vertex);
  }
  // Also after a search that has thrown.
  void Release() {
    walk_.Release();
    left_.Release();
    level_.Release();
    next_level_.Release();
    Free(undominated_);
  }

  // `field` has the distances to `target`, of at least the vertices on those paths.
  void Run(Vertex source, Vertex target, Distance distance, DistanceField<H>& field,
           Buffer<PathEdge>& edges) {
    const auto prefetch = [&](Vertex w) { hierarchy_.PrefetchNode(w); };
    const auto left_from = [&](Vertex w) { return w == target ? 0 : field.OfUndominated(w); };
    walk_.Run(graph_, source, target, distance, prefetch, left_from, edges);
    edges.clear();
    if (graph_.weighted()) {
      AddDominatedByDistance(source, target, distance, edges);
    } else {
      AddDominatedByLevel(source, target, distance, edges);
    }
  }

 private:
  using Reached = TightWalk::Reached;

  // Without weights, the walk has reached the vertices level by level.
  void AddDominatedByLevel(Vertex source, Vertex target, Distance distance,
                           Buffer<PathEdge>& edges) {
    const auto undominated_at = [&](Distance depth) -> std::span<const Vertex> {
      const Distance left = distance - depth;
      const std::span<const Reached> reached = walk_.reached();
      auto next = std::ranges::lower_bound(reached, left, std::greater<>(), &Reached::left);
      undominated_.clear();
      for (; next != reached.end() && next->left == left; ++next)
        undominated_.push_back(next->vertex);
      return undominated_;
    };
    uint64_t expanded = 0;
    AddDominatedLevels(graph_, source, target, distance, undominated_at, level_, next_level_,
                       expanded, edges);
  }

  void AddDominatedByDistance(Vertex source, Vertex target, Distance distance,
                              Buffer<PathEdge>& edges) {
    left_.Clear();
    for (const Reached on_path : walk_.reached()) {
      left_.Get(on_path.vertex, on_path.left) = on_path.left;
      OfferToNeighbours(on_path, distance);
    }
    walk_.Run(graph_, source, target, distance, left_, edges);
  }

  void OfferToNeighbours(Reached to, Distance distance) {
    graph_.Poll();
    graph_.ForEachArcs(kBackward, to.vertex, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        const Distance through = Extend(to.left, arcs.weight(i));
        if (through > distance) continue;
        Distance& left = left_.Get(arcs.heads[i], through);
        left = std::min(left, through);
      }
      return true;
    });
  }

  H& hierarchy_;
  typename H::Lists& graph_;
  TightWalk walk_;
  VertexMap<Distance> left_;
  MarkedSet level_;
  MarkedSet next_level_;
  Buffer<Vertex> undominated_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
