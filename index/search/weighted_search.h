// The bounded search for weighted graphs: a two-sided Dijkstra that leaves out the landmarks. Once
// it has grown it starts again as a two-sided A*, with the average of two lower bounds as its
// potential (Goldberg and Harrelson, SODA 2005).
//
// Invariant: every path without a landmark that is shorter than the best one found is at least
// half as long as the two least keys together. Keys are doubled to keep the potential whole.

#ifndef ROCKHOP_INDEX_SEARCH_WEIGHTED_SEARCH_H_
#define ROCKHOP_INDEX_SEARCH_WEIGHTED_SEARCH_H_

#include <algorithm>
#include <functional>
#include <optional>

#include "engine/base/memory/memory.h"
#include "engine/base/memory/number_map.h"
#include "engine/base/tuning.h"
#include "index/labels/label_bounds.h"
#include "index/overlay/overlay.h"

namespace rockhop {

// Where a WeightedSearch runs, and what it knows of the distances there.
template <class S>
concept SearchSpace = requires(S space, Direction side, Vertex v, bool sparse) {
  space.lists();
  { space.IsLandmark(v) } -> std::same_as<bool>;
  // A lower bound on what is left for the search from `side` at `v`. Along an edge it falls by no
  // more than the weight.
  { space.Remaining(side, v) } -> std::same_as<Distance>;
  space.PrefetchBound(v);
  // How many steps of Dijkstra cost as much as starting to use those bounds.
  { space.UnguidedSteps(sparse) } -> std::same_as<uint64_t>;
};

// The overlay, with the bounds of its labels.
template <LabelledGraph Graph>
struct LabelledSpace {
  typename Graph::Lists& lists() const { return Overlay(graph).lists(); }
  bool IsLandmark(Vertex v) const { return graph.landmarks().Contains(v); }
  Distance Remaining(Direction side, Vertex v) const { return bounds.Remaining(side, v); }
  void PrefetchBound(Vertex v) const { bounds.Prefetch(v); }
  static uint64_t UnguidedSteps(bool sparse) {
    return sparse ? tuning.search.guide_sparse_after : tuning.search.guide_after;
  }

  Graph& graph;
  const LabelBounds<Graph>& bounds;
};

// When the search becomes A*. If never, it expands the landmarks too, and so needs no labels.
enum class Guidance { kOnceGrown, kAtOnce, kNever };

template <SearchSpace Space>
class WeightedSearch {
 public:
  WeightedSearch(Space space, MemoryTracker* tracker)
      : space_(space), sides_{Side(tracker), Side(tracker)} {}

  uint64_t expanded() const { return expanded_; }
  uint64_t pruned() const { return pruned_; }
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

  // The distance between two distinct ends if that is below `bound`, or else `bound`.
  Distance Run(const Seeds& sources, const Seeds& targets, Distance bound, Guidance guidance) {
    best_ = bound;
    shared_ = false;
    uses_labels_ = guidance != Guidance::kNever;
    for (guided_ = guidance == Guidance::kAtOnce;; guided_ = true) {
      sides_[kBackward].nodes.Clear();
      Seed(kForward, sources);
      Seed(kBackward, targets);
      if (Search(1)) break;
      best_ = std::min(bound, best_ + 1);  // So that its path is found again.
    }
    return best_;
  }

  // For many targets: StartShared once, then RunShared for each. The forward side stays, and does
  // `favour` times the work of a backward one.
  void StartShared(const Seeds& sources) {
    guided_ = false;
    shared_ = true;
    uses_labels_ = true;
    best_ = kInfinite;
    sides_[kBackward].nodes.Clear();
    Seed(kForward, sources);
  }
  Distance RunShared(const Seeds& targets, Distance bound, uint64_t favour) {
    ROCKHOP_ASSERT(shared_);
    best_ = bound;
    Seed(kBackward, targets);
    Search(favour);
    return best_;
  }

  // Appends the path between seeds that Run found, if it returned less than its bound.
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
    explicit Side(MemoryTracker* tracker) : nodes(tracker), heap(tracker) {}

    VertexMap<Node> nodes;
    Buffer<Item> heap;
  };

  void Seed(Direction direction, const Seeds& seeds) {
    sides_[direction].nodes.Clear();
    sides_[direction].heap.clear();
    for (size_t i = 0; i < seeds.size(); ++i) {
      Reach(direction, seeds.vertices[i], seeds.distances[i], kNoVertex);
    }
  }

