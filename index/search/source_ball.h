// The vertices within a distance of any of several sources, each with its nearest source: one
// Dijkstra from them all, which can pause anywhere as a Ball can (ball.h).
//
// Invariant: when a vertex is given out, every nearer one has been.

#ifndef ROCKHOP_INDEX_SEARCH_SOURCE_BALL_H_
#define ROCKHOP_INDEX_SEARCH_SOURCE_BALL_H_

#include <optional>
#include <span>

#include "index/containers/marks.h"
#include "index/containers/queues.h"
#include "index/graph.h"

namespace rockhop {

class SourceBall {
 public:
  // Its tag is a vertex: the source or the parent, as asked. A source has itself.
  using Reached = DistanceQueue::Item;
  enum class Tag { kSource, kParent };

  // It ends below the distance `limit`. Its queue spills past `queue_bytes`.
  SourceBall(std::span<const Vertex> sources, Tag tag, uint64_t slots, Direction direction,
             Distance limit, const ScratchSpace& space, size_t queue_bytes, MemoryTracker* tracker)
      : tag_(tag),
        direction_(direction),
        limit_(limit),
        marks_(tracker, 0),
        sources_(tracker),
        fresh_(tracker),
        most_in_order_(queue_bytes / 4 / sizeof(Reached)),
        in_order_(tracker),
        queue_(space, queue_bytes / 2, tracker) {
    marks_.Prepare(slots, sources.size());
    marks_.Add(sources, sources_);
  }

  // Nothing at the end. The sources come first, so that each is its own nearest.
  template <ListGraph Graph>
  std::optional<Reached> Next(Graph& graph) {
    if (last_) Expand(graph, *last_);
    if (++steps_ % kStepsPerPoll == 0) graph.Poll();
    if (next_source_ < sources_.size()) {
      last_ = {0, sources_[next_source_], sources_[next_source_]};
      ++next_source_;
      return last_;
    }
    do last_ = Pop();
    while (last_ && graph.weighted() && !Mark(last_->vertex));
    return last_;
  }

 private:
  static constexpr uint64_t kStepsPerPoll = 256;

  // Returns false if it was marked already.
  bool Mark(Vertex v) {
    fresh_.clear();
    marks_.Add({&v, 1}, fresh_);
    return !fresh_.empty();
  }

  std::optional<Reached> Pop() {
    if (taken_ > in_order_.size() / 2) {
      in_order_.erase(in_order_.begin(), in_order_.begin() + static_cast<ptrdiff_t>(taken_));
      taken_ = 0;
    }
    if (!least_queued_) least_queued_ = queue_.PopItem();
    const bool queue_is_next = taken_ == in_order_.size() ||
                               (least_queued_ && least_queued_->depth < in_order_[taken_].depth);
    if (queue_is_next) return std::exchange(least_queued_, std::nullopt);
    return in_order_[taken_++];
  }

  // Without weights the first way to a vertex is the best, so it is marked when it is queued.
  template <class Graph>
  void Expand(Graph& graph, Reached from) {
    graph.ForEachArcs(direction_, from.vertex, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        const Vertex w = arcs.heads[i];
        const Distance distance = Extend(from.depth, arcs.weight(i));
        if (distance >= limit_) continue;
        const bool is_new = arcs.weights != nullptr ? !marks_.Has(w) : Mark(w);
        if (!is_new) continue;
        graph.PrefetchDegree(direction_, w);
        const Vertex tag = tag_ == Tag::kSource ? from.tag : from.vertex;
        if (arcs.weights == nullptr && in_order_.size() < most_in_order_) {
          in_order_.push_back({distance, w, tag});
        } else {
          queue_.Push(distance, w, tag);
        }
      }
      return true;
    });
  }

  Tag tag_;
  Direction direction_;
  Distance limit_;
  Marks marks_;
  Buffer<Vertex> sources_;  // Each once.
  size_t next_source_ = 0;
  Buffer<Vertex> fresh_;
  // Without weights, vertices are reached in order. They need the heap only once this is full.
  size_t most_in_order_;
  Buffer<Reached> in_order_;
  size_t taken_ = 0;
  DistanceQueue queue_;
  std::optional<Reached> least_queued_;  // It has been taken out of the heap.
  std::optional<Reached> last_;          // It has been given out, and not yet expanded.
  uint64_t steps_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_SOURCE_BALL_H_
