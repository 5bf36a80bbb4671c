// The bounded search for small whole weights, as in the core of a graph without weights: a
// two-sided Dijkstra with a bucket for each distance (Dial, 1969) and a byte for each vertex. It
// never expands a landmark.
//
// Invariant: while the sides' least buckets are a and b, every path without a landmark that is
// shorter than the best one found is longer than a + b.

#ifndef ROCKHOP_INDEX_SEARCH_BUCKET_SEARCH_H_
#define ROCKHOP_INDEX_SEARCH_BUCKET_SEARCH_H_

#include <array>

#include "index/labels/label_bounds.h"
#include "index/search/seeds.h"

namespace rockhop {

// Requires: no arc has the weight 0.
template <LabelledGraph Graph>
class BucketSearch {
 public:
  static constexpr Distance kLargestBound = 127;

  BucketSearch(Graph& graph, const LabelBounds<Graph>& bounds, MemoryTracker* tracker)
      : graph_(graph), bounds_(bounds), sides_{Side(tracker), Side(tracker)} {}

  uint64_t expanded() const { return expanded_; }
  uint64_t pruned() const { return pruned_; }
  size_t bytes() const { return sides_[kForward].bytes() + sides_[kBackward].bytes(); }
  void Release() {
    for (Side& side : sides_) side.Release();
  }

  // The distance between the seeds' ends if that is below `bound`, or else `bound`. It is at least
  // `lower`.
  Distance Run(const Seeds& sources, const Seeds& targets, Distance lower, Distance bound) {
    ROCKHOP_ASSERT(bound <= kLargestBound);
    best_ = bound;
    lower_ = lower;
    for (Side& side : sides_) side.Reset(graph_.slots());
    Seed(kForward, sources);
    Seed(kBackward, targets);
    while (Prepare(kForward) && Prepare(kBackward)) {
      const Direction direction =
          sides_[kForward].cost <= sides_[kBackward].cost ? kForward : kBackward;
      if (sides_[direction].pruned) {
        Expand(direction);
      } else {
        Prune(direction);
      }
    }
    return best_;
  }

  // Appends the path between seeds that Run found, if it returned less than its bound.
  void AppendPath(const Seeds& sources, const Seeds& targets, Buffer<Vertex>& path) {
    ROCKHOP_ASSERT(path.empty());
    TraceBack(meeting_side_, meeting_, best_ - sides_[Reverse(meeting_side_)].distances[meeting_],
              meeting_side_ == kForward ? sources : targets, path);
    std::ranges::reverse(path);
    path.pop_back();
    TraceBack(Reverse(meeting_side_), meeting_, sides_[Reverse(meeting_side_)].distances[meeting_],
              meeting_side_ == kForward ? targets : sources, path);
    if (meeting_side_ == kBackward) std::ranges::reverse(path);
  }

 private:
  static constexpr uint8_t kUnreached = UINT8_MAX;

  struct Side {
    explicit Side(MemoryTracker* tracker)
        : distances(tracker), buckets(kLargestBound, Buffer<Vertex>(tracker)), frontier(tracker) {}

    size_t bytes() const { return distances.capacity() + most_queued * sizeof(Vertex); }
    void Reset(uint64_t slots) {
      size_t queued = 0;
      for (Buffer<Vertex>& bucket : std::span(buckets).first(used_buckets)) {
        for (const Vertex v : bucket) distances[v] = kUnreached;
        queued += bucket.capacity();
        bucket.clear();
      }
      most_queued = std::max(most_queued, queued + frontier.capacity());
      if (distances.size() < slots) distances.assign(slots + slots / 16, kUnreached);
      used_buckets = 0;
      depth = 0;
      prepared = false;
    }
    void Release() {
      for (Buffer<Vertex>& bucket : buckets) Free(bucket);
      Free(distances);
      Free(frontier);
      most_queued = 0;
    }
    void Reach(Vertex v, Distance distance) {
      buckets[distance].push_back(v);
      used_buckets = std::max<size_t>(used_buckets, distance + 1);
      distances[v] = static_cast<uint8_t>(distance);
    }

    Buffer<uint8_t> distances;
    std::vector<Buffer<Vertex>> buckets;
    size_t used_buckets = 0;
    size_t most_queued = 0;
    Distance depth = 0;       // Of the least bucket that is left.
    Buffer<Vertex> frontier;  // Those of that bucket that are to be expanded, once it is prepared.
    uint64_t cost = 0;        // Of pruning them, and after that of expanding them, in arcs.
    bool prepared = false;
    bool pruned = false;
  };

