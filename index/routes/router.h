// The searches for routes that the index cannot answer by itself: under conditions, off a given
// path, and round a cycle.
//
// Shortcuts and labels stand for paths that may not be allowed, so these run in the whole graph,
// and use the index only as a Guide. They start from both ends, so an end that is cut off costs
// little.

#ifndef ROCKHOP_INDEX_ROUTES_ROUTER_H_
#define ROCKHOP_INDEX_ROUTES_ROUTER_H_

#include "index/routes/allowed_graph.h"
#include "index/routes/guide.h"
#include "index/routes/k_paths.h"
#include "index/search/breadth_search.h"
#include "index/search/weighted_search.h"

namespace rockhop {

// Holds one thread's scratch space, as Query does (search/query.h). Every search takes a `limit`,
// and returns min(distance, limit). It fills its `path` if the distance is less.
template <Hierarchy H>
class Router {
 public:
  using Allowed = AllowedGraph<typename H::Lists>;

  // It borrows the BFS of the queries, whose marks are large.
  Router(H& hierarchy, BreadthSearch<typename H::Lists>& barring, MemoryTracker& tracker)
      : allowed_(hierarchy.graph()),
        guide_(hierarchy, &tracker),
        seeds_{Seeds(&tracker), Seeds(&tracker)},
        barring_(barring),
        breadth_(&tracker, /*dense_bytes=*/0),
        weighted_({this}, &tracker) {}
  Router(const Router&) = delete;

  uint64_t expanded() const { return breadth_.expanded() + weighted_.expanded(); }
  size_t bytes() const {
    return guide_.bytes() + breadth_.bytes() + weighted_.bytes() + seeds_[kForward].bytes() +
           seeds_[kBackward].bytes();
  }
  void Release() {
    guide_.Release();
    for (Seeds& seeds : seeds_) seeds.Release();
    breadth_.Release();
    weighted_.Release();
  }

  // Sets the conditions and the ends for the calls that follow. They are those of AllowedGraph.
  void Begin(const Obstacles& obstacles, typename Allowed::Keep keep, Vertex source, Vertex target,
             bool has_hierarchy) {
    allowed_.Reset(obstacles, std::move(keep), source, target);
    guide_.Reset(has_hierarchy, source, target);
    expanded_before_ = weighted_.expanded();
  }

  Allowed& allowed() { return allowed_; }

  // Between distinct ends, whose distance is at least `lower`. `path` may be null.
  Distance Between(Distance lower, Distance limit, Buffer<Vertex>* path) {
    allowed_.Block({});
    SeedWith(kForward, source());
    SeedWith(kBackward, target());
    return Search(lower, limit, path);
  }

  // A lower bound on the length of the shortest path of a branch. It searches nothing.
  Distance LeastOf(const Branch& branch) {
    SeedBranch(branch);
    const Seeds& next = seeds_[kForward];
    Distance least = kInfinite;
    for (size_t i = 0; i < next.size(); ++i) {
      const Distance ahead = guide_.ready() ? guide_.Remaining(kForward, next.vertices[i]) : 0;
      if (ahead != kInfinite)
        least = std::min(least, Extend(next.distances[i], std::min(ahead, kTooFar)));
    }
    return least;
  }

  // That path, which is at least `lower` long. `rest` is what follows the root.
  Distance ShortestOf(const Branch& branch, Distance lower, Distance limit, Buffer<Vertex>& rest) {
    SeedBranch(branch);
    SeedWith(kBackward, target());
    return Search(lower, limit, &rest);
  }

  // A shortest cycle through the source, which must be the target too.
  Distance Cycle(Distance limit, Buffer<Vertex>& path) {
    const Vertex end = source();
    ROCKHOP_ASSERT(end == target());
    allowed_.Block({&end, 1});
    path.clear();
    const Distance length =
        allowed_.directed() ? DirectedCycle(limit, path) : UndirectedCycle(limit, path);
    if (length >= limit) return limit;
    path.insert(path.begin(), end);
    path.push_back(end);
    return length;
  }

 private:
  struct Space {
    Allowed& lists() const { return router->allowed_; }
    static bool IsLandmark(Vertex /*v*/) { return false; }
    Distance Remaining(Direction side, Vertex v) const { return router->guide_.Remaining(side, v); }
    void PrefetchBound(Vertex v) const { router->guide_.Prefetch(v); }
    // The searches between the same ends pay for the guide together.
    uint64_t UnguidedSteps(bool sparse) const {
      const uint64_t price = router->guide_.StepsToGetReady(sparse);
      return price - std::min(price, router->unguided_steps_);
    }

    Router* router;
  };

  Vertex source() const { return allowed_.source(); }
  Vertex target() const { return allowed_.target(); }