  // Returns false if it stopped so as to start again with guidance.
  bool Search(uint64_t favour) {
    Buffer<Item>& forward = sides_[kForward].heap;
    Buffer<Item>& backward = sides_[kBackward].heap;
    auto& lists = space_.lists();
    const bool may_restart = uses_labels_ && !guided_ && !shared_;
    uint64_t arcs = 0;
    for (uint64_t steps = 0; !forward.empty() && !backward.empty(); ++steps) {
      if (__uint128_t{forward[0].key} + backward[0].key >= 2 * __uint128_t{best_}) break;
      const bool sparse = arcs < tuning.search.sparse_degree * steps;
      if (may_restart && steps >= space_.UnguidedSteps(sparse)) return false;
      if (steps % 64 == 0) lists.Poll();
      arcs += Expand(lists, forward.size() <= favour * backward.size() ? kForward : kBackward);
    }
    return true;
  }

  // One side comes from `from` to `v`, which the other may have reached.
  void Meet(Direction direction, Vertex from, Vertex v, Distance distance) {
    const Node* other = sides_[Reverse(direction)].nodes.Find(v);
    if (other == nullptr || Extend(distance, other->distance) >= best_) return;
    best_ = Extend(distance, other->distance);
    meeting_[direction] = from;
    meeting_[Reverse(direction)] = v;
  }

  // Settles the nearest vertex of one side, and returns the number of its edges.
  template <ListGraph Lists>
  uint64_t Expand(Lists& lists, Direction direction) {
    Side& side = sides_[direction];
    std::pop_heap(side.heap.begin(), side.heap.end(), std::greater<>());
    const auto [key, v] = side.heap.back();
    side.heap.pop_back();
    const Node node = *side.nodes.Find(v);
    if (key != node.key() || Hopeless(direction, node)) return 0;
    if (uses_labels_ && space_.IsLandmark(v)) return 0;
    ++expanded_;
    uint64_t arcs = 0;
    const auto prefetch = [&](Vertex w) {
      if (guided_) space_.PrefetchBound(w);
    };
    walker_.Walk(lists, direction, v, prefetch, [&, from = v](Vertex w, Distance weight) {
      ++arcs;
      if (w == node.parent) return true;
      const Distance distance = Extend(node.distance, weight);
      if (!Hopeless(direction, {distance, 0, 0, from})) Reach(direction, w, distance, from);
      return true;
    });
    return arcs;
  }

  // A shared forward side must stay whole for the targets to come.
  bool Hopeless(Direction direction, const Node& node) const {
    return node.distance + node.ahead >= best_ && !(shared_ && direction == kForward);
  }

  [[gnu::always_inline]] void Reach(Direction direction, Vertex v, Distance distance,
                                    Vertex parent) {
    Node& node = sides_[direction].nodes.Get(v, {kInfinite, 0, kInfinite, kNoVertex});
    if (distance < node.distance) Improve(direction, v, node, distance, parent);
  }

  // Most vertices are hopeless, and never need the bound from the start.
  void Improve(Direction direction, Vertex v, Node& node, Distance distance, Vertex parent) {
    Side& side = sides_[direction];
    if (guided_ && node.distance == kInfinite) node.ahead = space_.Remaining(direction, v);
    node.distance = distance;
    node.parent = parent;
    if (Hopeless(direction, node)) {
      pruned_ += guided_ ? 1 : 0;
      return;
    }
    Meet(direction, parent, v, distance);
    if (node.behind == kInfinite)
      node.behind = guided_ ? space_.Remaining(Reverse(direction), v) : 0;
    space_.lists().PrefetchDegree(direction, v);
    side.heap.push_back({node.key(), v});
    std::push_heap(side.heap.begin(), side.heap.end(), std::greater<>());
  }

  Space space_;
  Side sides_[2];
  NeighbourWalker walker_;
  bool guided_ = false;
  bool shared_ = false;
  bool uses_labels_ = true;
  Distance best_ = kInfinite;
  Vertex meeting_[2] = {kNoVertex, kNoVertex};  // The ends of the best path's middle edge.
  uint64_t expanded_ = 0;
  uint64_t pruned_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_WEIGHTED_SEARCH_H_