  void Seed(Direction direction, const Seeds& seeds) {
    for (size_t i = 0; i < seeds.size(); ++i) {
      if (seeds.distances[i] >= best_) continue;
      Meet(direction, seeds.vertices[i], seeds.distances[i]);
      sides_[direction].Reach(seeds.vertices[i], seeds.distances[i]);
    }
  }

  void Meet(Direction direction, Vertex v, Distance distance) {
    const Distance length = distance + sides_[Reverse(direction)].distances[v];
    if (length >= best_) return;
    best_ = length;
    meeting_ = v;
    meeting_side_ = direction;
  }

  bool IsDone() const {
    return best_ <= std::max(lower_, sides_[kForward].depth + sides_[kBackward].depth + 1);
  }

  // Moves a side on to a bucket that has something to expand. Returns false if the search is over.
  bool Prepare(Direction direction) {
    Side& side = sides_[direction];
    while (!side.prepared) {
      if (side.depth >= side.used_buckets || IsDone()) return false;
      side.frontier.clear();
      for (const Vertex v : side.buckets[side.depth]) {
        if (side.distances[v] == side.depth && !graph_.landmarks().Contains(v))
          side.frontier.push_back(v);
      }
      side.prepared = !side.frontier.empty();
      side.depth += side.prepared ? 0 : 1;
      side.pruned = false;
      side.cost = side.frontier.size() * tuning.search.arcs_per_row;
      if (!bounds_.PruningMayPay(best_)) EndPruning(direction);
    }
    return !IsDone();
  }

  void Prune(Direction direction) {
    constexpr size_t kAhead = 8;
    Side& side = sides_[direction];
    Buffer<Vertex>& frontier = side.frontier;
    size_t kept = 0;
    for (size_t i = 0; i < frontier.size(); ++i) {
      if (i + kAhead < frontier.size()) bounds_.Prefetch(frontier[i + kAhead]);
      if (bounds_.AtLeast(direction, frontier[i], best_ - side.depth)) continue;
      graph_.PrefetchDegree(direction, frontier[i]);
      frontier[kept++] = frontier[i];
    }
    pruned_ += frontier.size() - kept;
    frontier.resize(kept);
    EndPruning(direction);
  }

  void EndPruning(Direction direction) {
    Side& side = sides_[direction];
    side.pruned = true;
    side.cost = side.frontier.size() * (1 + graph_.arc_count() / graph_.slots());
    if (!graph_.lists_resident()) return;
    side.cost = 0;
    for (const Vertex v : side.frontier) side.cost += graph_.Degree(direction, v);
  }

  void Expand(Direction direction) {
    Side& side = sides_[direction];
    const Side& other = sides_[Reverse(direction)];
    const Distance depth = side.depth;
    const uint8_t* const here = side.distances.data();
    const uint8_t* const there = other.distances.data();
    ExpandAll(graph_, direction, side.frontier, expanded_, [&](Arcs arcs) {
      // A vertex that the other side has not reached is farther from it than its least bucket.
      const Distance worth_reaching = best_ - other.depth - 1;
      Distance shortest = best_;
      for (size_t i = 0; i < arcs.size(); ++i) {
        const Vertex w = arcs.heads[i];
        const Distance distance = depth + arcs.weight(i);
        if (distance + there[w] < shortest) [[unlikely]] {
          Meet(direction, w, distance);
          shortest = best_;
        }
        if (distance < std::min<Distance>(worth_reaching, here[w])) side.Reach(w, distance);
      }
      return !IsDone();
    });
    ++side.depth;
    side.prepared = false;
  }

  // Appends `v`, which one side reaches at `distance`, and the way from there back to a seed.
  void TraceBack(Direction direction, Vertex v, Distance distance, const Seeds& seeds,
                 Buffer<Vertex>& path) {
    const Buffer<uint8_t>& distances = sides_[direction].distances;
    const auto is_seed = [&] {
      const size_t i = std::ranges::find(seeds.vertices, v) - seeds.vertices.begin();
      return i < seeds.size() && seeds.distances[i] <= distance;
    };
    for (path.push_back(v); !is_seed(); path.push_back(v)) {
      const bool stuck = graph_.ForEachArcs(Reverse(direction), v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) {
          if (distances[arcs.heads[i]] + arcs.weight(i) > distance) continue;
          v = arcs.heads[i];
          distance = distances[v];
          return false;
        }
        return true;
      });
      ROCKHOP_ASSERT(!stuck);
    }
  }

  Graph& graph_;
  const LabelBounds<Graph>& bounds_;
  Side sides_[2];
  Distance lower_ = 0;
  Distance best_ = 0;
  Vertex meeting_ = kNoVertex;
  Direction meeting_side_ = kForward;  // The one that came to the meeting last.
  uint64_t expanded_ = 0;
  uint64_t pruned_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_BUCKET_SEARCH_H_
