// The paper's distance-bounded search: a two-sided BFS that never expands a landmark.
//
// Invariant: while the sides have reached depths a and b, every path without a landmark that is
// shorter than the bound has more than a + b edges. So the first edge found between the sides
// closes a shortest one. The last level is tested for that edge and never built.
//
// Each side starts from seeds that are all at one distance from its end.

#ifndef ROCKHOP_INDEX_SEARCH_BREADTH_SEARCH_H_
#define ROCKHOP_INDEX_SEARCH_BREADTH_SEARCH_H_

#include <optional>
#include <span>

#include "engine/base/memory/memory.h"
#include "engine/base/tuning.h"
#include "index/containers/marks.h"
#include "index/graph.h"
#include "index/search/seeds.h"

namespace rockhop {

// Which levels a BreadthSearch keeps. Its path needs them all.
enum class Levels { kLast, kAll };

template <ListGraph Graph>
class BreadthSearch {
 public:
  BreadthSearch(MemoryTracker* tracker, size_t dense_bytes)
      : sides_{Side(tracker, dense_bytes / 2), Side(tracker, dense_bytes / 2)} {}

  uint64_t expanded() const { return expanded_; }
  uint64_t pruned() const { return pruned_; }
  size_t bytes() const { return sides_[kForward].bytes() + sides_[kBackward].bytes(); }
  // Also after a search that has thrown.
  void Release() {
    for (Side& side : sides_) {
      side.complete = false;
      side.Clear();
      side.marks.Release();
      Free(side.seen);
      Free(side.level_ends);
    }
  }

  // Ends the last search, and begins one in `lists`.
  void Start(Graph& lists, const Seeds& sources, const LandmarkSet& landmarks,
             Levels levels = Levels::kLast) {
    levels_ = levels;
    barred_ = {};
    lists_ = &lists;
    landmarks_ = &landmarks;
    Seed(kForward, sources);
  }

  // The distance between two distinct ends if that is below `bound`, or else `bound`. It is at
  // least `lower`. No path passes the vertices that are `barred`, which are sorted and no seeds.
  template <class Bounds>
  Distance Run(const Seeds& targets, Distance lower, Distance bound, const Bounds& bounds,
               std::span<const Vertex> barred = {}) {
    Seed(kBackward, targets);
    if (!barred.empty()) Bar(barred);
    const Distance to_seeds = sides_[kForward].depth + sides_[kBackward].depth;
    if (to_seeds > 0 && sides_[kForward].marks.HasAny(targets.vertices)) {
      NoteMeeting(kBackward, targets.vertices, /*in_next_level=*/false);
      return std::min(to_seeds, bound);
    }
    const auto cheaper = [](uint64_t forward, uint64_t backward) {
      return forward <= backward ? kForward : kBackward;
    };
    return *Search(lower, bound, bounds, Source::kOwn, cheaper);
  }

  // Appends the path between seeds that Run found, if it returned less than its bound. Requires:
  // Levels::kAll.
  void AppendPath(Buffer<Vertex>& path) {
    ROCKHOP_ASSERT(levels_ == Levels::kAll);
    ROCKHOP_ASSERT(path.empty());
    path.reserve(meeting_level_[kForward] + meeting_level_[kBackward] + 1);
    path.push_back(meeting_);
    TraceBack(kForward, path);
    std::ranges::reverse(path);
    TraceBack(kBackward, path);
  }

