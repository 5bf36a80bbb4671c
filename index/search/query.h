// Exact queries (Farhan and Wang, EDBT 2021, section 3).
//
// Invariant: a shortest path either holds a landmark, and then the labels' upper bound is its
// length, or holds none, and then the search below that bound finds it.
//
// Every query takes a `limit` and returns min(distance, limit).

#ifndef ROCKHOP_INDEX_SEARCH_QUERY_H_
#define ROCKHOP_INDEX_SEARCH_QUERY_H_

#include <span>
#include <utility>

#include "index/labels/label_bounds.h"
#include "index/overlay/overlay.h"
#include "index/search/breadth_search.h"
#include "index/search/landmark_path.h"
#include "index/search/path_edges.h"
#include "index/search/spilling_search.h"
#include "index/search/weighted_path_edges.h"
#include "index/search/weighted_search.h"

namespace rockhop {

// Holds one thread's scratch space, which is charged to `account`. A query that the account
// cannot hold throws OutOfScratch, and Release must follow.
template <LabelledGraph Graph>
class Query {
 public:
  // The searches may keep `keep_bytes` between queries, and twice as much for marks.
  Query(Graph& graph, MemoryTracker& tracker, size_t keep_bytes)
      : graph_(graph),
        tracker_(tracker),
        keep_bytes_(keep_bytes),
        bounds_(graph),
        seeds_{Seeds(&tracker), Seeds(&tracker)},
        breadth_(&tracker, keep_bytes),
        weighted_({graph, bounds_}, &tracker),
        levels_(graph, bounds_, &tracker, keep_bytes) {}

  uint64_t expanded() const {
    return breadth_.expanded() + weighted_.expanded() + levels_.expanded();
  }

  uint64_t pruned() const { return breadth_.pruned() + weighted_.pruned(); }

  // For other searches of the same thread, between two queries.
  BreadthSearch<typename Graph::Lists>& breadth_search() { return breadth_; }

  // Gives back the scratch space of an unusually large search.
  void Trim() {
    const size_t of_seeds = seeds_[kForward].bytes() + seeds_[kBackward].bytes();
    if (breadth_.bytes() + weighted_.bytes() + of_seeds + levels_.bytes() > keep_bytes_) Release();
  }
  void Release() {
    for (Seeds& seeds : seeds_) seeds.Release();
    breadth_.Release();
    weighted_.Release();
    levels_.Release();
  }

  // The lower and the upper bound, from the labels alone.
  std::pair<Distance, Distance> Bounds(Vertex source, Vertex target) {
    if (source == target) return {0, 0};
    bounds_.SetEnd(kForward, source);
    bounds_.SetEnd(kBackward, target);
    return {bounds_.Lower(), bounds_.Upper()};
  }

  Distance Between(Vertex source, Vertex target, Distance limit) {
    const auto [lower, upper] = Bounds(source, target);
    const Distance bound = std::min(upper, limit);
    if (lower >= bound) return bound;  // Always so if an end is a landmark.
    return Search(lower, std::min(bound, FindSeeds(source, target)), Levels::kLast);
  }

  // Also fills `path`, if the distance is below `limit` and kTooFar.
  Distance Path(Vertex source, Vertex target, Distance limit, Buffer<Vertex>& path) {
    const auto [lower, upper] = Bounds(source, target);
    const Distance bound = std::min(upper, limit);
    Distance direct = bound;
    Distance distance = bound;
    if (lower < bound) {
      direct = std::min(bound, FindSeeds(source, target));
      distance = Search(lower, direct, Levels::kAll);
    }
    if (distance >= std::min(limit, kTooFar)) return distance;
    if (distance == bound && source != target) {
      PathThroughLandmark(graph_, source, target, bounds_.BestLane(), path);
      return distance;
    }
    path.clear();
    if (distance < direct && graph_.weighted()) weighted_.AppendPath(path);
    if (distance < direct && !graph_.weighted()) breadth_.AppendPath(path);
    Overlay<Graph>::AddEnds(source, target, path);
    return distance;
  }

