// What the labels prove about distances near one pair (s, t).
//
// Invariant: Lower() <= d(s, t) <= Upper(), and Upper() is exact if a shortest path holds a
// landmark. The lower bounds are the triangle inequality: d(v, t) >= d(r, t) - d(r, v), and
// d(v, t) >= d(v, r) - d(t, r).
//
// An end t may be outside the labelled graph, and be reached by seeds y, each at a distance d(y,
// t). Then d(r, t) is the least d(r, y) + d(y, t). In place of d(t, r) stands the greatest d(y, r)
// - d(y, t), which gives a better bound.

#ifndef ROCKHOP_INDEX_LABELS_LABEL_BOUNDS_H_
#define ROCKHOP_INDEX_LABELS_LABEL_BOUNDS_H_

#include <cstring>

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
    for (const Direction rows : {kForward, kBackward}) {
      ends_[side][rows].Assign(graph_.format(), graph_.Row(rows, v));
    }
  }

  // The same for an end that has `seeds`, the nearest of them at distance 0. Returns false, with
  // the bounds of no use, if a lane is too narrow for that end.
  bool SetEnd(Direction side, const Seeds& seeds) {
    const RowFormat& format = graph_.format();
    char* const least = ends_[side][Reverse(side)].data();
    char* const most = ends_[side][side].data();
    format.Clear(least, 1);
    std::memset(most, 0, format.bytes());
    for (size_t i = 0; i < seeds.size(); ++i) {
      const Distance step = std::min(seeds.distances[i], format.limit());
      format.TakeLeast(least, graph_.Row(Reverse(side), seeds.vertices[i]), step);
      format.TakeMost(most, graph_.Row(side, seeds.vertices[i]), step);
    }
    // A lane at the limit may come from a step that was cut to fit.
    return format.MaxFinite(least) < format.limit();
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
    const RowFormat& format = graph_.format();
    const Distance from = format.MaxExcess(End(kBackward, kForward), End(kForward, kForward));
    return std::max(from, format.MaxExcess(End(kForward, kBackward), End(kBackward, kBackward)));
  }

  // What is left at least for the search from `side` once it is at `v`.
  Distance Remaining(Direction side, Vertex v) const {
    const RowFormat& format = graph_.format();
    const Direction goal = Reverse(side);
    if (!graph_.directed())
      return format.MaxGap(End(goal, side), graph_.Row(side, v), End(goal, goal));
    const Distance behind = format.MaxExcess(End(goal, side), graph_.Row(side, v));
    return std::max(behind, format.MaxExcess(graph_.Row(goal, v), End(goal, goal)));
  }

  // Whether Remaining(side, v) >= distance, which must be positive.
  bool AtLeast(Direction side, Vertex v, Distance distance) const {
    const RowFormat& format = graph_.format();
    const Direction goal = Reverse(side);
    if (!graph_.directed())
      return format.GapReaches(End(goal, side), graph_.Row(side, v), End(goal, goal), distance);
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
  const char* End(Direction side, Direction rows) const { return ends_[side][rows].data(); }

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
