#include "engine/db/read/edge_cursor.h"

#include "engine/db/read/reader.h"

namespace rockhop {

bool EdgeCursor::Read(PagedGraph& graph, bool with_lone, std::vector<KeyEdge>& edges) {
  constexpr size_t kEnoughEdges = 1024;
  constexpr size_t kPiecesPerPoll = 1024;
  for (size_t pieces = 1; vertex_ < graph.slots() && edges.size() < kEnoughEdges; ++pieces) {
    if (pieces % kPiecesPerPoll == 0) graph.Poll();
    if (graph.Contains(vertex_)) {
      ReadPiece(graph, with_lone, edges);
    } else {
      ++vertex_;
    }
  }
  return vertex_ < graph.slots();
}

void EdgeCursor::ReadPiece(PagedGraph& graph, bool with_lone, std::vector<KeyEdge>& edges) {
  const Key key = graph.keys().KeyOf(vertex_);
  if (with_lone && CountEdges(graph, vertex_) == 0) edges.push_back({key, key, {}});
  // Looking up a key may evict the list.
  const ListPiece piece = graph.ReadPiece(kForward, vertex_, piece_++);
  arcs_.clear();
  for (size_t i = 0; i < piece.arcs.size(); ++i) {
    if (graph.directed() || piece.arcs.heads[i] > vertex_)
      arcs_.emplace_back(piece.arcs.heads[i], piece.arcs.weight(i));
  }
  for (const auto& [head, weight] : arcs_)
    edges.push_back({key, graph.keys().KeyOf(head), ToLength(weight, graph.weighted())});
  if (!piece.last) return;
  ++vertex_;
  piece_ = 0;
}

}  // namespace rockhop
