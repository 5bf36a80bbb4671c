// The distances between one vertex and any others, for the price of one search of the core.
//
// Invariant: a contracted node's distance is the least of the root's climb to it, and of its upward
// neighbours' distances plus their arcs. So each is worked out once, when it is first needed
// (Strasser and Zeitz, 2021).

#ifndef ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_
#define ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_

#include "index/hierarchy/climb.h"

namespace rockhop {

// For one root.
template <Hierarchy H>
class DistanceField {
 public:
  // With kForward, the distances are from `root`, and with kBackward to it. is_needed(c, distance)
  // says whether the search goes on from a vertex of the core. What lies behind the others may
  // come out too far.
  template <class IsNeeded>
  DistanceField(H& hierarchy, Direction direction, Vertex root, MemoryTracker* tracker,
                IsNeeded is_needed)
      : hierarchy_(hierarchy),
        direction_(direction),
        root_(root),
        climb_(hierarchy, tracker, /*array_bytes=*/0),
        in_core_(tracker),
        below_core_(tracker),
        stack_(tracker) {
    climb_.Run(direction, root);
    SearchCore(tracker, is_needed);
  }

  size_t bytes() const { return in_core_.bytes() + below_core_.bytes(); }

  Distance Of(Vertex v) {
    if (v == root_) return 0;
    if (const Vertex node = hierarchy_.NodeOf(v); node != kNoVertex) return OfNode(node);
    Distance least = kInfinite;
    walker_.Walk(
        hierarchy_.graph(), Reverse(direction_), v, [&](Vertex w) { hierarchy_.PrefetchNode(w); },
        [&](Vertex w, Distance weight) {
          least = std::min(least, Further(OfUndominated(w), weight));
          return true;
        });
    return least;
  }

  // kInfinite for a dominated vertex other than the root.
  Distance OfUndominated(Vertex v) {
    if (v == root_) return 0;
    const Vertex node = hierarchy_.NodeOf(v);
    return node != kNoVertex ? OfNode(node) : kInfinite;
  }

 private:
  static constexpr uint64_t kStepsPerPoll = 256;

  static Distance Further(Distance distance, Distance weight) {
    return distance == kInfinite || weight == kClosed ? kInfinite : Extend(distance, weight);
  }

  template <class IsNeeded>
  void SearchCore(MemoryTracker* tracker, IsNeeded& is_needed) {
    using Item = std::pair<Distance, Vertex>;
    Buffer<Item> heap(tracker);
    const auto reach = [&](Vertex c, Distance distance) {
      Distance& known = in_core_.Get(c, kInfinite);
      if (distance >= known) return;
      known = distance;
      heap.emplace_back(distance, c);
      std::ranges::push_heap(heap, std::greater<>());
    };
    const Seeds& seeds = climb_.seeds();
    for (size_t i = 0; i < seeds.size(); ++i)
      reach(seeds.vertices[i], climb_.to_core() + seeds.distances[i]);
    while (!heap.empty()) {
      std::ranges::pop_heap(heap, std::greater<>());
      const Item item = heap.back();
      heap.pop_back();
      if (item.first != *in_core_.Find(item.second) || !is_needed(item.second, item.first))
        continue;
      PollNowAndThen();
      hierarchy_.core().ForEachArcs(direction_, item.second, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i)
          reach(arcs.heads[i], Extend(item.first, arcs.weight(i)));
        return true;
      });
    }
  }

  // Nothing for a contracted node that has yet to be worked out.
  std::optional<Distance> Known(Vertex node) {
    if (node >= hierarchy_.contracted()) {
      const Distance* distance = in_core_.Find(node - hierarchy_.contracted());
      return distance != nullptr ? *distance : kInfinite;
    }
    const Distance* distance = below_core_.Find(node);
    return distance != nullptr ? std::optional(*distance) : std::nullopt;
  }

  Distance OfNode(Vertex node) {
    if (const std::optional<Distance> known = Known(node)) return *known;
    for (stack_.assign(1, node); !stack_.empty();) {
      const Vertex top = stack_.back();
      if (Known(top) || TryToWorkOut(top)) stack_.pop_back();
    }
    return *below_core_.Find(node);
  }

  // Otherwise it adds the upward neighbours that are missing to the stack.
  bool TryToWorkOut(Vertex node) {
    PollNowAndThen();
    const size_t waiting = stack_.size();
    Distance least = climb_.DistanceTo(node);
    hierarchy_.upward().ForEachArcs(Reverse(direction_), node, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (const std::optional<Distance> above = Known(arcs.heads[i])) {
          least = std::min(least, Further(*above, arcs.weight(i)));
        } else {
          stack_.push_back(arcs.heads[i]);
        }
      }
      return true;
    });
    if (stack_.size() > waiting) return false;
    below_core_.Get(node, least);
    return true;
  }

  void PollNowAndThen() {
    if (++steps_ % kStepsPerPoll == 0) hierarchy_.graph().Poll();
  }

  H& hierarchy_;
  Direction direction_;
  Vertex root_;
  Climb<H> climb_;
  VertexMap<Distance> in_core_;
  VertexMap<Distance> below_core_;
  Buffer<Vertex> stack_;
  NeighbourWalker walker_;
  uint64_t steps_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_
