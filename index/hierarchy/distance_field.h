// The distances between one vertex and any others, for the price of one search of the core.
//
// Invariant: a contracted node's distance is the least of the root's climb to it, and of its upward
// neighbours' distances plus their arcs. So each is worked out once, when it is first needed
// (Strasser and Zeitz, 2021).

#ifndef ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_
#define ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_

#include "index/hierarchy/climb.h"

namespace rockhop {

template <Hierarchy H>
class DistanceField {
 public:
  DistanceField(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy),
        climb_(hierarchy, tracker, /*array_bytes=*/0),
        whole_core_(tracker),
        in_core_(tracker),
        below_core_(tracker),
        lowered_(tracker),
        heap_(tracker),
        stack_(tracker) {}

  // With kForward, the distances are from `root`, and with kBackward to it.
  void Start(Direction direction, Vertex root) {
    Begin(direction, root);
    whole_core_.assign(hierarchy_.core().slots(), kInfinite);
    SearchCore([&](Vertex c) -> Distance& { return whole_core_[c]; },
               [](Vertex /*c*/, Distance /*distance*/) { return true; });
  }

  // The same for a part of the core. is_needed(c, distance) says whether the search goes on from
  // one of its vertices. What lies behind the others may come out too far.
  template <class IsNeeded>
  void Start(Direction direction, Vertex root, IsNeeded is_needed) {
    Begin(direction, root);
    SearchCore([&](Vertex c) -> Distance& { return in_core_.Get(c, kInfinite); }, is_needed);
  }

  size_t bytes() const {
    return climb_.bytes() + whole_core_.capacity() * sizeof(Distance) + in_core_.bytes() +
           below_core_.bytes() + (lowered_.capacity() + heap_.capacity()) * sizeof(Item) +
           stack_.capacity() * sizeof(Vertex);
  }
  void Release() {
    climb_.Release();
    Free(whole_core_);
    in_core_.Release();
    below_core_.Release();
    Free(lowered_);
    Free(heap_);
    Free(stack_);
  }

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
  using Item = std::pair<Distance, Vertex>;

  static constexpr uint64_t kStepsPerPoll = 256;

  static Distance Further(Distance distance, Distance weight) {
    return distance == kInfinite || weight == kClosed ? kInfinite : Extend(distance, weight);
  }

  void Begin(Direction direction, Vertex root) {
    direction_ = direction;
    root_ = root;
    whole_core_.clear();
    in_core_.Clear();
    below_core_.Clear();
    lowered_.clear();
    heap_.clear();
    climb_.Run(direction, root);
  }

  // distance_of(c) is where the distance of a vertex of the core is kept.
  template <class DistanceOf, class IsNeeded>
  void SearchCore(DistanceOf distance_of, IsNeeded is_needed) {
    const auto reach = [&](Vertex c, Distance distance) {
      Distance& known = distance_of(c);
      if (distance >= known) return;
      known = distance;
      lowered_.emplace_back(distance, c);
    };
    const Seeds& seeds = climb_.seeds();
    for (size_t i = 0; i < seeds.size(); ++i)
      reach(seeds.vertices[i], climb_.to_core() + seeds.distances[i]);
    QueueLowered(is_needed);
    while (!heap_.empty()) {
      std::ranges::pop_heap(heap_, std::greater<>());
      const Item item = heap_.back();
      heap_.pop_back();
      if (item.first != distance_of(item.second)) continue;
      PollNowAndThen();
      hierarchy_.core().ForEachArcs(direction_, item.second, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i)
          reach(arcs.heads[i], Extend(item.first, arcs.weight(i)));
        return true;
      });
      QueueLowered(is_needed);
    }
  }

  // Apart from the scan of a list, since `is_needed` may read other pages.
  template <class IsNeeded>
  void QueueLowered(IsNeeded is_needed) {
    for (const Item& item : lowered_) {
      if (!is_needed(item.second, item.first)) continue;
      heap_.push_back(item);
      std::ranges::push_heap(heap_, std::greater<>());
    }
    lowered_.clear();
  }

  // Nothing for a contracted node that has yet to be worked out.
  std::optional<Distance> Known(Vertex node) {
    if (node >= hierarchy_.contracted()) {
      if (!whole_core_.empty()) return whole_core_[node - hierarchy_.contracted()];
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
  Direction direction_ = kForward;
  Vertex root_ = kNoVertex;
  Climb<H> climb_;
  Buffer<Distance> whole_core_;  // Empty if only a part was searched, which is then in the map.
  VertexMap<Distance> in_core_;
  VertexMap<Distance> below_core_;
  Buffer<Item> lowered_;  // By the last list.
  Buffer<Item> heap_;
  Buffer<Vertex> stack_;
  NeighbourWalker walker_;
  uint64_t steps_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_DISTANCE_FIELD_H_
