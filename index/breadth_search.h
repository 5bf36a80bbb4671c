// The paper's distance-bounded search: a two-sided BFS that leaves out the landmarks.
//
// Invariant: while the sides have reached depths a and b, every path without a landmark that is
// shorter than the bound has more than a + b edges. So the first edge found between the sides
// closes a shortest one. A level is tested for that edge before it is built, and the last level
// is never built.

#ifndef ROCKHOP_INDEX_BREADTH_SEARCH_H_
#define ROCKHOP_INDEX_BREADTH_SEARCH_H_

#include <optional>
#include <span>
#include <vector>

#include "engine/base/memory.h"
#include "index/graph.h"
#include "index/marks.h"

namespace rockhop {

template <ListGraph Graph>
class BreadthSearch {
 public:
  BreadthSearch(Graph& graph, Account* account, size_t dense_bytes)
      : graph_(graph), marks_(account, dense_bytes), sides_{Side(account), Side(account)} {}

  uint64_t expanded() const { return expanded_; }
  size_t bytes() const {
    return (sides_[0].seen.capacity() + sides_[1].seen.capacity()) * sizeof(Vertex) +
           marks_.sparse_bytes();
  }
  void Release() {
    Clear();
    for (Side& side : sides_) Free(side.seen);
    marks_.Release();
  }

  // Ends the last search and begins one at `source`, which is not among `landmarks`.
  void Start(Vertex source, const std::vector<Vertex>& landmarks) {
    Clear();
    marks_.Prepare(graph_.slots(), landmarks);
    Seed(kForward, source);
  }

  // The distance to `target` if that is below `bound`, or else `bound`. `target` is neither the
  // source nor a landmark.
  template <class Bounds>
  Distance Run(Vertex target, Distance bound, const Bounds& bounds) {
    shared_ = false;
    return *Search(target, bound, bounds, [&](uint64_t forward, uint64_t backward) {
      return forward <= backward ? kForward : kBackward;
    });
  }

  // For many targets the forward side stays, and grows only by GrowSource(). This searches from
  // `target`, which that side has not seen. It gives up if it would read more than `most` edges
  // in one level.
  template <class Bounds>
  std::optional<Distance> RunShared(Vertex target, Distance bound, const Bounds& bounds,
                                    uint64_t most) {
    shared_ = true;
    ForgetTarget();
    return Search(target, bound, bounds, [&](uint64_t /*forward*/, uint64_t backward) {
      return backward <= most ? std::optional(kBackward) : std::nullopt;
    });
  }

  // Adds a level to the forward side, and returns it.
  std::span<const Vertex> GrowSource() {
    shared_ = true;
    ForgetTarget();
    expanded_ += sides_[kForward].frontier().size();
    Build(kForward);
    return sides_[kForward].frontier();
  }
  Distance source_depth() const { return sides_[kForward].depth; }
  uint64_t source_cost() const { return sides_[kForward].cost; }

 private:
  // Frontiers up to this size have their edges counted; larger ones are estimated.
  static constexpr size_t kCountedFrontier = 64;
  // Reading a row costs about as much as expanding a vertex. On social graphs it seldom prunes,
  // and their searches are small, so pruning waits until a search has expanded this many.
  static constexpr uint64_t kPruneAfter = 48;
  // It goes on through a frontier only while it removes a quarter of what it reads.
  static constexpr size_t kPruneTrial = 16;

  struct Side {
    explicit Side(Account* account) : seen(account) {}
    std::span<const Vertex> frontier() const { return std::span(seen).subspan(begin); }

    Buffer<Vertex> seen;  // By level. Those from `begin` are the frontier.
    size_t begin = 0;
    Distance depth = 0;
    uint64_t cost = 0;    // The edges of the frontier.
    bool pruned = false;  // The frontier has been through Prune.
  };

