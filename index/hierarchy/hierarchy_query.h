// Exact queries on a hierarchy. Both ends climb, and the climbs may meet. The core's vertices that
// they reach are the seeds: they give each end its row, and the paper's bounded search starts from
// them.
//
// The calls mean what those of Query do (search/query.h).

#ifndef ROCKHOP_INDEX_HIERARCHY_HIERARCHY_QUERY_H_
#define ROCKHOP_INDEX_HIERARCHY_HIERARCHY_QUERY_H_

#include "index/hierarchy/tight_edges.h"
#include "index/hierarchy/unpacking.h"
#include "index/search/bucket_search.h"
#include "index/search/landmark_path.h"
#include "index/search/weighted_search.h"

namespace rockhop {

template <Hierarchy H>
class HierarchyQuery {
 public:
  // The searches may keep `keep_bytes` between queries, beside a byte for each vertex of the core.
  HierarchyQuery(H& hierarchy, MemoryTracker& tracker, size_t keep_bytes)
      : hierarchy_(hierarchy),
        core_(hierarchy.core()),
        tracker_(tracker),
        keep_bytes_(keep_bytes),
        climbs_{{hierarchy, &tracker, keep_bytes / 2}, {hierarchy, &tracker, keep_bytes / 2}},
        bounds_(core_),
        buckets_(core_, bounds_, &tracker),
        weighted_({core_, bounds_}, &tracker),
        unpacker_(hierarchy),
        to_target_(hierarchy, &tracker),
        tight_edges_(hierarchy, &tracker) {}

  uint64_t expanded() const { return climbed_ + buckets_.expanded() + weighted_.expanded(); }
  uint64_t pruned() const { return buckets_.pruned() + weighted_.pruned(); }

  void Trim() {
    const size_t of_climbs = climbs_[kForward].bytes() + climbs_[kBackward].bytes();
    const size_t of_core = weighted_.bytes() + buckets_.bytes();
    if (of_climbs + of_core + to_target_.bytes() + tight_edges_.bytes() > 3 * keep_bytes_)
      Release();
  }
  void Release() {
    for (Climb<H>& climb : climbs_) climb.Release();
    buckets_.Release();
    weighted_.Release();
    to_target_.Release();
    tight_edges_.Release();
  }

  std::pair<Distance, Distance> Bounds(Vertex source, Vertex target) {
    if (source == target) return {0, 0};
    const Distance below_core = ClimbFromBoth(source, target);
    if (!ReachesCore()) return {below_core, below_core};
    if (!ReadRows()) return {0, below_core};
    return {std::min(below_core, FromEnds(bounds_.Lower())),
            std::min(below_core, FromEnds(bounds_.Upper()))};
  }

  Distance Between(Vertex source, Vertex target, Distance limit) {
    if (source == target) return 0;
    const Distance below_core = ClimbFromBoth(source, target);
    const Distance bound = std::min(below_core, limit);
    if (!ReachesCore() || bound <= FromEnds(0)) return bound;
    const Distance bound_in_core = bound == kInfinite ? bound : bound - FromEnds(0);
    const Distance across = CrossCore(bound_in_core);
    return across < bound_in_core ? FromEnds(across) : bound;
  }

  Distance Path(Vertex source, Vertex target, Distance limit, Buffer<Vertex>& path) {
    const Distance distance = Between(source, target, limit);
    if (distance >= std::min(limit, kTooFar)) return distance;
    Buffer<Vertex> nodes;
    if (source != target) FindNodes(nodes);
    unpacker_.Run(source, nodes, target, path);
    return distance;
  }

  void FindPathEdges(Vertex source, Vertex target, Distance distance, Buffer<PathEdge>& edges) {
    ClimbFromBoth(source, target);
    const bool crosses = ReachesCore() && FromEnds(0) <= distance;
    const bool has_rows = crosses && ReadRows();
    const Distance from_core = crosses ? distance - climbs_[kForward].to_core() : 0;
    const auto may_be_on_path = [&](Vertex c, Distance left) {
      if (!crosses || left > from_core) return false;
      return !has_rows || bounds_.Remaining(kBackward, c) <= from_core - left;
    };
    to_target_.Start(kBackward, target, may_be_on_path);
    tight_edges_.Run(source, target, distance, to_target_, edges);
  }

  // It asks pair by pair until one search of the whole core is the cheaper way to the targets left.
  size_t FromOne(Vertex source, std::span<const Vertex> targets, Distance limit,
                 std::span<Distance> distances) {
    constexpr size_t kFieldShare = 8;
    const uint64_t before = expanded();
    size_t done = 0;
    for (; done < targets.size(); ++done) {
      const uint64_t per_target = (expanded() - before) / std::max<size_t>(done, 1);
      if (per_target * (targets.size() - done) > core_.slots()) break;
      distances[done] = Between(source, targets[done], limit);
    }
    if (done == targets.size()) return done;
    DistanceField field(hierarchy_, &tracker_);
    if (limit == kInfinite) {
      field.Start(kForward, source);
    } else {
      field.Start(kForward, source,
                  [&](Vertex /*c*/, Distance distance) { return distance < limit; });
    }
    for (; done < targets.size(); ++done) {
      distances[done] = std::min(field.Of(targets[done]), limit);
      if (field.bytes() > tracker_.limit() / kFieldShare) return done + 1;
    }
    return done;
  }

 private:
  using Core = typename H::Core;

