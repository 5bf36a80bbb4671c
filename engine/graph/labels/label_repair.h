// Keeps the rows right as the labelled graph's lists change. A removal erases the distances that
// depended on it at once. All other repair waits for the end of the batch, when every new edge is
// there to be used.

#ifndef ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_REPAIR_H_
#define ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_REPAIR_H_

#include "engine/graph/labels/mutable_labels.h"
#include "index/labels/insertion.h"
#include "index/labels/removal.h"

namespace rockhop {

// Vertices go by the labelled graph's numbers.
class LabelRepair {
 public:
  // Each of its queues takes up to `queue_bytes`.
  LabelRepair(GraphWriter& writer, const ScratchSpace& space, size_t queue_bytes);

  MutableLabels& labels() { return labels_; }
  uint64_t affected() const { return sweeper_.affected(); }

  // Starts a batch. It stops repairing once so many vertices have been affected.
  void Begin(uint64_t most_affected);
  // The labels must then be made from scratch.
  bool abandoned() const { return affected() >= give_up_at_; }
  void Abandon() { give_up_at_ = 0; }

  // `before` is kInfinite for a new edge.
  void EdgeLowered(Vertex source, Vertex target, Distance before);
  // Call the first before the edge leaves the lists or gets heavier, and the second right after.
  void BeforeRemoval();
  void EdgeRemoved(Vertex source, Vertex target, Distance weight);

  // The edges that wait for Finish.
  size_t waiting() const { return lowered_.size(); }
  void Finish();

 private:
  struct Edge {
    Vertex source;
    Vertex target;
  };

  static constexpr size_t kMostStarEdges = 4096;

  size_t RepairFirst(std::span<const Edge> edges);
  void AddToStar(Edge edge);

  MutableLabels labels_;
  Sweeper<MutableLabels> sweeper_;
  RemovalRepair<MutableLabels> removals_;
  Star star_;
  Buffer<Edge> lowered_;
  bool lightened_ = false;  // One of them was there before, with a greater weight.
  uint64_t give_up_at_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_REPAIR_H_