  // Gives the edges of all shortest paths between two distinct vertices, whose distance is known
  // and below kTooFar. Without weights, they come by their place on the paths.
  void FindPathEdges(Vertex source, Vertex target, Distance distance, Buffer<PathEdge>& edges) {
    bounds_.SetEnd(kForward, source);
    bounds_.SetEnd(kBackward, target);
    if (graph_.weighted()) {
      WeightedPathEdges(graph_, bounds_, &tracker_).Run(source, target, distance, edges);
    } else {
      levels_.Run(source, target, distance, edges);
    }
  }

  // Between, or with a `path` Path, in `bytes` and a bit for each vertex, none of it charged.
  Distance Spilling(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path,
                    const ScratchSpace& space, size_t bytes) {
    const auto [lower, upper] = Bounds(source, target);
    const Distance bound = std::min(upper, limit);
    const Distance distance = lower >= bound
                                  ? bound
                                  : SpillingSearch(graph_, graph_.landmarks(), space, bytes)
                                        .Run(source, target, bound, path);
    if (path != nullptr && distance == bound && distance < std::min(limit, kTooFar)) {
      PathThroughLandmark(graph_, source, target, bounds_.BestLane(), *path);
    }
    return distance;
  }

  // Fills the distances of the first targets, sharing the search from `source`. Returns how many it
  // answered before that search outgrew its part of the scratch space.
  size_t FromOne(Vertex source, std::span<const Vertex> targets, Distance limit,
                 std::span<Distance> distances) {
    if (graph_.landmarks().Contains(source)) return 0;
    return graph_.weighted() ? ShareWeighted(source, targets, limit, distances)
                             : ShareBreadth(source, targets, limit, distances);
  }

  // Interleaves a batch of queries, so that one's memory latency passes while others compute.
  // Call it for the pair that is `kStages - stage` places ahead, for each stage from 0.
  static constexpr size_t kStages = 4;
  void Prefetch(size_t stage, Vertex source, Vertex target) {
    constexpr size_t kMostNeighbours = 16;
    for (const Direction side : {kForward, kBackward}) {
      const Vertex v = side == kForward ? source : target;
      if (stage == 0) {
        bounds_.Prefetch(v);
        graph_.PrefetchDegree(side, v);
      } else if (stage == 1) {
        graph_.PrefetchList(side, v);
      } else if (Overlay(graph_).is_whole_graph() && graph_.lists_resident()) {
        graph_.ForEachArcs(side, v, [&](Arcs arcs) {
          for (const Vertex w : arcs.heads.first(std::min(arcs.size(), kMostNeighbours))) {
            if (stage == 2) {
              graph_.PrefetchDegree(side, w);
            } else {
              graph_.PrefetchList(side, w);
            }
          }
          return false;
        });
      }
    }
  }

 private:
  // The distance between the ends of the seeds if that is below `bound`, or else `bound`.
  Distance Search(Distance lower, Distance bound, Levels levels) {
    if (graph_.weighted())
      return weighted_.Run(seeds_[kForward], seeds_[kBackward], bound, Guidance::kOnceGrown);
    breadth_.Start(Overlay(graph_).lists(), seeds_[kForward], graph_.landmarks(), levels);
    return breadth_.Run(seeds_[kBackward], lower, bound, bounds_);
  }

  // Returns the distance by a direct edge, where the seeds do not account for that.
  Distance FindSeeds(Vertex source, Vertex target) {
    const Overlay overlay(graph_);
    overlay.FindSeeds(kForward, source, seeds_[kForward]);
    overlay.FindSeeds(kBackward, target, seeds_[kBackward]);
    return overlay.is_whole_graph() ? kInfinite : seeds_[kForward].DistanceOf(target);
  }

  size_t ShareWeighted(Vertex source, std::span<const Vertex> targets, Distance limit,
                       std::span<Distance> distances) {
    const Overlay overlay(graph_);
    overlay.FindSeeds(kForward, source, seeds_[kForward]);
    weighted_.StartShared(seeds_[kForward]);
    for (size_t i = 0; i < targets.size(); ++i) {
      const auto [lower, upper] = Bounds(source, targets[i]);
      const Distance bound = std::min(upper, limit);
      const bool roomy = weighted_.bytes() < tracker_.limit() / kSharedWeightedShare;
      if (!roomy) return i;
      distances[i] = bound;
      if (lower >= bound) continue;
      overlay.FindSeeds(kBackward, targets[i], seeds_[kBackward]);
      const Distance direct = std::min(bound, seeds_[kForward].DistanceOf(targets[i]));
      distances[i] = weighted_.RunShared(seeds_[kBackward], direct, targets.size() - i);
    }
    return targets.size();
  }

