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
        queue_(space, queue_bytes, tracker) {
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
    do last_ = queue_.PopItem();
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
        queue_.Push(distance, w, tag_ == Tag::kSource ? from.tag : from.vertex);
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
  DistanceQueue queue_;
  std::optional<Reached> last_;  // It has been given out, and not yet expanded.
  uint64_t steps_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_SOURCE_BALL_H_
