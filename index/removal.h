// Repair after removals, for all landmarks at once, after Ramalingam and Reps (1996) and the
// later work of the paper's authors (FulHL, BatchHL).
//
// Invariant: between Invalidate and Settle, every finite lane is the length of a path that still
// exists, shown by a chain of ties back to its landmark, and every lane that lost its chain is
// infinite. Settle then fills those from their neighbours, in the order of distance.

#ifndef ROCKHOP_INDEX_REMOVAL_H_
#define ROCKHOP_INDEX_REMOVAL_H_

#include "index/sweep.h"

namespace rockhop {

template <MutableGraph Graph>
class RemovalRepair {
 public:
  RemovalRepair(Graph& graph, Sweeper<Graph>& sweeper, const ScratchSpace& space, size_t bytes)
      : graph_(graph),
        sweeper_(sweeper),
        base_(graph),
        lost_{{space, bytes / 6}, {space, bytes / 6}} {}

  // Call it as soon as the edge has left the lists.
  void Invalidate(Vertex a, Vertex b, Distance weight) {
    // With weight zero each end may depend on the other, so both rows are read first.
    RowCopy tails[2];
    tails[kForward].Assign(graph_.format(), graph_.Row(kForward, a));
    tails[kBackward].Assign(graph_.format(), graph_.Row(kBackward, b));
    for (const Direction direction : {kForward, kBackward}) {
      sweeper_.Run(direction, direction == kForward ? b : a, weight, [&](Vertex v, Distance depth) {
        return EraseUnsupported(direction, v, tails[direction].data(), depth);
      });
    }
  }

  // Call it once after any number of Invalidate calls.
  void Settle() {
    for (const Direction direction : Directions(graph_.directed())) {
      if (lost_[direction].empty()) continue;
      while (!lost_[direction].empty()) {
        lost_[direction].Take(block_);
        for (const Vertex v : block_) Seed(direction, v);
      }
      Spread(direction);
    }
  }

  // Instead of Settle, when the rows are about to be replaced.
  void Abandon() {
    for (VertexBag& lost : lost_) {
      while (!lost.empty()) lost.Take(block_);
    }
  }

 private:
  // Erases the lanes of `v` that came over the removed edge and have no other parent.
  bool EraseUnsupported(Direction direction, Vertex v, const char* tail, Distance depth) {
    const RowFormat& format = graph_.format();
    RowCopy doubtful;
    doubtful.Assign(format, graph_.Row(direction, v));
    if (const int own = graph_.landmarks().Lane(v); own >= 0) {
      format.Set(doubtful.data(), own, kInfinite);
    }
    if (!format.KeepTies(doubtful.data(), tail, depth)) return false;
    // A parent over an edge of weight zero may itself depend on `v`, so it proves nothing.
    const bool unsupported =
        walker_.WalkRows(graph_, Reverse(direction), v, direction, [&](Vertex p, Distance weight) {
          return weight == 0 || format.DropTies(doubtful.data(), graph_.Row(direction, p), weight);
        });
    if (!unsupported) return false;
    format.Erase(graph_.MutableRow(direction, v), doubtful.data());
    lost_[graph_.directed() ? direction : kForward].Add({&v, 1});
    return true;
  }

  void Seed(Direction direction, Vertex v) {
    Distance least = kInfinite;
    walker_.WalkRows(graph_, Reverse(direction), v, direction, [&](Vertex p, Distance weight) {
      base_.Load(direction, p);
      least = std::min(least, base_.Offer(direction, v, weight));
      return true;
    });
    if (least != kInfinite) sweeper_.distance_queue().Push(least, v);
  }

  // Dijkstra over whole rows. A vertex is queued at the least distance that changed in its row, so
  // each time that it is expanded at least one of its lanes is final.
  void Spread(Direction direction) {
    DistanceQueue& queue = sweeper_.distance_queue();
    for (std::span<const Vertex> block; !(block = queue.Pop()).empty();) {
      graph_.Poll();
      for (const Vertex v : block) {
        if (!graph_.format().Holds(graph_.Row(direction, v), queue.depth())) continue;
        base_.Load(direction, v);
        walker_.WalkRows(graph_, direction, v, direction, [&](Vertex w, Distance weight) {
          const Distance least = base_.Offer(direction, w, weight);
          if (least != kInfinite) queue.Push(least, w);
          return true;
        });
      }
    }
  }

  Graph& graph_;
  Sweeper<Graph>& sweeper_;
  BaseRow<Graph> base_;
  VertexBag lost_[2];
  Buffer<Vertex> block_;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_REMOVAL_H_