  template <class Bounds, class Choose>
  std::optional<Distance> Search(Vertex target, Distance bound, const Bounds& bounds,
                                 Choose choose) {
    Seed(kBackward, target);
    const uint64_t start = expanded_;
    for (Distance length = sides_[kForward].depth + 1; length < bound; ++length) {
      if (expanded_ - start >= kPruneAfter) {
        if (!shared_) Prune(kForward, bound, bounds);
        Prune(kBackward, bound, bounds);
      }
      if (sides_[kForward].frontier().empty() || sides_[kBackward].frontier().empty()) break;
      const std::optional<Direction> side = choose(sides_[kForward].cost, sides_[kBackward].cost);
      if (!side) return std::nullopt;
      if (Meets(*side)) return length;
      if (length + 1 < bound) Build(*side);
    }
    return bound;
  }

  void Seed(Direction direction, Vertex v) {
    Side& side = sides_[direction];
    marks_.MarkUnseen(direction, {&v, 1}, side.seen);
    side.begin = 0;
    side.depth = 0;
    side.pruned = false;
    side.cost = graph_.Degree(direction, v);
  }

  void ForgetTarget() {
    marks_.Forget(sides_[kBackward].seen);
    sides_[kBackward].seen.clear();
  }

  void Clear() {
    if (forgetful_ || !marks_.dense()) {
      marks_.Reset();
    } else {
      for (const Side& side : sides_) marks_.Forget(side.seen);
    }
    for (Side& side : sides_) side.seen.clear();
    forgetful_ = false;
  }

  bool Meets(Direction direction) {
    return !ExpandAll(graph_, direction, sides_[direction].frontier(), expanded_,
                      [&](Arcs arcs) { return !marks_.AnySeenBy(Reverse(direction), arcs.heads); });
  }

  void Build(Direction direction) {
    Side& side = sides_[direction];
    // Once wiping all marks is cheaper than undoing them, old levels need not be kept.
    if (!shared_ && side.begin > graph_.slots() / 16) {
      side.seen.erase(side.seen.begin(), side.seen.begin() + static_cast<ptrdiff_t>(side.begin));
      side.begin = 0;
      forgetful_ = true;
    }
    const size_t end = side.seen.size();
    uint64_t again = 0;
    for (size_t i = side.begin; i < end; i += std::size(piece_)) {
      const size_t count = std::min(std::size(piece_), end - i);
      std::copy_n(&side.seen[i], count, piece_);  // `seen` moves as it grows.
      ExpandAll(graph_, direction, {piece_, count}, again, [&](Arcs arcs) {
        marks_.MarkUnseen(direction, arcs.heads, side.seen);
        return true;
      });
    }
    side.begin = end;
    ++side.depth;
    side.pruned = false;
    side.cost = Cost(direction, side.frontier());
  }

  uint64_t Cost(Direction direction, std::span<const Vertex> frontier) {
    if (frontier.size() > kCountedFrontier || !graph_.lists_resident()) {
      // A vertex that was reached over an edge has more edges than the mean.
      return frontier.size() * (1 + 2 * graph_.arc_count() / graph_.slots());
    }
    for (const Vertex v : frontier) graph_.PrefetchDegree(direction, v);
    uint64_t edges = 0;
    for (const Vertex v : frontier) edges += graph_.Degree(direction, v);
    return edges;
  }

  // Takes vertices that cannot lie on a path below `bound` out of the frontier. They stay marked.
  template <class Bounds>
  void Prune(Direction direction, Distance bound, const Bounds& bounds) {
    Side& side = sides_[direction];
    if (side.pruned) return;
    side.pruned = true;
    constexpr size_t kAhead = 8;
    const size_t first = side.begin;
    const size_t end = side.seen.size();
    for (size_t i = first; i < std::min(end, first + kAhead); ++i) bounds.Prefetch(side.seen[i]);
    for (size_t i = first; i < end; ++i) {
      if (i - first >= kPruneTrial && 4 * (side.begin - first) < i - first && side.depth < 4) break;
      if (i + kAhead < end) bounds.Prefetch(side.seen[i + kAhead]);
      if (side.depth + bounds.Remaining(direction, side.seen[i]) >= bound) {
        std::swap(side.seen[i], side.seen[side.begin++]);
      }
    }
    if (side.begin > first) side.cost = Cost(direction, side.frontier());
  }

  Graph& graph_;
  Marks marks_;
  Side sides_[2];
  Vertex piece_[512];
  bool shared_ = false;
  bool forgetful_ = false;  // Some marked vertices are in neither side's list.
  uint64_t expanded_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_BREADTH_SEARCH_H_
