// Finds the triangles below an arc (hierarchy.h), whose middles are in the downward lists of both
// its ends.

#ifndef ROCKHOP_INDEX_HIERARCHY_TRIANGLES_H_
#define ROCKHOP_INDEX_HIERARCHY_TRIANGLES_H_

#include "index/hierarchy/hierarchy.h"

namespace rockhop {

struct Triangle {
  Distance weight() const { return Chain(first, second); }

  Vertex middle;
  Distance first;   // From the arc's tail to the middle,
  Distance second;  // and on to its head.
};

template <Hierarchy H>
class Triangles {
 public:
  explicit Triangles(H& hierarchy) : hierarchy_(hierarchy) {}

  // Calls visit(triangle) until it returns false, and returns false if it did.
  template <class Visit>
  bool ForEach(NodeArc arc, Visit visit) {
    auto& downward = hierarchy_.downward();
    const uint64_t below_tail = downward.Degree(kForward, arc.tail);
    const uint64_t below_head = downward.Degree(kBackward, arc.head);
    const Direction shorter = below_tail <= below_head ? kForward : kBackward;
    const Vertex ends[] = {arc.tail, arc.head};
    const bool merges =
        std::max(below_tail, below_head) <= kMergedPerLookUp * std::min(below_tail, below_head);
    return downward.ForEachArcs(shorter, ends[shorter], [&](Arcs arcs) {
      middles_.assign(arcs.heads.begin(), arcs.heads.end());
      if (merges) KeepThoseBelow(Reverse(shorter), ends[Reverse(shorter)], middles_);
      return VisitMiddles(arc, visit);
    });
  }

  // The lowest of that weight, if there is any.
  std::optional<Triangle> Find(NodeArc arc, Distance weight) {
    std::optional<Triangle> found;
    ForEach(arc, [&](const Triangle& triangle) {
      if (triangle.weight() == weight) found = triangle;
      return !found;
    });
    return found;
  }

  // Its weight is kClosed if `middle` makes none.
  Triangle Through(NodeArc arc, Vertex middle) {
    auto& upward = hierarchy_.upward();
    return {middle, upward.Weight(kBackward, middle, arc.tail),
            upward.Weight(kForward, middle, arc.head)};
  }

  // Keeps those of `nodes`, which ascend, that are in the downward list of `end`.
  void KeepThoseBelow(Direction direction, Vertex end, std::vector<Vertex>& nodes) {
    size_t kept = 0;
    size_t next = 0;
    if (nodes.empty()) return;
    hierarchy_.downward().ForEachArcsFrom(direction, end, nodes[0], [&](Arcs arcs) {
      for (size_t i = arcs.PlaceOf(nodes[next]); i < arcs.size() && next < nodes.size();) {
        const Vertex own = nodes[next];
        const Vertex other = arcs.heads[i];
        nodes[kept] = own;
        kept += own == other ? 1 : 0;
        next += own <= other ? 1 : 0;
        i += other <= own ? 1 : 0;
      }
      return next < nodes.size();
    });
    nodes.resize(kept);
  }

 private:
  // Looking at a middle's own list costs as much as merging so many entries.
  static constexpr uint64_t kMergedPerLookUp = 64;

  template <class Visit>
  bool VisitMiddles(NodeArc arc, Visit& visit) {
    auto& upward = hierarchy_.upward();
    for (const Vertex middle : middles_) upward.PrefetchDegree(kForward, middle);
    for (const Vertex middle : middles_) {
      const Triangle triangle = Through(arc, middle);
      if (triangle.weight() != kClosed && !visit(triangle)) return false;
    }
    return true;
  }

  H& hierarchy_;
  std::vector<Vertex> middles_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_TRIANGLES_H_
