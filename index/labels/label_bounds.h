// What the labels prove about distances near one pair (s, t).
//
// Invariant: Lower() <= d(s, t) <= Upper(), and Upper() is exact if a shortest path holds a
// landmark. The lower bounds are the triangle inequality: d(v, t) >= d(r, t) - d(r, v).

#ifndef ROCKHOP_INDEX_LABELS_LABEL_BOUNDS_H_
#define ROCKHOP_INDEX_LABELS_LABEL_BOUNDS_H_

#include "engine/base/tuning.h"
#include "index/graph.h"
#include "index/overlay/overlay.h"

namespace rockhop {

template <LabelledGraph Graph>
class LabelBounds {
 public:
  explicit LabelBounds(Graph& graph) : graph_(graph) {}

  // Sets s for kForward, and t for kBackward: the end where a search in that direction starts.
  void SetEnd(Direction side, Vertex v) {
    for (const Direction rows : Directions(graph_.directed())) {
      ends_[side][rows].Assign(graph_.format(), graph_.Row(rows, v));
    }
  }

  // The same for one row of an end that reaches the graph by `seeds`. Returns false, with the
  // bounds of no use, if a lane is too narrow for that end.
  bool SetEnd(Direction side, Direction rows, const Seeds& seeds) {
    const RowFormat& format = graph_.format();
    char* const row = ends_[side][graph_.directed() ? rows : kForward].data();
    format.Clear(row, 1);
    for (size_t i = 0; i < seeds.size(); ++i) {
      if (seeds.distances[i] > format.limit()) return false;
      format.TakeLeast(row, graph_.Row(rows, seeds.vertices[i]), seeds.distances[i]);
    }
    // Sums that stop at kTooFar would not prove their ties.
    return format.MaxFinite(row) <= std::min(format.limit(), kTooFar - 1);
  }

  Distance Upper() const {
    const Distance sum = graph_.format().MinSum(End(kForward, kBackward), End(kBackward, kForward));
    return sum == kInfinite ? sum : std::min(sum, kTooFar);
  }

  // The lane of a landmark that gives Upper().
  int BestLane() const {
    const RowFormat& format = graph_.format();
    const auto through = [&](int lane) {
      return format.Get(End(kForward, kBackward), lane) +
             format.Get(End(kBackward, kForward), lane);
    };
    int best = 0;
    for (int lane = 1; lane < format.landmarks(); ++lane) {
      if (through(lane) < through(best)) best = lane;
    }
    return best;
  }

  Distance Lower() const {
    return ToGoal(kForward, [&](Direction rows) { return End(kForward, rows); });
  }

  // What is left at least for the search from `side` once it is at `v`.
  Distance Remaining(Direction side, Vertex v) const {
    return ToGoal(side, [&](Direction rows) { return graph_.Row(rows, v); });
  }

  // Whether Remaining(side, v) >= distance, which must be positive.
  bool AtLeast(Direction side, Vertex v, Distance distance) const {
    const RowFormat& format = graph_.format();
    const Direction goal = Reverse(side);
    if (!graph_.directed())
      return format.DifferenceReaches(End(goal, side), graph_.Row(side, v), distance);
    return format.ExcessReaches(End(goal, side), graph_.Row(side, v), distance) ||
           format.ExcessReaches(graph_.Row(goal, v), End(goal, goal), distance);
  }

  // Whether a path through a landmark leads from s to `v` within `distance`.
  bool IsCovered(Vertex v, Distance distance) const {
    return graph_.format().MinSum(End(kForward, kBackward), graph_.Row(kForward, v)) <= distance;
  }

  // Whether rows are worth reading, for a search below `bound`.
  bool PruningMayPay(Distance bound) const {
    const Overlay overlay(graph_);
    const uint64_t near_size =
        tuning.search.core_vertices_per_landmark * graph_.format().landmarks();
    const bool landmarks_are_near = !overlay.is_whole_graph() && overlay.size() <= near_size;
    return graph_.rows_resident() || landmarks_are_near ||
           (bound > tuning.search.deep_search && bound != kInfinite);
  }

  void Prefetch(Vertex v) const {
    graph_.PrefetchRow(kForward, v);
    if (graph_.directed()) graph_.PrefetchRow(kBackward, v);
  }

 private:
  const char* End(Direction side, Direction rows) const {
    return ends_[side][graph_.directed() ? rows : kForward].data();
  }

  template <class RowOf>
  Distance ToGoal(Direction side, RowOf row_of) const {
    const RowFormat& format = graph_.format();
    const Direction goal = Reverse(side);
    if (!graph_.directed()) return format.MaxDifference(End(goal, side), row_of(side));
    const Distance behind = format.MaxExcess(End(goal, side), row_of(side));
    return std::max(behind, format.MaxExcess(row_of(goal), End(goal, goal)));
  }

  Graph& graph_;
  RowCopy ends_[2][2];
};

// Stands in for LabelBounds on a graph that has no labels yet.
struct NoBounds {
  static bool PruningMayPay(Distance /*bound*/) { return false; }
  static bool AtLeast(Direction /*side*/, Vertex /*v*/, Distance /*distance*/) { return false; }
  static void Prefetch(Vertex /*v*/) {}
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_LABEL_BOUNDS_H_
