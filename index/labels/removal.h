// Repair after removals, for all landmarks at once, after Ramalingam and Reps (1996) and the
// later work of the paper's authors (FulHL, BatchHL).
//
// Invariant: between Invalidate and Refill, every finite lane is the length of a path that still
// exists, shown by a chain of ties back to its landmark, and every lane that lost its chain is
// infinite. Refill then fills those from their neighbours, in the order of distance.

#ifndef ROCKHOP_INDEX_LABELS_REMOVAL_H_
#define ROCKHOP_INDEX_LABELS_REMOVAL_H_

#include "index/labels/neighbour_join.h"
#include "index/labels/sweep.h"
#include "index/labels/zero_detour.h"

namespace rockhop {

template <MutableGraph Graph>
class RemovalRepair {
 public:
  RemovalRepair(Graph& graph, Sweeper<Graph>& sweeper, const ScratchSpace& space, size_t bytes)
      : graph_(graph),
        sweeper_(sweeper),
        base_(graph),
        join_(graph),
        zero_detour_(graph),
        lost_{{space, bytes / 6}, {space, bytes / 6}} {}

  // Call it as soon as the edge has left the lists.
  void Invalidate(Vertex a, Vertex b, Distance weight) {
    // With weight zero each end may depend on the other, so both rows are read first.
    RowCopy tails[2];
    tails[kForward].Assign(graph_.format(), graph_.Row(kForward, a));
    tails[kBackward].Assign(graph_.format(), graph_.Row(kBackward, b));
    if (weight == 0) {
      zero_detour_.ClearSpareLanes(kForward, a, b, tails[kForward].data());
      zero_detour_.ClearSpareLanes(kBackward, b, a, tails[kBackward].data());
    }
    for (const Direction direction : {kForward, kBackward}) {
      const auto erase = [&](std::span<const Vertex> block, Distance depth, auto go_on) {
        EraseUnsupported(direction, block, tails[direction].data(), depth, go_on);
      };
      sweeper_.Run(direction, direction == kForward ? b : a, weight, erase);
    }
  }

  // Call it once after any number of Invalidate calls.
  void Refill() {
    for (const Direction direction : Directions(graph_.directed())) {
      if (lost_[direction].empty()) continue;
      while (!lost_[direction].empty()) {
        lost_[direction].Take(block_);
        Seed(direction, block_);
      }
      Spread(direction);
    }
    join_.Release();
  }

  // Instead of Refill, when the rows are about to be replaced.
  void Abandon() {
    for (VertexBag& lost : lost_) {
      while (!lost.empty()) lost.Take(block_);
    }
    join_.Release();
  }

 private:
  // Erases the lanes that came over the removed edge and have no other parent. The parents that
  // count are at lesser depths, and so have been seen to.
  template <class GoOn>
  void EraseUnsupported(Direction direction, std::span<const Vertex> block, const char* tail,
                        Distance depth, GoOn go_on) {
    const RowFormat& format = graph_.format();
    const auto keep_doubtful = [&](Vertex v, char* row) {
      if (const int own = graph_.landmarks().Lane(v); own >= 0) format.Set(row, own, kInfinite);
      return format.KeepTies(row, tail, depth);
    };
    // A parent over an edge of weight zero may itself depend on the vertex, so it proves nothing.
    const auto drop_supported = [&](char* doubtful, Vertex parent, Distance weight) {
      return weight == 0 || format.DropTies(doubtful, graph_.Row(direction, parent), weight);
    };
    const auto erase = [&](Vertex v, const char* unsupported) {
      format.Erase(graph_.MutableRow(direction, v), unsupported);
      lost_[graph_.directed() ? direction : kForward].Add({&v, 1});
      go_on(v);
    };
    join_.Run(Reverse(direction), direction, block, keep_doubtful, drop_supported, erase);
  }

  // Gives each vertex the best that its neighbours have now.
  void Seed(Direction direction, std::span<const Vertex> block) {
    while (!TrySeed(direction, block)) graph_.Widen(graph_.format().limit() + 1);
  }

  // Returns false if some vertex needs wider rows.
  bool TrySeed(Direction direction, std::span<const Vertex> block) {
    const RowFormat& format = graph_.format();
    const auto take_offer = [&](char* best, Vertex parent, Distance weight) {
      format.TakeLeast(best, graph_.Row(direction, parent), std::min(weight, format.limit()));
      return true;
    };
    bool all_fit = true;
    const auto store = [&](Vertex v, const char* best) {
      // A lane at the limit may come from a weight that was cut to fit.
      if (format.limit() < kTooFar && format.MaxFinite(best) >= format.limit()) {
        all_fit = false;
        return;
      }
      base_.Assign(best);
      Queue(base_.Offer(direction, v, 0), v);
    };
    const auto always = [](Vertex /*v*/, const char* /*row*/) { return true; };
    join_.Run(Reverse(direction), direction, block, always, take_offer, store);
    return all_fit;
  }

  // Dijkstra over whole rows. A vertex is queued at the least distance that changed in its row, so
  // each time that it is expanded at least one of its lanes is final.
  void Spread(Direction direction) {
    DistanceQueue& queue = sweeper_.distance_queue();
    const char* offering = nullptr;  // The working row that base_ has.
    const auto is_due = [&](Vertex /*v*/, const char* row) {
      offering = nullptr;
      return graph_.format().Holds(row, queue.depth());
    };
    const auto offer = [&](const char* row, Vertex w, Distance weight) {
      if (std::exchange(offering, row) != row) base_.Assign(row);
      Queue(base_.Offer(direction, w, weight), w);
      return true;
    };
    for (;;) {
      std::span<const Vertex> block;
      graph_.Unpinned([&] { block = queue.Pop(join_.best_block()); });
      if (block.empty()) return;
      join_.Run(direction, direction, block, is_due, offer,
                [](Vertex /*v*/, const char* /*row*/) {});
    }
  }

  void Queue(Distance least, Vertex v) {
    if (least != kInfinite) sweeper_.distance_queue().Push(least, v);
  }

  Graph& graph_;
  Sweeper<Graph>& sweeper_;
  BaseRow<Graph> base_;
  NeighbourJoin<Graph> join_;
  ZeroDetour<Graph> zero_detour_;
  VertexBag lost_[2];
  Buffer<Vertex> block_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_REMOVAL_H_