  size_t ShareBreadth(Vertex source, std::span<const Vertex> targets, Distance limit,
                      std::span<Distance> distances) {
    bounds_.SetEnd(kForward, source);
    const Overlay overlay(graph_);
    Seeds& ends = seeds_[kBackward];
    overlay.FindSeeds(kForward, source, seeds_[kForward]);
    breadth_.Start(overlay.lists(), seeds_[kForward], graph_.landmarks());
    VertexMap<Distance> reached(
        &tracker_);  // The depths at which the source's side saw the targets' seeds.
    for (const Vertex target : targets) {
      overlay.FindSeeds(kBackward, target, ends);
      for (const Vertex seed : ends.vertices)
        reached.Get(seed, seed == source ? 0 : seeds_[kForward].DistanceOf(seed));
      if (reached.bytes() > tracker_.limit() / kSharedShare) return 0;
    }

    // The target at which the source's side last grew, and the count of lists then.
    size_t grown_at = 0;
    uint64_t grown_after = breadth_.expanded();
    for (size_t i = 0; i < targets.size(); ++i) {
      for (size_t stage = 0; stage < kStages && i + kStages < targets.size(); ++stage) {
        Prefetch(stage, source, targets[i + kStages - stage]);
      }
      const auto [lower, upper] = Bounds(source, targets[i]);
      const Distance bound = std::min(upper, limit);
      if (lower < bound) overlay.FindSeeds(kBackward, targets[i], ends);
      for (distances[i] = bound; lower < bound;) {
        Distance depth = kInfinite;
        for (size_t k = 0; k < ends.size(); ++k)
          depth = std::min(depth, *reached.Find(ends.vertices[k]) + ends.distances[k]);
        if (depth != kInfinite) {
          distances[i] = std::min(depth, bound);
          break;
        }
        // A level from the source is paid for once, and saves work for every target left. It is due
        // when the recent targets have together cost their share of it.
        const uint64_t before = breadth_.expanded();
        const uint64_t share = kBuildCost * breadth_.source_cost() * (i - grown_at + kLeastSample) /
                               (targets.size() - i);
        const uint64_t most =
            share - std::min(share, (before - grown_after) * breadth_.usual_degree());
        if (const auto distance = breadth_.RunShared(ends, lower, bound, bounds_, most)) {
          distances[i] = *distance;
          break;
        }
        if (!GrowSource(breadth_.expanded() - before, reached)) return i;
        grown_at = i;
        grown_after = breadth_.expanded();
      }
    }
    return targets.size();
  }

  // Grows by a level, and on while that costs no more than a few times the search that was given
  // up.
  bool GrowSource(uint64_t wasted, VertexMap<Distance>& reached) {
    const uint64_t until = breadth_.expanded() + kGrowthPerWaste * wasted;
    std::span<const Vertex> level;
    do {
      if (breadth_.bytes() + breadth_.source_cost() * kBytesPerEdge >
          tracker_.limit() / kSharedShare)
        return false;
      level = breadth_.GrowSource(bounds_);
      for (const Vertex v : level) {
        if (Distance* depth = reached.Find(v)) *depth = breadth_.source_depth();
      }
    } while (!level.empty() && breadth_.expanded() + level.size() <= until);
    return true;
  }

  static constexpr uint64_t kBuildCost = 2;  // Of building over an edge, against testing it.
  static constexpr uint64_t kGrowthPerWaste = 4;
  static constexpr uint64_t kLeastSample = 32;  // So that one costly target does not speak for all.

  // A source's side may take these parts of the account. A weighted one doubles as it grows.
  static constexpr size_t kSharedShare = 8;
  static constexpr size_t kSharedWeightedShare = 16;
  static constexpr uint64_t kBytesPerEdge = 16;  // Of a level, at most.

  Graph& graph_;
  MemoryTracker& tracker_;
  size_t keep_bytes_;
  LabelBounds<Graph> bounds_;
  Seeds seeds_[2];
  BreadthSearch<typename Graph::Lists> breadth_;
  WeightedSearch<LabelledSpace<Graph>> weighted_;
  LevelPathEdges<Graph> levels_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_QUERY_H_
