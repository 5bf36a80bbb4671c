// The search from one end of a query up the hierarchy, to the core.
//
// Invariant: nodes are expanded in ascending order, so each has its least distance by then.

#ifndef ROCKHOP_INDEX_HIERARCHY_CLIMB_H_
#define ROCKHOP_INDEX_HIERARCHY_CLIMB_H_

#include "index/hierarchy/hierarchy.h"
#include "index/hierarchy/node_distances.h"
#include "index/search/seeds.h"

namespace rockhop {

template <Hierarchy H>
class Climb {
 public:
  // `array_bytes` are for NodeDistances.
  Climb(H& hierarchy, MemoryTracker* tracker, size_t array_bytes)
      : hierarchy_(hierarchy),
        distances_(tracker, array_bytes),
        expanded_(tracker),
        seeds_(tracker) {}

  // The contracted nodes that it has reached, ascending.
  std::span<const Vertex> nodes() const { return expanded_; }
  // The core's vertices that it has reached, by their numbers there. Their distances count from
  // to_core(), which is that of the nearest.
  const Seeds& seeds() const { return seeds_; }
  Distance to_core() const { return to_core_; }
  Distance DistanceTo(Vertex node) { return distances_.Of(node); }

  size_t bytes() const {
    return distances_.bytes() + seeds_.bytes() + expanded_.capacity() * sizeof(Vertex);
  }
  void Release() {
    distances_.Release();
    Free(expanded_);
    seeds_.Release();
  }

  void Run(Direction direction, Vertex end) {
    Start(direction, end, kNoVertex);
    while (is_below_core()) Step();
    Finish();
  }

  // The same in parts, so that two climbs can wait for memory together.

  // A dominated end starts from its neighbours. Returns the weight of its edge to `other_end`,
  // which may have no node either, or else kInfinite.
  Distance Start(Direction direction, Vertex end, Vertex other_end) {
    direction_ = direction;
    contracted_ = hierarchy_.contracted();
    distances_.Clear(contracted_ + hierarchy_.core().slots());
    expanded_.clear();
    seeds_.Clear();
    Distance direct = kInfinite;
    if (!StartAt(end, 0)) {
      walker_.Walk(
          hierarchy_.graph(), direction, end, [&](Vertex w) { hierarchy_.PrefetchNode(w); },
          [&](Vertex w, Distance weight) {
            if (w == other_end) direct = weight;
            StartAt(w, weight);
            return true;
          });
    }
    TakeNext();
    return direct;
  }

  // Whether Step may be called.
  bool is_below_core() const { return next_ < contracted_; }
  // Whether there is any point in that. The other climb may have ended, as on an island.
  bool MayMeet(const Climb& other) const {
    return other.next_ != kNoVertex ||
           (!other.expanded_.empty() && next_ <= other.expanded_.back());
  }

  void Step() {
    const Vertex node = next_;
    expanded_.push_back(node);
    if (expanded_.size() % kNodesPerPoll == 0) hierarchy_.graph().Poll();
    const Distance distance = distances_.Of(node);
    hierarchy_.upward().ForEachArcs(direction_, node, [&](Arcs arcs) {
      distances_.Relax(distance, arcs, [&](Vertex above) { Discover(above); });
      return true;
    });
    TakeNext();
  }

  // A climb that stops below the core has no seeds.
  void Finish() {
    to_core_ = kInfinite;
    if (is_below_core()) return;
    for (; next_ != kNoVertex; next_ = distances_.Take()) {
      seeds_.Add(next_ - contracted_, distances_.Of(next_));
      to_core_ = std::min(to_core_, seeds_.distances.back());
    }
    for (Distance& distance : seeds_.distances) distance -= to_core_;
  }

  // Appends the nodes from `node` back to where the climb began.
  void AppendWayBack(Vertex node, Buffer<Vertex>& nodes) {
    nodes.push_back(node);
    Distance left = distances_.Of(node);
    for (size_t i = expanded_.size(); i-- > 0;) {
      const Vertex below = expanded_[i];
      const Distance distance = distances_.Of(below);
      if (below >= nodes.back() || distance > left) continue;
      if (hierarchy_.upward().Weight(direction_, below, nodes.back()) != left - distance) continue;
      nodes.push_back(below);
      left = distance;
    }
  }

 private:
  static constexpr size_t kNodesPerPoll = 256;

  // Returns false if the vertex has no node.
  bool StartAt(Vertex v, Distance distance) {
    const Vertex node = hierarchy_.NodeOf(v);
    if (node == kNoVertex) return false;
    distances_.Relax(0, {{&node, 1}, &distance}, [&](Vertex first) { Discover(first); });
    return true;
  }

  [[gnu::always_inline]] void Discover(Vertex node) {
    if (node < contracted_) {
      hierarchy_.upward().PrefetchDegree(direction_, node);
    } else {
      hierarchy_.core().PrefetchRow(Reverse(direction_), node - contracted_);
    }
  }

  void TakeNext() {
    next_ = distances_.Take();
    if (next_ < contracted_) hierarchy_.upward().PrefetchList(direction_, next_);
  }

  H& hierarchy_;
  Direction direction_ = kForward;
  Vertex contracted_ = 0;
  NodeDistances distances_;
  Vertex next_ = kNoVertex;  // The node that has been taken from the queue.
  Buffer<Vertex> expanded_;
  Seeds seeds_;
  Distance to_core_ = kInfinite;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_CLIMB_H_
