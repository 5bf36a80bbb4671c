// A tree of shortest paths by weight, for the choice of landmarks (coverage.h). It takes memory for
// each vertex, which suits a hierarchy's core.

#ifndef ROCKHOP_INDEX_LABELS_WEIGHTED_TREE_H_
#define ROCKHOP_INDEX_LABELS_WEIGHTED_TREE_H_

#include <algorithm>
#include <vector>

#include "index/labels/coverage.h"
#include "index/labels/labelling.h"

namespace rockhop {

template <ListGraph Graph>
class WeightedTreeSampler {
 public:
  static constexpr size_t kBytesPerVertex = sizeof(Distance) + 3 * sizeof(Vertex);

  WeightedTreeSampler(Graph& graph, const ScratchSpace& space, size_t queue_bytes)
      : graph_(graph), queue_(space, queue_bytes), distances_(graph.slots()) {}

  PathTree Sample(Direction direction, Vertex root) {
    Dijkstra(graph_, direction, root, queue_, distances_);
    FindParents(direction);
    CountPaths();
    PathTree tree;
    AddNodes(tree);
    const Probes probes(graph_.slots());
    for (size_t i = 0; i < probes.size(); ++i) {
      tree.probe_depths.push_back(probes[i] < graph_.slots() ? distances_[probes[i]] : kInfinite);
    }
    return tree;
  }

 private:
  // A tree keeps the vertices that are on the most paths.
  static constexpr size_t kMostNodes = 1024;

  // A parent is strictly nearer to the root, so that weights of zero close no circle.
  void FindParents(Direction direction) {
    parents_.assign(graph_.slots(), kNoVertex);
    order_.clear();
    for (Vertex v = 0; v < graph_.slots(); ++v) {
      if (distances_[v] == kInfinite) continue;
      order_.push_back(v);
      Distance nearest = 0;  // The lightest arc is the least likely to be a shortcut over others.
      graph_.ForEachArcs(Reverse(direction), v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) {
          const Distance before = distances_[arcs.heads[i]];
          if (before + arcs.weight(i) != distances_[v] || before == distances_[v] ||
              before < nearest)
            continue;
          nearest = before;
          parents_[v] = arcs.heads[i];
        }
        return true;
      });
    }
  }

  void CountPaths() {
    std::ranges::sort(order_, std::greater<>(), [&](Vertex v) { return distances_[v]; });
    paths_.assign(graph_.slots(), 1);
    for (const Vertex v : order_) {
      if (parents_[v] != kNoVertex) paths_[parents_[v]] += paths_[v];
    }
  }

  // A parent is on more paths than its child, and so is kept too.
  void AddNodes(PathTree& tree) {
    const size_t count = std::min(order_.size(), kMostNodes);
    std::ranges::partial_sort(order_, order_.begin() + count, std::greater<>(),
                              [&](Vertex v) { return std::pair(paths_[v], v); });
    VertexMap<uint32_t> places(nullptr);
    for (const Vertex v : std::span(order_).first(count)) {
      places.Get(v, static_cast<uint32_t>(tree.nodes.size()));
      const uint32_t parent =
          parents_[v] != kNoVertex ? *places.Find(parents_[v]) : PathTree::kNone;
      tree.nodes.push_back({v, paths_[v], parent});
    }
  }

  Graph& graph_;
  DistanceQueue queue_;
  Buffer<Distance> distances_;
  Buffer<Vertex> parents_;
  Buffer<Vertex> order_;  // The vertices that were reached.
  Buffer<uint32_t> paths_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_WEIGHTED_TREE_H_
