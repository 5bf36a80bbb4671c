// IncHL+ (Farhan and Wang, EDBT 2021), for all landmarks at once.
//
// Invariant: after inserting (a, b), the affected vertices of a landmark r are those with
// d(r, a) + depth(v) < d(r, v), and they form a tree under b. One vector compare for each
// neighbour finds them and one vector minimum repairs them, for every r together. Which of the new
// distances are covered, and which old entries a tie has made redundant, follows from the rows
// and the highway (highway.h), so ties need not be traversed.

#ifndef ROCKHOP_INDEX_LABELS_INSERTION_H_
#define ROCKHOP_INDEX_LABELS_INSERTION_H_

#include <vector>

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
    const WeightedArc start{direction == kForward ? b : a, weight};
    sweeper.OfferFrom(direction, {&start, 1}, base);
  }
}

// Such edges with one end in common, as the shortcuts of one change are. An undirected graph has
// the same arcs in both lists.
struct Star {
  Vertex centre = kNoVertex;
  std::vector<WeightedArc> arcs[2];  // As the centre's lists have them.
};

// The same for a whole star, in one sweep for each direction: its centre takes the best that the
// edges bring, and passes that on. Requires: the graph has weights.
template <MutableGraph Graph>
void RepairStar(Graph& graph, Sweeper<Graph>& sweeper, const Star& star) {
  BaseRow<Graph> base(graph);
  for (const Direction direction : Directions(graph.directed())) {
    bool changed = false;
    for (const auto [other, weight] : star.arcs[Reverse(direction)]) {
      base.Load(direction, other);
      changed |= base.Offer(direction, star.centre, weight) != kInfinite;
    }
    base.Load(direction, star.centre);
    if (changed) {
      sweeper.OfferAround(direction, star.centre, base);
    } else {
      sweeper.OfferFrom(direction, star.arcs[direction], base);
    }
  }
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_INSERTION_H_
