// The bounded search for weighted graphs and for paths: a two-sided Dijkstra that leaves out the
// landmarks. Once it has grown it starts again as a two-sided A*, with the average of the two
// label bounds as its potential (Goldberg and Harrelson, SODA 2005).
//
// Invariant: every path without a landmark that is shorter than the best one found is at least
// half as long as the two least keys together. Keys are doubled to keep the potential whole.
//
// Where there is a core, both ends are expanded first, in the whole graph. Every other list is the
// core's.

#ifndef ROCKHOP_INDEX_WEIGHTED_SEARCH_H_
#define ROCKHOP_INDEX_WEIGHTED_SEARCH_H_

#include <algorithm>
#include <functional>
#include <optional>

#include "engine/base/memory.h"
#include "index/label_bounds.h"
#include "index/vertex_map.h"

namespace rockhop {

template <LabelledGraph Graph>
class WeightedSearch {
 public:
  WeightedSearch(Graph& graph, const LabelBounds<Graph>& bounds, Account* account)
      : graph_(graph), bounds_(bounds), sides_{Side(account), Side(account)} {}

  uint64_t expanded() const { return expanded_; }
  size_t bytes() const {
    size_t total = 0;
    for (const Side& side : sides_)
      total += side.nodes.bytes() + side.heap.capacity() * sizeof(Item);
    return total;
  }
  void Release() {
    for (Side& side : sides_) {
      side.nodes.Release();
      Free(side.heap);
    }
  }

  // The distance between two distinct vertices if that is below `bound`, or else `bound`.
  Distance Run(Vertex source, Vertex target, Distance bound) {
    best_ = bound;
    for (const bool guided : {false, true}) {
      guided_ = guided;
      Seed(kForward, source);
      Seed(kBackward, target);
      ExpandEnd(kForward);
      ExpandEnd(kBackward);
      if (Search(1, !guided)) break;
      best_ = std::min(bound, best_ + 1);  // So that its path is found again.
    }
    return best_;
  }

  // For many targets: StartShared once, then RunShared for each. The forward side stays, and does
  // `favour` times the work of a backward one.
  void StartShared(Vertex source) {
    guided_ = false;
    Seed(kForward, source);
    sides_[kBackward].nodes.Clear();
    best_ = kInfinite;
    ExpandEnd(kForward);
  }
  Distance RunShared(Vertex target, Distance bound, uint64_t favour) {
    const Node* known = sides_[kForward].nodes.Find(target);
    best_ = std::min(bound, known != nullptr ? known->distance : kInfinite);
    Seed(kBackward, target);
    shared_ = true;
    ExpandEnd(kBackward);
    Search(favour, false);
    return best_;
  }

  // Appends the path that Run found, if it returned less than its bound.
  void AppendPath(Buffer<Vertex>& path) {
    for (const Direction direction : {kForward, kBackward}) {
      for (Vertex v = meeting_[direction]; v != kNoVertex;
           v = sides_[direction].nodes.Find(v)->parent) {
        path.push_back(v);
      }
      if (direction == kForward) std::reverse(path.begin(), path.end());
    }
  }

 private:
  using Lists = typename Graph::Lists;

  // Guidance reads a row for each vertex reached. It pays early where vertices have few edges.
  static constexpr uint64_t kGuideSparseAfter = 32;
  static constexpr uint64_t kGuideAfter = 2048;
  static constexpr uint64_t kSparseDegree = 6;

  struct Node {
    Distance distance;
    Distance ahead;   // Lower bounds: to the goal,
    Distance behind;  // and from the start.
    Vertex parent;

    Distance key() const { return 2 * distance + ahead - behind; }
  };

  struct Item {
    Distance key;
    Vertex vertex;

    friend bool operator>(const Item& a, const Item& b) { return a.key > b.key; }
  };

  struct Side {
    explicit Side(Account* account) : nodes(account), heap(account) {}

    VertexMap<Node> nodes;
    Buffer<Item> heap;
  };

