#include "engine/graph/labels/label_repair.h"

#include "index/labels/insertion.h"

namespace rockhop {

LabelRepair::LabelRepair(GraphWriter& writer, const ScratchSpace& space, size_t queue_bytes)
    : labels_(writer),
      sweeper_(labels_, space, queue_bytes),
      removals_(labels_, sweeper_, space, queue_bytes) {}

void LabelRepair::Begin(uint64_t most_affected) {
  ROCKHOP_ASSERT(lowered_.empty());
  labels_.Rebind();
  give_up_at_ = affected() + std::min(most_affected, UINT64_MAX - affected());
}

void LabelRepair::EdgeLowered(Vertex source, Vertex target, Distance before) {
  lowered_.push_back({source, target});
  if (before != kInfinite) lightened_ = true;
}

// Invalidation follows ties, and an edge that got lighter is no tie until it is repaired.
void LabelRepair::BeforeRemoval() {
  if (lightened_) Finish();
}

void LabelRepair::EdgeRemoved(Vertex source, Vertex target, Distance weight) {
  ROCKHOP_ASSERT(!lightened_);
  if (!abandoned()) removals_.Invalidate(source, target, weight);
}

// Returns how many of the first edges it has repaired.
size_t LabelRepair::RepairFirst(std::span<const Edge> edges) {
  const auto has_end = [&](size_t i, Vertex v) {
    return i < edges.size() && (edges[i].source == v || edges[i].target == v);
  };
  const auto [source, target] = edges[0];
  if (!labels_.weighted() || !(has_end(1, source) || has_end(1, target))) {
    const Distance weight = labels_.Weight(kForward, source, target);
    if (weight != kInfinite) RepairInsertion(labels_, sweeper_, source, target, weight);
    return 1;
  }
  star_.centre = has_end(1, source) ? source : target;
  for (std::vector<WeightedArc>& arcs : star_.arcs) arcs.clear();
  size_t count = 0;
  for (; count < kMostStarEdges && has_end(count, star_.centre); ++count) AddToStar(edges[count]);
  // The lightest edges do the most, and leave the others little to change.
  for (std::vector<WeightedArc>& arcs : star_.arcs)
    std::ranges::sort(arcs, {}, &WeightedArc::weight);
  RepairStar(labels_, sweeper_, star_);
  return count;
}

void LabelRepair::AddToStar(Edge edge) {
  const Direction direction = edge.source == star_.centre ? kForward : kBackward;
  const Vertex other = direction == kForward ? edge.target : edge.source;
  const Distance weight = labels_.Weight(direction, star_.centre, other);
  if (weight == kInfinite) return;
  star_.arcs[direction].push_back({other, weight});
  if (!labels_.directed()) star_.arcs[Reverse(direction)].push_back({other, weight});
}

void LabelRepair::Finish() {
  if (abandoned()) {
    removals_.Abandon();
  } else {
    removals_.Refill();
  }
  for (std::span<const Edge> left = lowered_; !left.empty() && !abandoned();) {
    left = left.subspan(RepairFirst(left));
  }
  lowered_.clear();
  if (lowered_.capacity() > 2 * tuning.commit.large_batch) Free(lowered_);
  lightened_ = false;
}

}  // namespace rockhop
