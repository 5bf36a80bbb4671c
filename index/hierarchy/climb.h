// The search from one end of a query up the hierarchy, to the core.
//
// Invariant: nodes are expanded in ascending order, so each has its least distance by then.

#ifndef ROCKHOP_INDEX_HIERARCHY_CLIMB_H_
#define ROCKHOP_INDEX_HIERARCHY_CLIMB_H_

#include "index/hierarchy/hierarchy.h"
#include "index/search/seeds.h"

namespace rockhop {

template <Hierarchy H>
class Climb {
 public:
  Climb(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy),
        steps_(tracker),
        waiting_(tracker),
        expanded_(tracker),
        seeds_(tracker) {}

  // The contracted nodes that it has reached, ascending.
  std::span<const Vertex> nodes() const { return expanded_; }
  // The core's vertices that it has reached, by their numbers there.
  const Seeds& seeds() const { return seeds_; }
  Distance DistanceTo(Vertex node) {
    const Step* step = steps_.Find(node);
    return step != nullptr ? step->distance : kInfinite;
  }

  size_t bytes() const {
    return steps_.bytes() + seeds_.bytes() +
           (waiting_.capacity() + expanded_.capacity()) * sizeof(Vertex);
  }
  void Release() {
    steps_.Release();
    Free(waiting_);
    Free(expanded_);
    seeds_.Release();
  }

  // A dominated end starts from its neighbours. Returns the weight of its edge to `other_end`,
  // which may have no node either, or else kInfinite.
  Distance Run(Direction direction, Vertex end, Vertex other_end = kNoVertex) {
    steps_.Clear();
    waiting_.clear();
    expanded_.clear();
    seeds_.Clear();
    const Distance direct = Start(direction, end, other_end);
    while (!waiting_.empty()) {
      std::ranges::pop_heap(waiting_, std::greater<>());
      expanded_.push_back(waiting_.back());
      waiting_.pop_back();
      if (expanded_.size() % kNodesPerPoll == 0) hierarchy_.graph().Poll();
      Expand(direction, expanded_.back());
    }
    for (size_t i = 0; i < seeds_.size(); ++i)
      seeds_.distances[i] = DistanceTo(hierarchy_.contracted() + seeds_.vertices[i]);
    return direct;
  }

  // Appends the nodes from `node` back to where the climb began.
  void AppendWayBack(Vertex node, Buffer<Vertex>& nodes) {
    for (; node != kNoVertex; node = steps_.Find(node)->parent) nodes.push_back(node);
  }

 private:
  static constexpr size_t kNodesPerPoll = 256;

  struct Step {
    Distance distance;
    Vertex parent;
  };

  Distance Start(Direction direction, Vertex end, Vertex other_end) {
    direction_ = direction;
    Distance direct = kInfinite;
    if (const Vertex node = hierarchy_.NodeOf(end); node != kNoVertex) {
      Reach(node, 0, kNoVertex);
      return direct;
    }
    walker_.Walk(
        hierarchy_.graph(), direction, end, [&](Vertex w) { hierarchy_.PrefetchNode(w); },
        [&](Vertex w, Distance weight) {
          if (w == other_end) direct = weight;
          if (const Vertex node = hierarchy_.NodeOf(w); node != kNoVertex)
            Reach(node, weight, kNoVertex);
          return true;
        });
    return direct;
  }

  void Expand(Direction direction, Vertex node) {
    const Distance distance = DistanceTo(node);
    if (!waiting_.empty()) hierarchy_.upward().PrefetchList(direction, waiting_.front());
    hierarchy_.upward().ForEachArcs(direction, node, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (arcs.weight(i) != kClosed) Reach(arcs.heads[i], Extend(distance, arcs.weight(i)), node);
      }
      return true;
    });
  }

  [[gnu::always_inline]] void Reach(Vertex node, Distance distance, Vertex parent) {
    Step& step = steps_.Get(node, {kInfinite, kNoVertex});
    if (step.distance == kInfinite) Discover(node);
    step.parent = distance < step.distance ? parent : step.parent;
    step.distance = std::min(distance, step.distance);
  }

  void Discover(Vertex node) {
    if (node >= hierarchy_.contracted()) {
      hierarchy_.core().PrefetchRow(Reverse(direction_), node - hierarchy_.contracted());
      return seeds_.Add(node - hierarchy_.contracted(), kInfinite);
    }
    hierarchy_.upward().PrefetchDegree(direction_, node);
    waiting_.push_back(node);
    std::ranges::push_heap(waiting_, std::greater<>());
  }

  H& hierarchy_;
  Direction direction_ = kForward;
  VertexMap<Step> steps_;
  Buffer<Vertex> waiting_;  // A heap.
  Buffer<Vertex> expanded_;
  Seeds seeds_;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_CLIMB_H_