  // What has given the least distance so far.
  enum class Way { kEdge, kBelowCore, kLandmark, kBuckets, kWeighted };

  // Returns the least distance without a search of the core.
  Distance ClimbFromBoth(Vertex source, Vertex target) {
    Distance least = climbs_[kForward].Start(kForward, source, target);
    least = std::min(least, climbs_[kBackward].Start(kBackward, target, source));
    for (bool climbing = true; std::exchange(climbing, false);) {
      for (const Direction side : {kForward, kBackward}) {
        Climb<H>& climb = climbs_[side];
        if (!climb.is_below_core() || !climb.MayMeet(climbs_[Reverse(side)])) continue;
        climb.Step();
        climbing = true;
      }
    }
    for (Climb<H>& climb : climbs_) {
      climb.Finish();
      climbed_ += climb.nodes().size();
    }
    way_ = Way::kEdge;
    const auto meet = [&](Vertex node, Distance first) {
      const Distance second = climbs_[kBackward].DistanceTo(node);
      if (second == kInfinite || Extend(first, second) >= least) return;
      least = Extend(first, second);
      way_ = Way::kBelowCore;
      meeting_ = node;
    };
    for (const Vertex node : climbs_[kForward].nodes())
      meet(node, climbs_[kForward].DistanceTo(node));
    const Seeds& sources = seeds(kForward);
    for (size_t i = 0; i < sources.size(); ++i)
      meet(hierarchy_.contracted() + sources.vertices[i],
           climbs_[kForward].to_core() + sources.distances[i]);
    return least;
  }

  const Seeds& seeds(Direction side) const { return climbs_[side].seeds(); }

  bool ReachesCore() const { return seeds(kForward).size() > 0 && seeds(kBackward).size() > 0; }

  // The rest require that both climbs reach the core.

  // Adds the ways from both ends to their nearest seeds.
  Distance FromEnds(Distance in_core) const {
    if (in_core == kInfinite) return in_core;
    return Extend(std::min(in_core, kTooFar),
                  Extend(climbs_[kForward].to_core(), climbs_[kBackward].to_core()));
  }

  // Returns false if a row cannot hold an end's distances.
  bool ReadRows() {
    return bounds_.SetEnd(kForward, seeds(kForward)) && bounds_.SetEnd(kBackward, seeds(kBackward));
  }

  // The distance between the seeds if that is below `bound`, or else `bound`.
  Distance CrossCore(Distance bound) {
    const auto take = [&](Way way, Distance distance) {
      if (distance < bound) way_ = way;
      bound = std::min(bound, distance);
      return bound;
    };
    if (!ReadRows())
      return take(Way::kWeighted,
                  weighted_.Run(seeds(kForward), seeds(kBackward), bound, Guidance::kNever));
    take(Way::kLandmark, bounds_.Upper());
    const Distance lower = bounds_.Lower();
    if (lower >= bound) return bound;
    if (!hierarchy_.graph().weighted() &&
        bound <= std::min(tuning.search.deep_search, BucketSearch<Core>::kLargestBound)) {
      return take(Way::kBuckets, buckets_.Run(seeds(kForward), seeds(kBackward), lower, bound));
    }
    return take(Way::kWeighted,
                weighted_.Run(seeds(kForward), seeds(kBackward), bound, Guidance::kAtOnce));
  }

  // Those of the way that the last query found.
  void FindNodes(Buffer<Vertex>& nodes) {
    if (way_ == Way::kEdge) return;
    Buffer<Vertex> middle;
    if (way_ == Way::kBuckets) buckets_.AppendPath(seeds(kForward), seeds(kBackward), middle);
    if (way_ == Way::kWeighted) weighted_.AppendPath(middle);
    if (way_ == Way::kLandmark) {
      const int lane = bounds_.BestLane();
      PathThroughLandmark(core_, NearestSeed(kForward, lane), NearestSeed(kBackward, lane), lane,
                          middle);
    }
    for (Vertex& c : middle) c += hierarchy_.contracted();
    if (way_ == Way::kBelowCore) middle.push_back(meeting_);

    climbs_[kForward].AppendWayBack(middle.front(), nodes);
    std::ranges::reverse(nodes);
    nodes.pop_back();
    nodes.insert(nodes.end(), middle.begin(), middle.end() - 1);
    climbs_[kBackward].AppendWayBack(middle.back(), nodes);
  }

  // The one by which an end is nearest to the landmark of `lane`.
  Vertex NearestSeed(Direction side, int lane) {
    const Seeds& own = seeds(side);
    std::pair<Distance, Vertex> nearest(UINT64_MAX, kNoVertex);
    for (size_t i = 0; i < own.size(); ++i) {
      const Distance beyond = core_.format().Get(core_.Row(Reverse(side), own.vertices[i]), lane);
      nearest = std::min(nearest, {own.distances[i] + beyond, own.vertices[i]});
    }
    return nearest.second;
  }

  H& hierarchy_;
  Core& core_;
  MemoryTracker& tracker_;
  size_t keep_bytes_;
  Climb<H> climbs_[2];
  LabelBounds<Core> bounds_;
  BucketSearch<Core> buckets_;
  WeightedSearch<LabelledSpace<Core>> weighted_;
  Unpacker<H> unpacker_;
  DistanceField<H> to_target_;
  TightEdges<H> tight_edges_;
  Way way_ = Way::kEdge;
  Vertex meeting_ = kNoVertex;
  uint64_t climbed_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_HIERARCHY_QUERY_H_
