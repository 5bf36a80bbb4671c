// The paper's distance-bounded search: a two-sided BFS that never expands a landmark.
//
// Invariant: while the sides have reached depths a and b, every path without a landmark that is
// shorter than the bound has more than a + b edges. So the first edge found between the sides
// closes a shortest one. The last level is tested for that edge and never built.
//
// Where there is a core, an end outside it is expanded first, in the whole graph. Every other list
// is the core's.

#ifndef ROCKHOP_INDEX_BREADTH_SEARCH_H_
#define ROCKHOP_INDEX_BREADTH_SEARCH_H_

#include <optional>
#include <span>

#include "engine/base/memory.h"
#include "index/graph.h"
#include "index/marks.h"

namespace rockhop {

template <ListGraph Graph>
class BreadthSearch {
 public:
  BreadthSearch(Graph& graph, Account* account, size_t dense_bytes)
      : graph_(graph), sides_{Side(account, dense_bytes / 2), Side(account, dense_bytes / 2)} {}

  uint64_t expanded() const { return expanded_; }
  size_t bytes() const { return sides_[kForward].bytes() + sides_[kBackward].bytes(); }
  // Also after a search that has thrown.
  void Release() {
    for (Side& side : sides_) {
      side.complete = false;
      side.Clear();
      side.marks.Release();
      Free(side.seen);
    }
  }

  // Ends the last search and begins one at `source`. `core` may be null.
  void Start(Vertex source, const LandmarkSet& landmarks, Graph* core) {
    landmarks_ = &landmarks;
    inner_ = core != nullptr ? core : &graph_;
    Seed(kForward, source);
  }
  bool IsOutsideCore(Vertex v) { return inner_ != &graph_ && !inner_->Contains(v); }

  // The distance to `target`, another vertex, if that is below `bound`, or else `bound`. It is at
  // least `lower`.
  template <class Bounds>
  Distance Run(Vertex target, Distance lower, Distance bound, const Bounds& bounds) {
    const auto cheaper = [](uint64_t forward, uint64_t backward) {
      return forward <= backward ? kForward : kBackward;
    };
    return *Search(target, lower, bound, bounds, false, cheaper);
  }

  // For many targets the forward side stays, and grows only by GrowSource(). This searches from
  // `target`, which is beyond that side's depth. It gives up if it would read more than `most`
  // edges in one level. A source outside the core must have grown.
  template <class Bounds>
  std::optional<Distance> RunShared(Vertex target, Distance lower, Distance bound,
                                    const Bounds& bounds, uint64_t most) {
    return Search(target, lower, bound, bounds, true, [&](uint64_t /*forward*/, uint64_t backward) {
      return backward <= most ? std::optional(kBackward) : std::nullopt;
    });
  }

  // Adds a level to the forward side, and returns it. It does not expand a vertex that a landmark
  // reaches as early, since the labels know the way on from there for every target.
  template <class Bounds>
  std::span<const Vertex> GrowSource(const Bounds& bounds) {
    Side& side = sides_[kForward];
    if (bounds.PruningMayPay(0))
      DropIf(side, bounds, [&](Vertex v) { return bounds.IsCovered(v, side.depth); });
    Advance(kForward, [&](Arcs arcs) {
      side.marks.Add(arcs.heads, side.seen);
      return true;
    });
    return side.frontier();
  }
  Distance source_depth() const { return sides_[kForward].depth; }
  uint64_t source_cost() const { return sides_[kForward].cost; }
  // A vertex that was reached over an edge has more edges than the mean.
  uint64_t usual_degree() const { return 1 + 2 * inner_->arc_count() / inner_->slots(); }

 private:
  // Frontiers up to this size have their edges counted, and so have pruned ones. The others are
  // estimated.
  static constexpr size_t kCountedFrontier = 16;
  // Reading a row costs about as much as expanding a vertex. On social graphs it seldom prunes,
  // but their searches are short. So pruning is for searches with this many levels to go, and for
  // those that have expanded many vertices.
  static constexpr Distance kPruneLevels = 7;
  static constexpr uint64_t kPruneAfter = 48;
  // Near the ends, it goes on through a frontier only while it removes a quarter of what it reads.
  static constexpr size_t kPruneTrial = 16;
  static constexpr Distance kPruneTrialDepth = 4;

