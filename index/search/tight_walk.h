// The edges of shortest paths, from exact distances to the target: an edge is on one if it brings
// the target closer by its whole weight.

#ifndef ROCKHOP_INDEX_SEARCH_TIGHT_WALK_H_
#define ROCKHOP_INDEX_SEARCH_TIGHT_WALK_H_

#include "index/graph.h"
#include "index/search/path_graph.h"

namespace rockhop {

class TightWalk {
 public:
  struct Reached {
    Vertex vertex;
    Distance left;
  };

  explicit TightWalk(MemoryTracker* tracker) : seen_(tracker), reached_(tracker) {}

  size_t bytes() const { return seen_.bytes() + reached_.capacity() * sizeof(Reached); }
  void Release() {
    seen_.Release();
    Free(reached_);
  }

  // Appends those that `source` leads to. left_from(v) is the distance from v to `target`, or more
  // for a vertex that is to be left out. prefetch(v) comes some steps before it.
  template <ListGraph Graph, class Prefetch, class LeftFrom>
  void Run(Graph& graph, Vertex source, Vertex target, Distance distance, Prefetch prefetch,
           LeftFrom left_from, Buffer<PathEdge>& edges) {
    seen_.Clear();
    seen_.Get(source, true);
    reached_.assign(1, {source, distance});
    for (size_t next = 0; next < reached_.size(); ++next) {
      const Reached from = reached_[next];
      if (from.vertex == target) continue;
      graph.Poll();
      walker_.Walk(graph, kForward, from.vertex, prefetch, [&](Vertex w, Distance weight) {
        if (weight > from.left || left_from(w) != from.left - weight) return true;
        edges.push_back({from.vertex, w});
        if (!std::exchange(seen_.Get(w, false), true)) reached_.push_back({w, from.left - weight});
        return true;
      });
    }
  }

  // The same, with the distances in a map.
  template <ListGraph Graph>
  void Run(Graph& graph, Vertex source, Vertex target, Distance distance, VertexMap<Distance>& left,
           Buffer<PathEdge>& edges) {
    const auto left_from = [&](Vertex w) {
      const Distance* known = left.Find(w);
      return known != nullptr ? *known : kInfinite;
    };
    Run(
        graph, source, target, distance, [](Vertex /*w*/) {}, left_from, edges);
  }

  // The vertices of the last run, in the order of a BFS.
  std::span<const Reached> reached() const { return reached_; }

 private:
  VertexMap<bool> seen_;
  Buffer<Reached> reached_;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_TIGHT_WALK_H_