  void SeedWith(Direction side, Vertex end) {
    seeds_[side].Clear();
    seeds_[side].Add(end, 0);
  }

  // With the neighbours of `v` that `wanted`, where `v` is at `distance`.
  template <class Wanted>
  void SeedAround(Direction side, Vertex v, Distance distance, Wanted wanted) {
    seeds_[side].Clear();
    allowed_.ForEachArcs(side, v, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (wanted(arcs.heads[i]))
          seeds_[side].Add(arcs.heads[i], Extend(distance, arcs.weight(i)));
      }
      return true;
    });
  }

  void SeedBranch(const Branch& branch) {
    allowed_.Block(branch.root);
    SeedAround(kForward, branch.root.back(), branch.length,
               [&](Vertex w) { return std::ranges::count(branch.taken, w) == 0; });
  }

  // In a shallow graph without weights a BFS reads few levels, and a bound would cost more than a
  // vertex does.
  bool IsShallow(Distance lower) const {
    return !allowed_.weighted() && lower <= tuning.search.deep_search;
  }

  Distance Search(Distance lower, Distance limit, Buffer<Vertex>* path) {
    unguided_steps_ = weighted_.expanded() - expanded_before_;
    const Guidance guidance = guide_.ready() ? Guidance::kAtOnce : Guidance::kOnceGrown;
    return Search(lower, limit, guidance, path);
  }

  // It leaves `path` alone unless it finds a distance below `limit`.
  Distance Search(Distance lower, Distance limit, Guidance guidance, Buffer<Vertex>* path) {
    if (seeds_[kForward].size() == 0 || seeds_[kBackward].size() == 0) return limit;
    if (!IsShallow(lower)) {
      return WithPath(weighted_,
                      weighted_.Run(seeds_[kForward], seeds_[kBackward], limit, guidance), limit,
                      path);
    }
    const auto by_levels = [&](auto& search, auto& lists, std::span<const Vertex> barred) {
      search.Start(lists, seeds_[kForward], no_landmarks_,
                   path != nullptr ? Levels::kAll : Levels::kLast);
      return WithPath(search, search.Run(seeds_[kBackward], lower, limit, NoBounds(), barred),
                      limit, path);
    };
    if (allowed_.ListFewVertices(barred_)) return by_levels(barring_, allowed_.whole(), barred_);
    return by_levels(breadth_, allowed_, {});
  }

  template <class Finder>
  static Distance WithPath(Finder& finder, Distance distance, Distance limit,
                           Buffer<Vertex>* path) {
    if (distance >= limit || path == nullptr) return distance;
    path->clear();
    finder.AppendPath(*path);
    return distance;
  }

  Distance DirectedCycle(Distance limit, Buffer<Vertex>& path) {
    for (const Direction side : {kForward, kBackward})
      SeedAround(side, source(), 0, [](Vertex /*w*/) { return true; });
    return Search(0, limit, &path);
  }

  // The cycle must come back by another neighbour than it left by. Their places in the list differ
  // in some bit, so for each bit it searches between those that have it and those that do not. It
  // goes both ways, since the conditions may allow only one.
  Distance UndirectedCycle(Distance limit, Buffer<Vertex>& path) {
    std::vector<Vertex> neighbours;
    for (const Direction side : {kForward, kBackward}) {
      SeedAround(side, source(), 0, [](Vertex /*w*/) { return true; });
      neighbours.insert(neighbours.end(), seeds_[side].vertices.begin(),
                        seeds_[side].vertices.end());
    }
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
    const size_t ways = allowed_.may_be_one_way() ? 2 : 1;
    Distance best = limit;
    for (size_t bit = 0; size_t{1} << bit < neighbours.size(); ++bit) {
      const auto bit_of = [&](Vertex w) {
        const size_t place = std::ranges::lower_bound(neighbours, w) - neighbours.begin();
        return place >> bit & 1;
      };
      for (size_t leaving = 0; leaving < ways; ++leaving) {
        SeedAround(kForward, source(), 0, [&](Vertex w) { return bit_of(w) == leaving; });
        SeedAround(kBackward, source(), 0, [&](Vertex w) { return bit_of(w) != leaving; });
        // The distances to and from the source are the same, and so would guide nowhere.
        best = Search(0, best, Guidance::kNever, &path);
      }
    }
    return best;
  }

  Allowed allowed_;
  Guide<H> guide_;
  Seeds seeds_[2];
  const LandmarkSet no_landmarks_;
  std::vector<Vertex> barred_;
  BreadthSearch<typename H::Lists>& barring_;
  BreadthSearch<Allowed> breadth_;
  WeightedSearch<Space> weighted_;
  uint64_t expanded_before_ = 0;  // By `weighted_`, as of Begin.
  uint64_t unguided_steps_ = 0;   // From then until its current search.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_ROUTES_ROUTER_H_
