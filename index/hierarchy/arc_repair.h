// Restores the invariants of hierarchy.h after one edge has changed. An arc can only change the
// arcs of which it makes a triangle, and those are higher. So they are seen to in the order of
// their lower ends.

#ifndef ROCKHOP_INDEX_HIERARCHY_ARC_REPAIR_H_
#define ROCKHOP_INDEX_HIERARCHY_ARC_REPAIR_H_

#include <queue>

#include "index/hierarchy/triangles.h"

namespace rockhop {

// Beside a Hierarchy's calls, Editor has Lower(arc, weight), which adds the arc if it is absent and
// returns whether anything changed, and Raise(arc, weight).
template <Hierarchy Editor>
class ArcRepair {
 public:
  explicit ArcRepair(Editor& editor) : editor_(editor), triangles_(editor) {}

  // The arc carries a new or lighter edge. FinishLowering must follow any number of these calls.
  // Requires: it exists, or one of its ends is in the core.
  void Lower(NodeArc arc, Distance weight) {
    if (arc.lower() < editor_.contracted()) {
      if (editor_.Lower(arc, weight)) Push(arc);
    } else if (weight != kClosed) {
      for_core_.push_back({Ordered(arc), weight});
      if (for_core_.size() == kMostWaitingOffers) LowerInCore();
    }
  }

  void FinishLowering() {
    while (const std::optional<NodeArc> next = Pop()) {
      const Distance lowered = WeightOf(editor_, *next);
      ForEachArcAbove(*next,
                      [&](NodeArc above, Distance other) { Lower(above, Chain(lowered, other)); });
    }
    LowerInCore();
  }

  // The arc no longer carries its edge, which had this weight.
  void Raise(NodeArc arc, Distance carried) {
    if (WeightOf(editor_, arc) == carried) Push(arc);
    while (const std::optional<NodeArc> next = Pop()) {
      const Distance before = WeightOf(editor_, *next);
      const Distance weight = Recompute(*next, before);
      if (weight == before) continue;
      ROCKHOP_ASSERT(weight > before);
      editor_.Raise(*next, weight);
      if (next->lower() >= editor_.contracted()) continue;
      ForEachArcAbove(*next, [&](NodeArc above, Distance other) {
        const Distance through = Chain(before, other);
        if (through != kClosed && WeightOf(editor_, above) == through) Push(above);
      });
    }
  }

 private:
  struct Later {
    bool operator()(NodeArc a, NodeArc b) const {
      return std::tuple(a.lower(), a.tail, a.head) > std::tuple(b.lower(), b.tail, b.head);
    }
  };

  static constexpr size_t kMostWaitingOffers = 16384;

  // Many triangles lead to the same arc of the core, whose lists are long. So it is looked up once.
  void LowerInCore() {
    std::ranges::sort(for_core_);
    for (size_t i = 0; i < for_core_.size(); ++i) {
      const auto [arc, weight] = for_core_[i];
      if (i == 0 || for_core_[i - 1].first != arc) editor_.Lower(arc, weight);
    }
    for_core_.clear();
  }

  NodeArc Ordered(NodeArc arc) {
    return !editor_.graph().directed() && arc.tail > arc.head ? NodeArc{arc.head, arc.tail} : arc;
  }

  void Push(NodeArc arc) { waiting_.push(Ordered(arc)); }

  std::optional<NodeArc> Pop() {
    if (waiting_.empty()) return std::nullopt;
    editor_.Poll();
    const NodeArc arc = waiting_.top();
    while (!waiting_.empty() && waiting_.top() == arc) waiting_.pop();
    return arc;
  }

  // Calls visit(above, other) for each arc of which `arc` and one of weight `other` make a
  // triangle.
  template <class Visit>
  void ForEachArcAbove(NodeArc arc, Visit visit) {
    const bool climbs = arc.tail < arc.head;
    walker_.Walk(
        editor_.upward(), climbs ? kBackward : kForward, arc.lower(), [](Vertex /*node*/) {},
        [&](Vertex node, Distance other) {
          const NodeArc above = climbs ? NodeArc{node, arc.head} : NodeArc{arc.tail, node};
          if (above.tail != above.head) visit(above, other);
          return true;
        });
  }

  // No way is lighter than `least`.
  Distance Recompute(NodeArc arc, Distance least) {
    Distance weight = CarriedWeight(editor_, arc);
    if (weight == least) return weight;
    triangles_.ForEach(arc, [&](const Triangle& triangle) {
      weight = std::min(weight, triangle.weight());
      return weight > least;
    });
    return weight;
  }

  Editor& editor_;
  Triangles<Editor> triangles_;
  NeighbourWalker walker_;
  std::priority_queue<NodeArc, std::vector<NodeArc>, Later> waiting_;
  std::vector<std::pair<NodeArc, Distance>> for_core_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_ARC_REPAIR_H_
