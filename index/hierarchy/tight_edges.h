// The edges of all shortest paths, from exact distances to the target: an edge is on one if it
// brings the target closer by its whole weight.
//
// Invariant: from any vertex of a shortest path, some shortest way on has only undominated vertices
// inside. So those are found first, and give every other vertex on a path its distance.

#ifndef ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
#define ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_

#include "index/hierarchy/distance_field.h"
#include "index/search/path_graph.h"

namespace rockhop {

// For one search.
template <Hierarchy H>
class TightEdges {
 public:
  TightEdges(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy),
        graph_(hierarchy.graph()),
        seen_(tracker),
        reached_(tracker),
        left_(tracker) {}

  // `field` has the distances to `target`, of at least the vertices on those paths.
  void Run(Vertex source, Vertex target, Distance distance, DistanceField<H>& field,
           Buffer<PathEdge>& edges) {
    Follow(
        source, target, distance,
        [&](Vertex w) { return w == target ? 0 : field.OfUndominated(w); }, edges);
    edges.clear();
    for (const Reached on_path : reached_) {
      left_.Get(on_path.vertex, on_path.left) = on_path.left;
      OfferToNeighbours(on_path, distance);
    }
    const auto left_from = [&](Vertex w) {
      const Distance* left = left_.Find(w);
      return left != nullptr ? *left : kInfinite;
    };
    Follow(source, target, distance, left_from, edges);
  }

 private:
  struct Reached {
    Vertex vertex;
    Distance left;
  };

  template <class LeftFrom>
  void Follow(Vertex source, Vertex target, Distance distance, LeftFrom left_from,
              Buffer<PathEdge>& edges) {
    seen_.Clear();
    seen_.Get(source, true);
    reached_.assign(1, {source, distance});
    for (size_t next = 0; next < reached_.size(); ++next) {
      const Reached from = reached_[next];
      if (from.vertex == target) continue;
      graph_.Poll();
      walker_.Walk(
          graph_, kForward, from.vertex, [&](Vertex w) { hierarchy_.PrefetchNode(w); },
          [&](Vertex w, Distance weight) {
            if (weight > from.left || left_from(w) != from.left - weight) return true;
            edges.push_back({from.vertex, w});
            if (!std::exchange(seen_.Get(w, false), true))
              reached_.push_back({w, from.left - weight});
            return true;
          });
    }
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
  VertexMap<bool> seen_;
  Buffer<Reached> reached_;
  VertexMap<Distance> left_;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_TIGHT_EDGES_H_
