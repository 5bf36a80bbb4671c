#ifndef ROCKHOP_ENGINE_DB_READ_EDGE_CURSOR_H_
#define ROCKHOP_ENGINE_DB_READ_EDGE_CURSOR_H_

#include <vector>

#include "engine/graph/paged_graph.h"
#include "rockhop/reports.h"

namespace rockhop {

// A place in the list of a graph's edges. It holds no page, so each call may be on another thread's
// view of the same graph.
class EdgeCursor {
 public:
  // Appends the next few edges, each once, and each vertex without any as a loop if `with_lone`.
  // Returns false at the end.
  bool Read(PagedGraph& graph, bool with_lone, std::vector<KeyEdge>& edges);

 private:
  void ReadPiece(PagedGraph& graph, bool with_lone, std::vector<KeyEdge>& edges);

  Vertex vertex_ = 0;
  size_t piece_ = 0;
  std::vector<std::pair<Vertex, Distance>> arcs_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_EDGE_CURSOR_H_