  // For many targets the forward side stays, and grows only by GrowSource(). This searches from
  // `targets`, which that side has not reached. It gives up if it would read more than `most` edges
  // in one level.
  template <class Bounds>
  std::optional<Distance> RunShared(const Seeds& targets, Distance lower, Distance bound,
                                    const Bounds& bounds, uint64_t most) {
    Seed(kBackward, targets);
    return Search(lower, bound, bounds, Source::kShared,
                  [&](uint64_t /*forward*/, uint64_t backward) {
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
  uint64_t usual_degree() const { return 1 + 2 * lists_->arc_count() / lists_->slots(); }

 private:
  static constexpr uint64_t kVerticesPerMarkWord = 64;

  struct Side {
    Side(MemoryTracker* tracker, size_t dense_bytes)
        : marks(tracker, dense_bytes), seen(tracker), level_ends(tracker) {}

    std::span<const Vertex> frontier() const { return std::span(seen).subspan(begin); }
    size_t bytes() const { return seen.capacity() * sizeof(Vertex) + marks.extra_bytes(); }
    void Clear() {
      marks.Clear(seen, std::exchange(complete, true));
      seen.clear();
      level_ends.clear();
      begin = 0;
    }

    Marks marks;
    Buffer<Vertex> seen;  // By level. Those from `begin` are the frontier.
    size_t begin = 0;
    Buffer<size_t> level_ends;  // With Levels::kAll, of those before the frontier's.
    size_t expanded_end = 0;    // Of the vertices whose lists it read last.
    bool complete = true;       // No old levels have been dropped from `seen`.
    Distance depth = 0;
    uint64_t cost = 0;    // The edges of the frontier.
    bool pruned = false;  // The frontier has been through Prune.
    uint64_t waited = 0;  // Edges of the other side, while it has not.
  };

  // Whether the forward side serves other targets too, and so must not be pruned for this one.
  enum class Source { kOwn, kShared };

  template <class Bounds, class Choose>
  std::optional<Distance> Search(Distance lower, Distance bound, const Bounds& bounds,
                                 Source source, Choose choose) {
    const uint64_t prune_from = PruneFrom(bound, bounds, source);
    for (Distance length = sides_[kForward].depth + sides_[kBackward].depth + 1; length < bound;
         ++length) {
      for (const Direction side : {kForward, kBackward}) {
        if (expanded_ < prune_from) break;
        sides_[side].waited += sides_[Reverse(side)].cost;
        if (source == Source::kShared ? side == kBackward : PruningIsDue(side))
          Prune(side, bound, bounds);
      }
      if (sides_[kForward].frontier().empty() || sides_[kBackward].frontier().empty()) break;
      const std::optional<Direction> direction =
          choose(sides_[kForward].cost, sides_[kBackward].cost);
      if (!direction) return std::nullopt;
      if (length >= lower && MeetsWithoutReading(*direction)) return length;
      if (Meets(*direction, length + 1 < bound ? Level::kBuild : Level::kOnlyTest)) return length;
    }
    return bound;
  }

  // The count of expanded vertices at which pruning starts.
  template <class Bounds>
  uint64_t PruneFrom(Distance bound, const Bounds& bounds, Source source) const {
    if (!bounds.PruningMayPay(bound)) return UINT64_MAX;
    if (bound <= tuning.search.prune_levels) return expanded_ + tuning.search.prune_after;
    // As soon as both ends have been expanded, which for some their seeds have done.
    const bool source_waits = source == Source::kShared || sides_[kForward].depth == 0;
    const bool target_waits = sides_[kBackward].depth == 0;
    return expanded_ + (source_waits ? 1 : 0) + (target_waits ? 1 : 0);
  }

  void Seed(Direction direction, const Seeds& seeds) {
    ROCKHOP_COSTLY_ASSERT(std::ranges::adjacent_find(seeds.distances, std::not_equal_to()) ==
                          seeds.distances.end());
    Side& side = sides_[direction];
    side.Clear();
    side.marks.Prepare(lists_->slots());
    side.marks.Add(seeds.vertices, side.seen);
    side.depth = seeds.size() > 0 ? seeds.distances[0] : 0;
    side.pruned = side.depth == 0;
    side.waited = 0;
    side.cost = seeds.size() == 1 ? lists_->Degree(direction, seeds.vertices[0]) : Cost(direction);
  }

  // Both sides take them as seen, ahead of their seeds, and so never add them to a level.
  void Bar(std::span<const Vertex> barred) {
    barred_ = barred;
    for (Side& side : sides_) {
      const auto seeds = std::ssize(side.seen);
      side.marks.Add(barred, side.seen);
      std::rotate(side.seen.begin(), side.seen.begin() + seeds, side.seen.end());
      side.begin = side.seen.size() - seeds;
    }
  }

  enum class Level { kBuild, kOnlyTest };

  // Whether an edge leads from the frontier to the other side. Until one does, it can build the
  // next level too.
  bool Meets(Direction direction, Level next) {
    Side& side = sides_[direction];
    if (next == Level::kOnlyTest) return Touches(direction, side.seen.size());
    return !Advance(direction, [&](Arcs arcs) {
      const size_t known = side.seen.size();  // These would have met the other side already.
      side.marks.Add(arcs.heads, side.seen);
      return !Touch(direction, std::span(side.seen).subspan(known));
    });
  }

  // Whether the other side has reached any of the vertices to which this side's frontier leads.
  [[gnu::always_inline]] bool Touch(Direction direction, std::span<const Vertex> heads) {
    return sides_[Reverse(direction)].marks.HasAny(heads) &&
           NoteMeeting(direction, heads, /*in_next_level=*/true);
  }

  // Returns false if the other side has none of `vertices` but those that are barred. The path is a
  // shortest one, so that side has the vertex in its last level.
  [[gnu::noinline]] bool NoteMeeting(Direction direction, std::span<const Vertex> vertices,
                                     bool in_next_level) {
    if (levels_ != Levels::kAll && barred_.empty()) return true;
    meeting_ = kNoVertex;
    sides_[Reverse(direction)].marks.ForEachMarked(vertices, [&](Vertex v) {
      if (!std::ranges::binary_search(barred_, v)) meeting_ = v;
    });
    for (const Direction side : {kForward, kBackward})
      meeting_level_[side] = sides_[side].level_ends.size();
    if (in_next_level) ++meeting_level_[direction];
    return meeting_ != kNoVertex;
  }

  // Goes on from the meeting, which ends `path`, to a seed of one side. That reads no more lists
  // than the side has expanded, since those that it pruned stand first in their levels.
  void TraceBack(Direction direction, Buffer<Vertex>& path) {
    const Side& side = sides_[direction];
    for (size_t level = meeting_level_[direction]; level-- > 0;) {
      const size_t first = level > 0 ? side.level_ends[level - 1] : 0;
      size_t end = level < side.level_ends.size() ? side.level_ends[level] : side.expanded_end;
      while (end > first && !lists_->HasArc(direction, side.seen[end - 1], path.back())) --end;
      ROCKHOP_ASSERT(end > first);
      path.push_back(side.seen[end - 1]);
    }
  }

  // A meeting in the other side's lists that are at hand saves reading this side's. It also puts
  // this side's that are at hand first.
  bool MeetsWithoutReading(Direction direction) {
    // A search of a core has many levels, and most of them end in no meeting.
    if (lists_->lists_resident() || !lists_->has_every_vertex()) return false;
    const size_t missing = sides_[direction].seen.size() - ResidentFirst(direction);
    const Direction other = Reverse(direction);
    return sides_[other].frontier().size() < tuning.search.lists_per_read * missing &&
           Touches(other, ResidentFirst(other));
  }

  // Reorders the frontier, and returns where its vertices with resident lists end.
  size_t ResidentFirst(Direction direction) {
    Buffer<Vertex>& seen = sides_[direction].seen;
    const auto resident = [&](Vertex v) { return lists_->ListResident(direction, v); };
    return std::partition(seen.data() + sides_[direction].begin, seen.data() + seen.size(),
                          resident) -
           seen.data();
  }

  bool Touches(Direction direction, size_t end) {
    return !Expand(direction, end, [&](Arcs arcs) { return !Touch(direction, arcs.heads); });
  }

  // Passes the frontier's lists up to `end` to `visit`, which may add to `seen`, until it returns
  // false.
  template <class Visit>
  bool Expand(Direction direction, size_t end, Visit visit) {
    Side& side = sides_[direction];
    side.expanded_end = end;
    for (size_t i = side.begin; i < end;) {
      size_t count = 0;
      for (; i < end && count < std::size(piece_); ++i) {
        piece_[count] = side.seen[i];
        count += landmarks_->Contains(side.seen[i]) ? 0 : 1;
      }
      if (!ExpandAll(*lists_, direction, {piece_, count}, expanded_, visit)) return false;
    }
    return true;
  }

  // Expands, and makes what `visit` added the frontier.
  template <class Visit>
  bool Advance(Direction direction, Visit visit) {
    Side& side = sides_[direction];
    // Once wiping all marks is cheaper than undoing them, old levels need not be kept.
    if (levels_ == Levels::kLast && side.begin > lists_->slots() / kVerticesPerMarkWord) {
      side.seen.erase(side.seen.begin(), side.seen.begin() + static_cast<ptrdiff_t>(side.begin));
      side.begin = 0;
      side.complete = false;
    }
    const size_t end = side.seen.size();
    if (!Expand(direction, end, visit)) return false;
    if (levels_ == Levels::kAll) side.level_ends.push_back(end);
    side.begin = end;
    ++side.depth;
    side.pruned = false;
    side.waited = 0;
    side.cost = Cost(direction);
    return true;
  }

  uint64_t Cost(Direction direction) {
    const size_t size = sides_[direction].frontier().size();
    return size <= tuning.search.counted_frontier ? CountEdgesOfFrontier(direction)
                                                  : size * usual_degree();
  }

  // An estimate if the lists are not cached.
  uint64_t CountEdgesOfFrontier(Direction direction) {
    const std::span<const Vertex> frontier = sides_[direction].frontier();
    if (!lists_->lists_resident()) return frontier.size() * usual_degree();
    for (const Vertex v : frontier) lists_->PrefetchDegree(direction, v);
    uint64_t edges = 0;
    for (const Vertex v : frontier)
      edges += landmarks_->Contains(v) ? 0 : lists_->Degree(direction, v);
    return edges;
  }

  // A large frontier waits until the other side has cost as much, since that may end the search.
  bool PruningIsDue(Direction direction) const {
    return sides_[direction].waited >= sides_[direction].frontier().size();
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
    const bool on_trial =
        side.depth < tuning.search.prune_trial_depth && bound <= tuning.search.prune_levels;
    for (size_t i = first; i < std::min(end, first + kAhead); ++i) bounds.Prefetch(side.seen[i]);
    for (size_t i = first; i < end; ++i) {
      const size_t examined = i - first;
      const size_t dropped = side.begin - first;
      const bool trial_is_over = on_trial && examined >= tuning.search.prune_trial_rows;
      if (trial_is_over && dropped * tuning.search.least_drop_ratio < examined) return;
      if (i + kAhead < end) bounds.Prefetch(side.seen[i + kAhead]);
      if (bounds.AtLeast(direction, side.seen[i], bound - side.depth)) {
        ++pruned_;
        std::swap(side.seen[i], side.seen[side.begin++]);
      }
    }
    side.cost = CountEdgesOfFrontier(direction);
  }

  Graph* lists_ = nullptr;
  const LandmarkSet* landmarks_ = nullptr;
  Levels levels_ = Levels::kLast;
  std::span<const Vertex> barred_;
  Side sides_[2];
  Vertex meeting_ = kNoVertex;
  size_t meeting_level_[2] = {};  // Counted from the seeds.
  Vertex piece_[128];             // Of a frontier, since `seen` moves as it grows.
  uint64_t expanded_ = 0;
  uint64_t pruned_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_BREADTH_SEARCH_H_
