// The traversal that insertion and removal share: outwards from the head of a changed edge, for
// all landmarks at once.
//
// Invariant: a path from landmark r over the edge (a, b) to v has length d(r, a) + depth(v), where
// depth(v) = weight + d(b, v) is the same for every r. So one BFS or Dijkstra by depth meets each
// landmark's affected vertices in the order of their distance from that landmark.

#ifndef ROCKHOP_INDEX_LABELS_SWEEP_H_
#define ROCKHOP_INDEX_LABELS_SWEEP_H_

#include <span>

#include "index/containers/marks.h"
#include "index/containers/queues.h"
#include "index/containers/recent_depths.h"
#include "index/containers/shallow_depths.h"
#include "index/graph.h"
#include "index/labels/base_row.h"
#include "index/overlay/overlay.h"

namespace rockhop {

template <MutableGraph Graph>
class Sweeper {
 public:
  // The queues take at most `bytes` each.
  Sweeper(Graph& graph, const ScratchSpace& space, size_t bytes)
      : graph_(graph),
        levels_(space, bytes),
        distances_(space, bytes),
        offers_(distances_, bytes / 2),
        mark_bytes_(bytes / 3),
        queued_(nullptr, mark_bytes_),
        recent_depths_(mark_bytes_) {}

  uint64_t affected() const { return affected_; }
  DistanceQueue& distance_queue() { return distances_; }

  // Calls visit(block, depth, go_on) for `head`, and then for the neighbours of each vertex that it
  // passes to go_on, in blocks of one depth. A vertex can come more than once.
  template <class Visit>
  void Run(Direction direction, Vertex head, Distance weight, Visit visit) {
    if (graph_.weighted()) {
      distances_.Push(weight, head);
      Run(distances_, direction, visit, [&](Arcs arcs) { distances_.Push(arcs); });
    } else {
      levels_.Start(weight, head);
      Run(levels_, direction, visit, [&](Arcs arcs) { levels_.Push(arcs); });
    }
  }

  // The same, to offer `base` plus its depth to each vertex, which is needed only at its least
  // depth. So it goes on only from vertices of the searched graph, and seldom queues a vertex
  // again. Requires: there is one start, or the graph has weights.
  void OfferFrom(Direction direction, std::span<const WeightedArc> starts, BaseRow<Graph>& base) {
    if (graph_.weighted()) {
      ForgetDepths();
      QueueThoseThatGain(direction, starts, base);
      return OfferByDistance(direction, base);
    }
    const auto visit = Offering(direction, base);
    ROCKHOP_ASSERT(starts.size() == 1);
    if (Marks::DenseBytes(graph_.slots()) > mark_bytes_) {
      return Run(direction, starts[0].head, starts[0].weight, visit);
    }
    levels_.Start(starts[0].weight, starts[0].head);
    const uint64_t mark_after = graph_.slots() / 256;  // As much work as wiping the marks.
    uint64_t arcs_seen = 0;
    Run(
        levels_, direction, visit, [&](Arcs arcs) __attribute__((always_inline)) {
          if (arcs_seen <= mark_after) {
            arcs_seen += arcs.size();
            if (arcs_seen <= mark_after) return levels_.Push(arcs);
            queued_.Clear({}, false);
            queued_.Prepare(graph_.slots());
          }
          fresh_.clear();
          queued_.Add(arcs.heads, fresh_);
          levels_.Push({fresh_, nullptr});
        });
  }

  // The same from all the edges of `centre`. Requires: the graph has weights.
  void OfferAround(Direction direction, Vertex centre, BaseRow<Graph>& base) {
    ++affected_;
    ForgetDepths();
    graph_.ForEachArcs(direction, centre, [&](Arcs arcs) {
      QueueThoseThatGain(direction, LowerDepths(0, arcs), base);
      return true;
    });
    OfferByDistance(direction, base);
  }

 private:
  static constexpr size_t kMostPending = 1024;

  // What Run needs as `visit`.
  auto Offering(Direction direction, BaseRow<Graph>& base) {
    return [this, direction, &base, overlay = Overlay(graph_)](std::span<const Vertex> block,
                                                               Distance depth, auto go_on) {
      ForEachWithRow(graph_, direction, block, [&](Vertex v) {
        if (base.Offer(direction, v, depth) == kInfinite) return;
        if (overlay.Has(v)) {
          go_on(v);
        } else {
          ++affected_;
        }
      });
    };
  }

  // Goes on from what is in the queue.
  void OfferByDistance(Direction direction, BaseRow<Graph>& base) {
    const auto visit = Offering(direction, base);
    Run(offers_, direction, visit, [&](Arcs arcs) {
      QueueThoseThatGain(direction, LowerDepths(offers_.depth(), arcs), base);
    });
  }

  void ForgetDepths() {
    is_shallow_ = graph_.format().limit() <= ShallowDepths::kDeep &&
                  ShallowDepths::BytesFor(graph_.slots()) <= mark_bytes_;
    if (is_shallow_) {
      shallow_depths_.Clear(graph_.slots());
    } else {
      recent_depths_.Clear(graph_.slots());
    }
  }

  std::span<const WeightedArc> LowerDepths(Distance base, Arcs arcs) {
    return is_shallow_ ? shallow_depths_.Lower(base, arcs) : recent_depths_.Lower(base, arcs);
  }

  // Reading a row costs less than a turn in the queue.
  void QueueThoseThatGain(Direction direction, std::span<const WeightedArc> reached,
                          const BaseRow<Graph>& base) {
    constexpr size_t kAhead = 8;
    for (size_t i = 0; i < std::min(kAhead, reached.size()); ++i)
      graph_.PrefetchRow(direction, reached[i].head);
    for (size_t i = 0; i < reached.size(); ++i) {
      if (i + kAhead < reached.size()) graph_.PrefetchRow(direction, reached[i + kAhead].head);
      const auto [v, depth] = reached[i];
      if (!graph_.rows_resident() || base.Shortens(direction, v, depth)) offers_.Push(depth, v);
    }
  }

  template <class Queue, class Visit, class Push>
  void Run(Queue& queue, Direction direction, Visit& visit, Push push) {
    const auto expand = [&] {
      ExpandAll(
          graph_, direction, pending_, affected_, [&](Arcs arcs) __attribute__((always_inline)) {
            push(arcs);
            return true;
          });
      pending_.clear();
    };
    for (;; expand()) {
      std::span<const Vertex> block;
      graph_.Unpinned([&] { block = queue.Pop(); });
      if (block.empty()) return;
      visit(block, queue.depth(), [&](Vertex v) {
        pending_.push_back(v);
        if (pending_.size() == kMostPending) expand();
      });
    }
  }

  Graph& graph_;
  LevelQueue levels_;
  DistanceQueue distances_;
  BucketQueue offers_;  // It has the memory of `levels_`, which is idle if there are weights.
  size_t mark_bytes_;
  // What has been queued: without weights, with small ones, and with any.
  Marks queued_;
  ShallowDepths shallow_depths_;
  RecentDepths recent_depths_;
  bool is_shallow_ = false;
  Buffer<Vertex> fresh_;
  std::vector<Vertex> pending_;
  uint64_t affected_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_SWEEP_H_