  static constexpr uint64_t kVerticesPerMarkWord = 64;
  // A read from the store costs as much as expanding so many lists that are at hand.
  static constexpr size_t kListsPerRead = 32;

  struct Side {
    Side(Account* account, size_t dense_bytes) : marks(account, dense_bytes), seen(account) {}

    std::span<const Vertex> frontier() const { return std::span(seen).subspan(begin); }
    size_t bytes() const { return seen.capacity() * sizeof(Vertex) + marks.extra_bytes(); }
    void Clear() {
      marks.Clear(seen, std::exchange(complete, true));
      seen.clear();
      begin = 0;
    }

    Graph* lists = nullptr;  // The frontier's.
    Marks marks;
    Buffer<Vertex> seen;  // By level. Those from `begin` are the frontier.
    size_t begin = 0;
    bool complete = true;  // No old levels have been dropped from `seen`.
    Distance depth = 0;
    uint64_t cost = 0;    // The edges of the frontier.
    bool pruned = false;  // The frontier has been through Prune.
    uint64_t waited = 0;  // Edges of the other side, while it has not.
  };

  template <class Bounds, class Choose>
  std::optional<Distance> Search(Vertex target, Distance lower, Distance bound,
                                 const Bounds& bounds, bool shared, Choose choose) {
    Seed(kBackward, target);
    uint64_t prune_from = expanded_ + (bound > kPruneLevels ? 2 : kPruneAfter);
    if (!bounds.PruningMayPay(bound)) prune_from = UINT64_MAX;
    for (Distance length = sides_[kForward].depth + 1; length < bound; ++length) {
      std::optional<Direction> direction = EndOutsideCore();
      if (!direction) {
        for (const Direction side : {kForward, kBackward}) {
          if (expanded_ < prune_from) break;
          if (shared ? side == kBackward : PruningIsDue(side)) Prune(side, bound, bounds);
        }
        if (sides_[kForward].frontier().empty() || sides_[kBackward].frontier().empty()) break;
        direction = choose(sides_[kForward].cost, sides_[kBackward].cost);
        if (!direction) return std::nullopt;
        if (length >= lower && MeetsWithoutReading(*direction)) return length;
      }
      if (Meets(*direction, length + 1 < bound)) return length;
    }
    return bound;
  }

  // One that has yet to be expanded. No list of the core leads to it.
  std::optional<Direction> EndOutsideCore() const {
    if (sides_[kForward].lists != inner_) return kForward;
    if (sides_[kBackward].lists != inner_) return kBackward;
    return std::nullopt;
  }

  void Seed(Direction direction, Vertex v) {
    Side& side = sides_[direction];
    side.Clear();
    side.marks.Prepare(graph_.slots());
    side.marks.Add({&v, 1}, side.seen);
    side.depth = 0;
    side.pruned = true;
    side.lists = IsOutsideCore(v) ? &graph_ : inner_;
    side.cost = side.lists->Degree(direction, v);
  }

  // Whether an edge leads from the frontier to the other side. Until one does, it can build the
  // next level too.
  bool Meets(Direction direction, bool build) {
    Side& side = sides_[direction];
    Side& other = sides_[Reverse(direction)];
    if (!build) return Touches(direction, side.seen.size());
    return !Advance(direction, [&](Arcs arcs) {
      const size_t known = side.seen.size();  // These would have met the other side already.
      side.marks.Add(arcs.heads, side.seen);
      return !other.marks.HasAny(std::span(side.seen).subspan(known));
    });
  }

  // A meeting in the other side's lists that are at hand saves reading this side's. It also puts
  // this side's that are at hand first.
  bool MeetsWithoutReading(Direction direction) {
    // A search of a core has many levels, and most of them end in no meeting.
    if (inner_->lists_resident() || inner_ != &graph_) return false;
    const size_t missing = sides_[direction].seen.size() - ResidentFirst(direction);
    const Direction other = Reverse(direction);
    return sides_[other].frontier().size() < kListsPerRead * missing &&
           Touches(other, ResidentFirst(other));
  }

  // Reorders the frontier, and returns where its vertices with resident lists end.
  size_t ResidentFirst(Direction direction) {
    Buffer<Vertex>& seen = sides_[direction].seen;
    const auto resident = [&](Vertex v) {
      return sides_[direction].lists->ListResident(direction, v);
    };
    return std::partition(seen.data() + sides_[direction].begin, seen.data() + seen.size(),
                          resident) -
           seen.data();
  }

