// The edges of all shortest paths under a hierarchy, from exact distances to the target.
//
// Invariant: from any vertex of a shortest path, some shortest way on has only undominated vertices
// inside. So those are found first, and give every other vertex on a path its distance.

#ifndef ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
#define ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_

#include "index/hierarchy/distance_field.h"
#include "index/search/tight_walk.h"

namespace rockhop {

// For one search.
template <Hierarchy H>
class TightEdges {
 public:
  TightEdges(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy), graph_(hierarchy.graph()), walk_(tracker), left_(tracker) {}

  // `field` has the distances to `target`, of at least the vertices on those paths.
  void Run(Vertex source, Vertex target, Distance distance, DistanceField<H>& field,
           Buffer<PathEdge>& edges) {
    const auto prefetch = [&](Vertex w) { hierarchy_.PrefetchNode(w); };
    const auto left_from = [&](Vertex w) { return w == target ? 0 : field.OfUndominated(w); };
    walk_.Run(graph_, source, target, distance, prefetch, left_from, edges);
    edges.clear();
    for (const TightWalk::Reached on_path : walk_.reached()) {
      left_.Get(on_path.vertex, on_path.left) = on_path.left;
      OfferToNeighbours(on_path, distance);
    }
    walk_.Run(graph_, source, target, distance, left_, edges);
  }

 private:
  void OfferToNeighbours(TightWalk::Reached to, Distance distance) {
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
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
