// The edges of all shortest paths in a weighted graph, as path_edges.h has it: a Dijkstra from each
// end, until their radii together exceed the distance.
//
// Invariant: a side settles all vertices at one distance or none. So each vertex of a shortest path
// is settled by some side, and if that is only the backward one, so is the vertex after it.

#ifndef ROCKHOP_INDEX_SEARCH_WEIGHTED_PATH_EDGES_H_
#define ROCKHOP_INDEX_SEARCH_WEIGHTED_PATH_EDGES_H_

#include <algorithm>
#include <functional>

#include "engine/base/memory/number_map.h"
#include "index/labels/label_bounds.h"
#include "index/search/path_graph.h"

namespace rockhop {

// For one search. It also gives edges that lead to no path.
template <LabelledGraph Graph>
class WeightedPathEdges {
 public:
  WeightedPathEdges(Graph& graph, const LabelBounds<Graph>& bounds, MemoryTracker* tracker)
      : graph_(graph), bounds_(bounds), sides_{Side(tracker), Side(tracker)} {}

  void Run(Vertex source, Vertex target, Distance distance, Buffer<PathEdge>& edges) {
    distance_ = distance;
    Reach(kForward, source, 0);
    Reach(kBackward, target, 0);
    const Buffer<Item>& forward = sides_[kForward].heap;
    const Buffer<Item>& backward = sides_[kBackward].heap;
    while (!forward.empty() && !backward.empty() &&
           forward[0].distance + backward[0].distance <= distance) {
      SettleNearest(forward.size() <= backward.size() ? kForward : kBackward);
    }
    for (const Direction direction : {kForward, kBackward}) {
      for (const Vertex v : sides_[direction].settled) Collect(direction, v, edges);
    }
  }

 private:
  static constexpr uint64_t kVerticesPerPoll = 64;

  struct Node {
    Distance distance;
    bool settled;
  };

  struct Item {
    Distance distance;
    Vertex vertex;

    friend auto operator<=>(const Item&, const Item&) = default;
  };

  struct Side {
    explicit Side(MemoryTracker* tracker) : nodes(tracker), heap(tracker), settled(tracker) {}

    VertexMap<Node> nodes;
    Buffer<Item> heap;
    Buffer<Vertex> settled;  // Without those that were dropped.
  };

  void Reach(Direction direction, Vertex v, Distance distance) {
    if (distance > distance_) return;
    Side& side = sides_[direction];
    Node& node = side.nodes.Get(v, {kInfinite, false});
    if (distance >= node.distance) return;
    node.distance = distance;
    side.heap.push_back({distance, v});
    std::ranges::push_heap(side.heap, std::greater<>());
  }

  void SettleNearest(Direction direction) {
    Side& side = sides_[direction];
    const Distance distance = side.heap[0].distance;
    while (!side.heap.empty() && side.heap[0].distance == distance) {
      const Vertex v = side.heap[0].vertex;
      std::ranges::pop_heap(side.heap, std::greater<>());
      side.heap.pop_back();
      Node& node = *side.nodes.Find(v);
      if (node.distance != distance || bounds_.Remaining(direction, v) > distance_ - distance)
        continue;
      node.settled = true;
      side.settled.push_back(v);
      ForEachArc(direction, v,
                 [&](Vertex w, Distance weight) { Reach(direction, w, distance + weight); });
    }
  }

  // From one side's start, or kInfinite.
  Distance SettledAt(Direction direction, Vertex v) {
    const Node* node = sides_[direction].nodes.Find(v);
    return node != nullptr && node->settled ? node->distance : kInfinite;
  }

  // An edge that leaves a vertex of the forward side is that side's to give.
  void Collect(Direction direction, Vertex v, Buffer<PathEdge>& edges) {
    const Distance here = SettledAt(direction, v);
    ForEachArc(direction, v, [&](Vertex w, Distance weight) {
      const Distance other = SettledAt(Reverse(direction), w);
      const bool tight = SettledAt(direction, w) == here + weight;
      const bool joins = other != kInfinite && here + weight + other == distance_;
      const bool wanted = direction == kForward ? tight || joins : tight && other == kInfinite;
      if (wanted) edges.push_back(PathEdge::Of(direction, v, w));
    });
  }

  template <class Visit>
  void ForEachArc(Direction direction, Vertex v, Visit visit) {
    if (++lists_read_ % kVerticesPerPoll == 0) graph_.Poll();
    graph_.ForEachArcs(direction, v, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) visit(arcs.heads[i], arcs.weight(i));
      return true;
    });
  }

  Graph& graph_;
  const LabelBounds<Graph>& bounds_;
  Side sides_[2];
  Distance distance_ = 0;
  uint64_t lists_read_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_WEIGHTED_PATH_EDGES_H_
