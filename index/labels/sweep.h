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
#include "index/graph.h"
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
        mark_bytes_(bytes / 3),
        queued_(nullptr, mark_bytes_) {}

  uint64_t affected() const { return affected_; }
  DistanceQueue& distance_queue() { return distances_; }

  // Calls visit(block, depth, go_on) for `head`, and then for the neighbours of each vertex that it
  // passes to go_on, in blocks of one depth. A vertex can come more than once.
  template <class Visit>
  void Run(Direction direction, Vertex head, Distance weight, Visit visit) {
    if (graph_.weighted()) {
      Run(distances_, direction, head, weight, visit, [&](Arcs arcs) { distances_.Push(arcs); });
    } else {
      Run(levels_, direction, head, weight, visit, [&](Arcs arcs) { levels_.Push(arcs); });
    }
  }

  // The same, for affect(v, depth), which needs each vertex only at its least depth and says
  // whether it changed. So it goes on only from vertices of the searched graph, and a sweep that
  // grows large stops queueing vertices again, if a bit for each fits.
  template <class Affect>
  void RunOnce(Direction direction, Vertex head, Distance weight, Affect affect) {
    const auto visit = [&, overlay = Overlay(graph_)](std::span<const Vertex> block, Distance depth,
                                                      auto go_on) {
      ForEachWithRow(graph_, direction, block, [&](Vertex v) {
        if (!affect(v, depth)) return;
        if (overlay.Has(v)) {
          go_on(v);
        } else {
          ++affected_;
        }
      });
    };
    if (graph_.weighted() || Marks::DenseBytes(graph_.slots()) > mark_bytes_) {
      return Run(direction, head, weight, visit);
    }
    const uint64_t mark_after = graph_.slots() / 256;  // As much work as wiping the marks.
    uint64_t arcs_seen = 0;
    Run(
        levels_, direction, head, weight, visit, [&](Arcs arcs) __attribute__((always_inline)) {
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

 private:
  static constexpr size_t kMostPending = 1024;

  template <class Queue, class Visit, class Push>
  void Run(Queue& queue, Direction direction, Vertex head, Distance weight, Visit& visit,
           Push push) {
    const auto expand = [&] {
      ExpandAll(
          graph_, direction, pending_, affected_, [&](Arcs arcs) __attribute__((always_inline)) {
            push(arcs);
            return true;
          });
      pending_.clear();
    };
    queue.Start(weight, head);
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
  size_t mark_bytes_;
  Marks queued_;
  Buffer<Vertex> fresh_;
  std::vector<Vertex> pending_;
  uint64_t affected_ = 0;
};

// A copy of a row whose lanes, plus some step, are to be written into other rows.
template <MutableGraph Graph>
class BaseRow {
 public:
  explicit BaseRow(Graph& graph) : graph_(graph) {}

  void Load(Direction direction, Vertex v) { Assign(graph_.Row(direction, v)); }
  void Assign(const char* row) {
    row_.Assign(graph_.format(), row);
    largest_ = graph_.format().MaxFinite(row_.data());
  }

  const char* row() const { return row_.data(); }

  // Widens all rows if this one plus `step` might not fit, and returns whether it did.
  bool MakeRoom(Distance step) {
    if (Extend(largest_, step) <= graph_.format().limit()) [[likely]] {
      return false;
    }
    const RowFormat narrow = graph_.format();
    const RowCopy old = row_;
    graph_.Widen(Extend(largest_, step));
    graph_.format().Convert(row_.data(), narrow, old.data(), 1);
    return true;
  }

  // Lowers the row of `v` to this one plus `step`. Returns the least distance that it wrote, or
  // kInfinite.
  Distance Offer(Direction direction, Vertex v, Distance step) {
    MakeRoom(step);
    const RowFormat& format = graph_.format();
    if (!format.Shortens(graph_.Row(direction, v), row_.data(), step)) return kInfinite;
    return format.Lower(graph_.MutableRow(direction, v), row_.data(), step);
  }

 private:
  Graph& graph_;
  RowCopy row_;
  Distance largest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_SWEEP_H_