  bool Touches(Direction direction, size_t end) {
    Marks& other = sides_[Reverse(direction)].marks;
    return !Expand(direction, end, [&](Arcs arcs) { return !other.HasAny(arcs.heads); });
  }

  // Passes the frontier's lists up to `end` to `visit`, which may add to `seen`, until it returns
  // false.
  template <class Visit>
  bool Expand(Direction direction, size_t end, Visit visit) {
    const Side& side = sides_[direction];
    for (size_t i = side.begin; i < end;) {
      size_t count = 0;
      for (; i < end && count < std::size(piece_); ++i) {
        piece_[count] = side.seen[i];
        count += landmarks_->Contains(side.seen[i]) ? 0 : 1;
      }
      if (!ExpandAll(*side.lists, direction, {piece_, count}, expanded_, visit)) return false;
    }
    return true;
  }

  // Expands, and makes what `visit` added the frontier.
  template <class Visit>
  bool Advance(Direction direction, Visit visit) {
    Side& side = sides_[direction];
    // Once wiping all marks is cheaper than undoing them, old levels need not be kept.
    if (side.begin > graph_.slots() / kVerticesPerMarkWord) {
      side.seen.erase(side.seen.begin(), side.seen.begin() + static_cast<ptrdiff_t>(side.begin));
      side.begin = 0;
      side.complete = false;
    }
    const size_t end = side.seen.size();
    if (!Expand(direction, end, visit)) return false;
    side.begin = end;
    ++side.depth;
    side.lists = inner_;
    side.pruned = false;
    side.waited = 0;
    side.cost = Cost(direction, side.frontier().size() <= kCountedFrontier);
    return true;
  }

  uint64_t Cost(Direction direction, bool count) {
    const std::span<const Vertex> frontier = sides_[direction].frontier();
    if (!count || !inner_->lists_resident()) return frontier.size() * usual_degree();
    for (const Vertex v : frontier) inner_->PrefetchDegree(direction, v);
    uint64_t edges = 0;
    for (const Vertex v : frontier)
      edges += landmarks_->Contains(v) ? 0 : inner_->Degree(direction, v);
    return edges;
  }

  // A large frontier waits until the other side has cost as much, since that may end the search.
  bool PruningIsDue(Direction direction) {
    Side& side = sides_[direction];
    return (side.waited += sides_[Reverse(direction)].cost) >= side.frontier().size();
  }

  // Takes vertices out of the frontier, by a test that reads their rows. They stay marked.
  template <class Bounds, class Useless>
  static void DropIf(Side& side, const Bounds& bounds, Useless is_useless) {
    constexpr size_t kAhead = 8;
    for (size_t i = side.begin; i < side.seen.size(); ++i) {
      if (i + kAhead < side.seen.size()) bounds.Prefetch(side.seen[i + kAhead]);
      if (is_useless(side.seen[i])) std::swap(side.seen[i], side.seen[side.begin++]);
    }
  }

  // Takes vertices that cannot lie on a path below `bound` out of the frontier. They stay marked.
  template <class Bounds>
  void Prune(Direction direction, Distance bound, const Bounds& bounds) {
    Side& side = sides_[direction];
    if (std::exchange(side.pruned, true)) return;

    constexpr size_t kAhead = 8;
    const size_t first = side.begin;
    const size_t end = side.seen.size();
    const bool on_trial = side.depth < kPruneTrialDepth && bound <= kPruneLevels;
    for (size_t i = first; i < std::min(end, first + kAhead); ++i) bounds.Prefetch(side.seen[i]);
    for (size_t i = first; i < end; ++i) {
      if (on_trial && i - first >= kPruneTrial && 4 * (side.begin - first) < i - first) return;
      if (i + kAhead < end) bounds.Prefetch(side.seen[i + kAhead]);
      if (bounds.AtLeast(direction, side.seen[i], bound - side.depth)) {
        std::swap(side.seen[i], side.seen[side.begin++]);
      }
    }
    side.cost = Cost(direction, true);
  }

  Graph& graph_;
  Graph* inner_ = &graph_;  // The core, or without one the graph.
  const LandmarkSet* landmarks_ = nullptr;
  Side sides_[2];
  Vertex piece_[128];  // Of a frontier, since `seen` moves as it grows.
  uint64_t expanded_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_BREADTH_SEARCH_H_
