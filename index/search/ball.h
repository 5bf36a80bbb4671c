// The vertices within a distance of one, nearest first: a BFS or Dijkstra that can pause anywhere.
//
// Invariant: when a vertex is given out, every nearer one has been. Between two calls it holds no
// page, so each may be on another thread's view of the same graph.

#ifndef ROCKHOP_INDEX_SEARCH_BALL_H_
#define ROCKHOP_INDEX_SEARCH_BALL_H_

#include <span>

#include "index/containers/marks.h"
#include "index/containers/queues.h"
#include "index/graph.h"

namespace rockhop {

class Ball {
 public:
  // It ends below the distance `limit`. Its queue spills past `queue_bytes`.
  Ball(Vertex centre, Direction direction, Distance limit, const ScratchSpace& space,
       size_t queue_bytes, MemoryTracker* tracker)
      : direction_(direction),
        limit_(limit),
        marks_(tracker, 0),
        found_(1, centre, tracker),
        levels_(space, queue_bytes, tracker),
        distances_(space, queue_bytes, tracker) {}

  // A few more vertices, all at distance(), or none at the end.
  template <PiecewiseGraph Graph>
  std::span<const Vertex> Next(Graph& graph) {
    if (!std::exchange(started_, true)) {
      const Vertex centre = found_[0];
      found_.clear();
      marks_.Prepare(graph.slots());
      marks_.Add({&centre, 1}, found_);
      if (!graph.weighted() && limit_ > 1) levels_.Start(0, centre);
    } else if (graph.weighted()) {
      SettleMore(graph);
    } else {
      DiscoverMore(graph);
    }
    return found_;
  }

  Distance distance() const { return distance_; }
  uint64_t arcs_read() const { return arcs_read_; }

 private:
  static constexpr size_t kEnoughFound = 1024;
  static constexpr size_t kAhead = 8;
  static constexpr uint64_t kPiecesPerPoll = 256;
  static constexpr uint64_t kBlocksPerPoll = 16;

  // Without weights a vertex is given out as soon as it is seen, and the last level is not queued.
  template <class Graph>
  void DiscoverMore(Graph& graph) {
    found_.clear();
    while (found_.size() < kEnoughFound) {
      if (waiting_.empty()) {
        if (!found_.empty()) break;
        waiting_ = levels_.Pop();
        if (waiting_.empty()) return;
        distance_ = levels_.depth() + 1;
      }
      if (++pieces_read_ % kPiecesPerPoll == 0) graph.Poll();
      if (waiting_.size() > 2 * kAhead) graph.PrefetchDegree(direction_, waiting_[2 * kAhead]);
      if (waiting_.size() > kAhead) graph.PrefetchList(direction_, waiting_[kAhead]);
      const ListPiece piece = graph.ReadPiece(direction_, waiting_[0], next_piece_++);
      marks_.Add(piece.arcs.heads, found_);
      arcs_read_ += piece.arcs.size();
      if (!piece.last) continue;
      waiting_ = waiting_.subspan(1);
      next_piece_ = 0;
    }
    if (distance_ + 1 < limit_) levels_.Push({found_});
  }

  // Expands the vertices that were given out last, and settles the next.
  template <class Graph>
  void SettleMore(Graph& graph) {
    for (const Vertex v : found_) {
      graph.ForEachArcs(direction_, v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) {
          const Distance distance = Extend(distance_, arcs.weight(i));
          if (distance < limit_ && !marks_.Has(arcs.heads[i]))
            distances_.Push(distance, arcs.heads[i]);
        }
        arcs_read_ += arcs.size();
        return true;
      });
    }
    found_.clear();
    for (std::span<const Vertex> block; found_.empty() && !(block = distances_.Pop()).empty();) {
      if (++pieces_read_ % kBlocksPerPoll == 0) graph.Poll();
      marks_.Add(block, found_);
      distance_ = distances_.depth();
    }
  }

  Direction direction_;
  Distance limit_;
  bool started_ = false;
  Marks marks_;
  Buffer<Vertex> found_;
  Distance distance_ = 0;
  uint64_t arcs_read_ = 0;
  uint64_t pieces_read_ = 0;

  LevelQueue levels_;
  std::span<const Vertex> waiting_;  // Of the last block of levels_, those not yet expanded whole.
  size_t next_piece_ = 0;
  DistanceQueue distances_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_BALL_H_
