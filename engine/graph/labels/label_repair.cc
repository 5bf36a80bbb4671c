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

// Without this, each edge into `v` would start a sweep with a row that the next one improves.
void LabelRepair::TakeRowsOfNeighbours(Vertex v) {
  BaseRow base(labels_);
  for (const Direction direction : Directions(labels_.directed())) {
    walker_.WalkRows(labels_, Reverse(direction), v, direction, [&](Vertex w, Distance weight) {
      base.Load(direction, w);
      base.Offer(direction, v, weight);
      return true;
    });
  }
}

void LabelRepair::Finish() {
  if (abandoned()) {
    removals_.Abandon();
  } else {
    removals_.Refill();
    for (const Vertex v : added_) TakeRowsOfNeighbours(v);
  }
  for (const auto [source, target] : lowered_) {
    if (abandoned()) break;
    const Distance weight = labels_.Weight(kForward, source, target);
    if (weight != kInfinite) RepairInsertion(labels_, sweeper_, source, target, weight);
  }
  added_.clear();
  lowered_.clear();
  if (lowered_.capacity() > 2 * tuning.commit.large_batch) Free(lowered_);
  lightened_ = false;
}

}  // namespace rockhop
