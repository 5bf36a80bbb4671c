// The traversal that insertion and removal share: outwards from the head of a changed edge, for
// all landmarks at once.
//
// Invariant: a path from landmark r over the edge (a, b) to v has length d(r, a) + depth(v), where
// depth(v) = weight + d(b, v) is the same for every r. So one BFS or Dijkstra by depth meets each
// landmark's affected vertices in the order of their distance from that landmark.

#ifndef ROCKHOP_INDEX_SWEEP_H_
#define ROCKHOP_INDEX_SWEEP_H_

#include <span>

#include "index/graph.h"
#include "index/marks.h"
#include "index/queues.h"

namespace rockhop {

template <LabelledGraph Graph>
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

  // Calls visit(v, depth) for `head`, and for the neighbours of each vertex that it returns true
  // for. A vertex can come more than once.
  template <class Visit>
  void Run(Direction direction, Vertex head, Distance weight, Visit visit) {
    if (graph_.weighted()) {
      Run(distances_, direction, head, weight, visit, [&](Arcs arcs) { distances_.Push(arcs); });
    } else {
      Run(levels_, direction, head, weight, visit, [&](Arcs arcs) { levels_.Push(arcs); });
    }
  }

  // The same, for a visitor that needs each vertex only at its least depth. So it goes on only from
  // vertices of the core, and a sweep that grows large stops queueing vertices again, if a bit for
  // each fits.
  template <class Visit>
  void RunOnce(Direction direction, Vertex head, Distance weight, Visit visit_any) {
    const auto visit = [&, core = graph_.core()](Vertex v, Distance depth) {
      if (!visit_any(v, depth)) return false;
      if (core == nullptr || core->Contains(v)) return true;
      ++affected_;
      return false;
    };
    if (graph_.weighted() || Marks::DenseBytes(graph_.slots()) > mark_bytes_) {
      return Run(direction, head, weight, visit);
    }
    const uint64_t mark_after = graph_.slots() / 256;  // As much work as wiping the marks.
    uint64_t arcs_seen = 0;
    Run(levels_, direction, head, weight, visit, [&](Arcs arcs) {
      if (arcs_seen <= mark_after) {
        if ((arcs_seen += arcs.size()) <= mark_after) return levels_.Push(arcs);
        queued_.Clear({}, false);
        queued_.Prepare(graph_.slots());
      }
      fresh_.clear();
      queued_.Add(arcs.heads, fresh_);
      levels_.Push({fresh_, nullptr});
    });
  }

 private:
  static constexpr size_t kAhead = 16;
  static constexpr size_t kMostPending = 1024;

  template <class Queue, class Visit, class Push>
  void Run(Queue& queue, Direction direction, Vertex head, Distance weight, Visit& visit,
           Push push) {
    queue.Start(weight, head);
    for (std::span<const Vertex> block; !(block = queue.Pop()).empty();) {
      const size_t count = block.size();
      for (size_t i = 0; i < std::min(kAhead, count); ++i) graph_.PrefetchRow(direction, block[i]);
      for (size_t i = 0; i < count; ++i) {
        if (i + kAhead < count) graph_.PrefetchRow(direction, block[i + kAhead]);
        if (visit(block[i], queue.depth())) pending_.push_back(block[i]);
        if (pending_.size() < kMostPending && i + 1 < count) continue;
        ExpandAll(graph_, direction, pending_, affected_, [&](Arcs arcs) {
          push(arcs);
          return true;
        });
        pending_.clear();
      }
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

  void Load(Direction direction, Vertex v) {
    row_.Assign(graph_.format(), graph_.Row(direction, v));
    largest_ = graph_.format().MaxFinite(row_.data());
  }

  // Lowers the row of `v` to this one plus `step`, widening all rows if that might not fit.
  // Returns the least distance that it wrote, or kInfinite.
  Distance Offer(Direction direction, Vertex v, Distance step) {
    if (Extend(largest_, step) > graph_.format().limit()) [[unlikely]] {
      const RowFormat narrow = graph_.format();
      const RowCopy old = row_;
      graph_.Widen(Extend(largest_, step));
      graph_.format().Convert(row_.data(), narrow, old.data(), 1);
    }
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

#endif  // ROCKHOP_INDEX_SWEEP_H_
