// The edges of all shortest paths between two vertices, whose distance is known.
//
// A tie may pass a landmark or leave the core, so neither is skipped for good. The searches drop a
// vertex whose depth and lower bound together exceed the distance.
//
// Invariant: every shortest path is a path along the edges that they give, and every such path from
// the source to the target is a shortest one.

#ifndef ROCKHOP_INDEX_SEARCH_PATH_EDGES_H_
#define ROCKHOP_INDEX_SEARCH_PATH_EDGES_H_

#include <span>

#include "engine/base/tuning.h"
#include "index/containers/marks.h"
#include "index/labels/label_bounds.h"
#include "index/overlay/overlay.h"
#include "index/search/dominated_levels.h"

namespace rockhop {

// Without weights: a BFS from each end until one edge is left between them, and then back through
// the levels from the edges that join them. It gives no edge that is on no shortest path.
//
// Where there is a core, that is done in the core, and the other vertices are added level by level.
template <LabelledGraph Graph>
class LevelPathEdges {
 public:
  LevelPathEdges(Graph& graph, const LabelBounds<Graph>& bounds, MemoryTracker* tracker,
                 size_t dense_bytes)
      : graph_(graph),
        bounds_(bounds),
        sides_{Side(tracker, dense_bytes / 3), Side(tracker, dense_bytes / 3)},
        needed_(tracker, dense_bytes / 3),
        fresh_(tracker),
        found_(tracker),
        steps_(tracker) {}

  uint64_t expanded() const { return expanded_; }
  size_t bytes() const {
    return sides_[kForward].set.bytes() + sides_[kBackward].set.bytes() + needed_.bytes() +
           fresh_.capacity() * sizeof(Vertex) + found_.capacity() * sizeof(PathEdge);
  }
  // Also after a search that has thrown.
  void Release() {
    for (Side& side : sides_) side.set.Release();
    needed_.Release();
    Free(fresh_);
    Free(found_);
  }

  // They come by their place on the paths, from the source on.
  void Run(Vertex source, Vertex target, Distance distance, Buffer<PathEdge>& edges) {
    distance_ = distance;
    prunes_all_ = distance > tuning.search.prune_levels && bounds_.PruningMayPay(distance);
    const Overlay overlay(graph_);
    const bool in_core = !overlay.is_whole_graph() && distance > tuning.search.whole_graph_distance;
    inner_ = in_core ? &overlay.lists() : &graph_;
    steps_.resize(distance);
    found_.clear();
    Seed(kForward, source);
    Seed(kBackward, target);
    Distance length = 1;
    if (in_core) {
      Grow(graph_, kForward);
      Grow(graph_, kBackward);
      length += 2;
    }
    for (; length < distance; ++length) Grow(*inner_, Cheaper());
    const Direction last = Cheaper();
    CollectEdges(*inner_, last, Members(last, sides_[last].levels.back()),
                 sides_[Reverse(last)].set.marks, expanded_, found_);
    steps_[sides_[kForward].levels.size() - 1] = {0, found_.size()};
    for (const Direction direction : {kForward, kBackward}) TraceBack(direction);
    if (in_core) return AddDominated(source, target, edges);
    for (const Range step : steps_)
      edges.insert(edges.end(), found_.begin() + step.begin, found_.begin() + step.end);
  }

 private:
  using Lists = typename Graph::Lists;

  // A larger level has its edges estimated from so many of its vertices.
  static constexpr size_t kCountedVertices = 32;

  struct Range {
    size_t begin;
    size_t end;
  };

  struct Side {
    Side(MemoryTracker* tracker, size_t dense_bytes) : set(tracker, dense_bytes), levels(tracker) {}

    MarkedSet set;
    Buffer<Range> levels;  // The members of each that were not dropped.
    uint64_t cost = 0;     // The edges of the last level.
  };

  Direction Cheaper() const {
    return sides_[kForward].cost <= sides_[kBackward].cost ? kForward : kBackward;
  }

  std::span<Vertex> Members(Direction direction, Range level) {
    return std::span(sides_[direction].set.members).subspan(level.begin, level.end - level.begin);
  }

  void Seed(Direction direction, Vertex v) {
    Side& side = sides_[direction];
    side.set.Reset(graph_.slots());
    side.set.Add({&v, 1});
    side.levels.assign(1, {0, 1});
    side.cost = graph_.Degree(direction, v);
  }

