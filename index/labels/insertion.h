// IncHL+ (Farhan and Wang, EDBT 2021), for all landmarks at once.
//
// Invariant: after inserting (a, b), the affected vertices of a landmark r are those with
// d(r, a) + depth(v) < d(r, v), and they form a tree under b. One vector compare for each
// neighbour finds them and one vector minimum repairs them, for every r together. Which of the new
// distances are covered, and which old entries a tie has made redundant, follows from the rows
// and the highway (highway.h), so ties need not be traversed.

#ifndef ROCKHOP_INDEX_LABELS_INSERTION_H_
#define ROCKHOP_INDEX_LABELS_INSERTION_H_

#include "index/labels/sweep.h"

namespace rockhop {

// Repairs the rows for an edge that is in the lists and is new or lighter. Other such edges may be
// waiting for their own call.
template <MutableGraph Graph>
void RepairInsertion(Graph& graph, Sweeper<Graph>& sweeper, Vertex a, Vertex b, Distance weight) {
  ROCKHOP_ASSERT(a != b);
  ROCKHOP_ASSERT(weight <= kTooFar);
  BaseRow<Graph> base(graph);
  for (const Direction direction : {kForward, kBackward}) {
    base.Load(direction, direction == kForward ? a : b);
    sweeper.RunOnce(
        direction, direction == kForward ? b : a, weight,
        [&](Vertex v, Distance depth) { return base.Offer(direction, v, depth) != kInfinite; });
  }
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_INSERTION_H_
