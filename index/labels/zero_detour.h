// Spares most of the repair after an edge of weight zero has gone. Both its ends are equally far
// from the landmarks, so each seems to depend on the other, and so does all that zero weights join
// them to. A search from both ends along such edges tells better, for the price of the smaller
// side.

#ifndef ROCKHOP_INDEX_LABELS_ZERO_DETOUR_H_
#define ROCKHOP_INDEX_LABELS_ZERO_DETOUR_H_

#include "index/graph.h"

namespace rockhop {

template <LabelledGraph Graph>
class ZeroDetour {
 public:
  explicit ZeroDetour(Graph& graph) : graph_(graph) {}

  // The edge led from `tail` to `head` in `direction`, and `row` is the tail's. Makes those of its
  // lanes infinite in which the head is sure not to have depended on the edge.
  void ClearSpareLanes(Direction direction, Vertex tail, Vertex head, char* row) {
    const RowFormat& format = graph_.format();
    direction_ = direction;
    ties_.Assign(format, graph_.Row(direction, head));
    if (!format.KeepTies(ties_.data(), row, 0)) return;
    if (format.MaxFinite(ties_.data()) >= kTooFar) return;
    const Outcome outcome = Search(tail, head);
    if (outcome == Outcome::kDetour) format.Erase(row, ties_.data());
    // With directions, the tail's own way cannot have come from the head by this edge.
    if (outcome == Outcome::kTailEnclosed && !graph_.directed()) ClearLanesFromHead(row);
  }

 private:
  enum class Outcome { kDetour, kTailEnclosed, kUnknown };
  enum End : uint8_t { kTail, kHead };

  struct Side {
    Buffer<Vertex> reached;
    size_t expanded = 0;
    uint64_t arcs = 0;  // Of the expanded vertices, and of the next.
  };

  static constexpr size_t kMostReached = 16384;

  Direction ListsOf(End end) const { return end == kTail ? direction_ : Reverse(direction_); }

  // An edge that came in the same batch need not be a tie yet.
  bool TiesInEveryLane(Vertex v) {
    lanes_.Assign(graph_.format(), ties_.data());
    return !graph_.format().DropTies(lanes_.data(), graph_.Row(direction_, v), 0);
  }

  Outcome Search(Vertex tail, Vertex head) {
    ends_.Clear();
    for (const End end : {kTail, kHead}) {
      const Vertex start = end == kTail ? tail : head;
      sides_[end].reached.assign(1, start);
      sides_[end].expanded = 0;
      sides_[end].arcs = graph_.Degree(ListsOf(end), start);
      ends_.Get(start, end);
    }
    while (ends_.size() < kMostReached) {
      const End end = sides_[kTail].arcs <= sides_[kHead].arcs ? kTail : kHead;
      Side& side = sides_[end];
      if (ExpandMeetsOtherSide(end, side.reached[side.expanded++])) return Outcome::kDetour;
      if (side.expanded == side.reached.size())
        return end == kTail ? Outcome::kTailEnclosed : Outcome::kUnknown;
      side.arcs += graph_.Degree(ListsOf(end), side.reached[side.expanded]);
    }
    return Outcome::kUnknown;
  }

  bool ExpandMeetsOtherSide(End end, Vertex v) {
    graph_.Poll();
    const auto reach = [&](Vertex w, Distance weight) {
      if (weight != 0) return true;
      if (const End* const known = ends_.Find(w)) return *known == end;
      if (!TiesInEveryLane(w)) return true;
      ends_.Get(w, end);
      sides_[end].reached.push_back(w);
      return true;
    };
    return !walker_.Walk(
        graph_, ListsOf(end), v, [](Vertex /*w*/) {}, reach);
  }

  // A lane that no other edge brings into the tail's side came there from the head.
  void ClearLanesFromHead(char* row) {
    const RowFormat& format = graph_.format();
    lanes_.Assign(format, ties_.data());
    const auto drop_entering = [&](Vertex parent, Distance weight) {
      const End* const known = ends_.Find(parent);
      if (known == nullptr || *known != kTail)
        format.DropTies(lanes_.data(), graph_.Row(direction_, parent), weight);
      return true;
    };
    for (const Vertex v : sides_[kTail].reached) {
      if (const int own = graph_.landmarks().Lane(v); own >= 0)
        format.Set(lanes_.data(), own, kInfinite);
      walker_.WalkRows(graph_, Reverse(direction_), v, direction_, drop_entering);
    }
    format.Erase(row, lanes_.data());
  }

  Graph& graph_;
  Direction direction_ = kForward;
  RowCopy ties_;  // The lanes in which the ends are equally far.
  RowCopy lanes_;
  Side sides_[2];
  VertexMap<End> ends_{nullptr};  // From which each vertex was reached.
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_ZERO_DETOUR_H_
