// The arcs of a ScratchGraph between some of its vertices, in ascending order.

#ifndef ROCKHOP_ENGINE_LOAD_ARCS_WITHIN_H_
#define ROCKHOP_ENGINE_LOAD_ARCS_WITHIN_H_

#include "engine/load/scratch_graph.h"

namespace rockhop {

class ArcsWithin {
 public:
  ArcsWithin(const VertexBits& members, const ScratchGraph& graph, Direction direction)
      : members_(members), lists_(graph), direction_(direction) {
    FindMember();
  }

  bool done() const { return place_ == piece_.size(); }
  // The tail above the head, or UINT64_MAX once it is done.
  uint64_t ends() const { return done() ? UINT64_MAX : uint64_t{tail_} << 32 | head(); }

  // These require that it is not done.
  Vertex tail() const { return tail_; }
  Vertex head() const { return piece_.heads[place_]; }
  Distance weight() const { return piece_.weight(place_); }
  void Advance() {
    ++place_;
    FindMember();
  }

 private:
  static constexpr Vertex kVerticesPerPoll = 65536;

  void FindMember() {
    do {
      while (place_ < piece_.size() && !members_.Has(head())) ++place_;
    } while (place_ == piece_.size() && ReadPiece());
  }

  // Returns false after the last.
  bool ReadPiece() {
    if (std::exchange(list_ended_, false)) {
      do {
        if (next_tail_ == lists_.slots()) return false;
        if (next_tail_ % kVerticesPerPoll == 0) lists_.Poll();
        tail_ = static_cast<Vertex>(next_tail_++);
      } while (!members_.Has(tail_));
      next_piece_ = 0;
    }
    const ListPiece piece = lists_.ReadPiece(direction_, tail_, next_piece_++);
    piece_ = piece.arcs;
    place_ = 0;
    list_ended_ = piece.last;
    return true;
  }

  const VertexBits& members_;
  ScratchGraph::Cursor lists_;
  Direction direction_;
  uint64_t next_tail_ = 0;
  Vertex tail_ = 0;
  size_t next_piece_ = 0;
  bool list_ended_ = true;
  Arcs piece_;
  size_t place_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_ARCS_WITHIN_H_