  void Grow(Lists& lists, Direction direction) {
    Side& side = sides_[direction];
    Buffer<Vertex>& members = side.set.members;
    const std::span<const Vertex> frontier = Members(direction, side.levels.back());
    fresh_.assign(frontier.begin(), frontier.end());  // Since `members` moves as it grows.
    Range level{members.size(), 0};
    ExpandAll(lists, direction, fresh_, expanded_, [&](Arcs arcs) {
      side.set.Add(arcs.heads);
      return true;
    });
    level.end = members.size();
    level.begin += Drop(direction, Members(direction, level), distance_ - side.levels.size());
    side.levels.push_back(level);
    side.cost = Cost(direction, Members(direction, level));
  }

  // Moves the vertices that are farther than `left` from the goal to the front, and counts them.
  // Landmarks are always tested, since their bounds are exact and their lists long.
  size_t Drop(Direction direction, std::span<Vertex> level, Distance left) {
    constexpr size_t kAhead = 8;
    const LandmarkSet& landmarks = graph_.landmarks();
    size_t dropped = 0;
    for (size_t i = 0; i < level.size(); ++i) {
      if (prunes_all_ && i + kAhead < level.size()) bounds_.Prefetch(level[i + kAhead]);
      if ((prunes_all_ || landmarks.Contains(level[i])) &&
          bounds_.AtLeast(direction, level[i], left + 1))
        std::swap(level[i], level[dropped++]);
    }
    return dropped;
  }

  uint64_t Cost(Direction direction, std::span<const Vertex> level) {
    const size_t stride = prunes_all_ ? 1 : DivideUp(level.size() + 1, kCountedVertices);
    for (size_t i = 0; i < level.size(); i += stride) inner_->PrefetchDegree(direction, level[i]);
    uint64_t edges = 0;
    for (size_t i = 0; i < level.size(); i += stride) edges += inner_->Degree(direction, level[i]);
    return edges * stride;
  }

  // Makes `set` of the ends at which a search in `direction` enters these edges.
  void Gather(Direction direction, std::span<const PathEdge> edges, MarkedSet& set) {
    fresh_.clear();
    for (const PathEdge edge : edges)
      fresh_.push_back(direction == kForward ? edge.tail : edge.head);
    set.Reset(graph_.slots());
    set.Add(fresh_);
  }

  std::span<const PathEdge> Step(size_t place) const {
    return std::span(found_).subspan(steps_[place].begin, steps_[place].end - steps_[place].begin);
  }

  // From the edges that join the sides, level by level to the start of one side.
  void TraceBack(Direction direction) {
    const Side& side = sides_[direction];
    const auto place = [&](size_t depth) {
      return direction == kForward ? depth : distance_ - 1 - depth;
    };
    for (size_t depth = side.levels.size() - 1; depth > 0; --depth) {
      Gather(direction, Step(place(depth)), needed_);
      const size_t first = found_.size();
      if (depth > 1) {
        CollectEdges(*inner_, direction, Members(direction, side.levels[depth - 1]), needed_.marks,
                     expanded_, found_);
      } else {
        for (const Vertex w : needed_.members)
          found_.push_back(PathEdge::Of(direction, side.set.members[0], w));
      }
      steps_[place(depth - 1)] = {first, found_.size()};
    }
  }

  // The searches are over, so their sets are free.
  void AddDominated(Vertex source, Vertex target, Buffer<PathEdge>& edges) {
    const auto in_core_at = [&](Distance depth) -> std::span<const Vertex> {
      MarkedSet& ends = sides_[kBackward].set;
      Gather(kBackward, Step(depth - 1), ends);
      return ends.members;
    };
    AddDominatedLevels(graph_, source, target, distance_, in_core_at, sides_[kForward].set, needed_,
                       expanded_, edges);
  }

  Graph& graph_;
  const LabelBounds<Graph>& bounds_;
  Side sides_[2];
  MarkedSet needed_;  // Those of one side that are on a path.
  Buffer<Vertex> fresh_;
  Lists* inner_ = nullptr;  // The core, or the whole graph.
  Buffer<PathEdge> found_;
  Buffer<Range> steps_;  // For each place on the paths, its edges among those found.
  Distance distance_ = 0;
  bool prunes_all_ = false;
  uint64_t expanded_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_PATH_EDGES_H_