  void Seed(Direction direction, Vertex v) {
    shared_ = false;
    sides_[direction].nodes.Clear();
    sides_[direction].heap.clear();
    Reach(direction, v, 0, kNoVertex);
  }

  // Returns false if it stopped so as to start again with guidance.
  bool Search(uint64_t favour, bool may_restart) {
    Buffer<Item>& forward = sides_[kForward].heap;
    Buffer<Item>& backward = sides_[kBackward].heap;
    Lists& inner = InnerLists();
    uint64_t arcs = 0;
    for (uint64_t steps = 0; !forward.empty() && !backward.empty(); ++steps) {
      if (__uint128_t{forward[0].key} + backward[0].key >= 2 * __uint128_t{best_}) break;
      if (may_restart &&
          steps >= (arcs < kSparseDegree * steps ? kGuideSparseAfter : kGuideAfter)) {
        return false;
      }
      if (steps % 64 == 0) graph_.Poll();
      arcs += Expand(inner, forward.size() <= favour * backward.size() ? kForward : kBackward);
    }
    return true;
  }

  Lists& InnerLists() const { return graph_.core() != nullptr ? *graph_.core() : graph_; }

  void ExpandEnd(Direction direction) {
    if (graph_.core() != nullptr) Expand(graph_, direction);
  }

  // Settles the nearest vertex of one side, and returns the number of its edges.
  uint64_t Expand(Lists& lists, Direction direction) {
    Side& side = sides_[direction];
    std::pop_heap(side.heap.begin(), side.heap.end(), std::greater<>());
    const auto [key, v] = side.heap.back();
    side.heap.pop_back();
    const Node node = *side.nodes.Find(v);
    if (key != node.key() || Hopeless(direction, node) || graph_.landmarks().Contains(v)) return 0;
    ++expanded_;
    uint64_t arcs = 0;
    const auto prefetch = [&](Vertex w) {
      if (guided_) bounds_.Prefetch(w);
    };
    walker_.Walk(lists, direction, v, prefetch, [&, from = v](Vertex w, Distance weight) {
      ++arcs;
      if (w == node.parent) return true;
      const Distance distance = Extend(node.distance, weight);
      const Node* other = sides_[Reverse(direction)].nodes.Find(w);
      if (other != nullptr && Extend(distance, other->distance) < best_) {
        best_ = Extend(distance, other->distance);
        meeting_[direction] = from;
        meeting_[Reverse(direction)] = w;
      }
      if (!Hopeless(direction, {distance, 0, 0, from})) Reach(direction, w, distance, from);
      return true;
    });
    return arcs;
  }

  // A shared forward side must stay whole for the targets to come.
  bool Hopeless(Direction direction, const Node& node) const {
    return node.distance + node.ahead >= best_ && !(shared_ && direction == kForward);
  }

  void Reach(Direction direction, Vertex v, Distance distance, Vertex parent) {
    Side& side = sides_[direction];
    Node& node = side.nodes.Get(v, {kInfinite, 0, 0, kNoVertex});
    if (distance >= node.distance) return;
    if (guided_ && node.distance == kInfinite) {
      node.ahead = bounds_.Remaining(direction, v);
      node.behind = bounds_.Remaining(Reverse(direction), v);
    }
    node.distance = distance;
    node.parent = parent;
    if (parent != kNoVertex && Hopeless(direction, node)) return;
    InnerLists().PrefetchDegree(direction, v);
    side.heap.push_back({node.key(), v});
    std::push_heap(side.heap.begin(), side.heap.end(), std::greater<>());
  }

  Graph& graph_;
  const LabelBounds<Graph>& bounds_;
  Side sides_[2];
  NeighbourWalker walker_;
  bool guided_ = false;
  bool shared_ = false;
  Distance best_ = kInfinite;
  Vertex meeting_[2] = {kNoVertex, kNoVertex};  // The ends of the best path's middle edge.
  uint64_t expanded_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_WEIGHTED_SEARCH_H_
