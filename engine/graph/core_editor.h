// Keeps the invariant of index/overlay/core.h, and the core's lists, as the graph's lists change.
//
// A vertex can lose its dominator in two ways: it gains a neighbour or a lighter edge, or its
// dominator loses an edge that it has too. It then joins the core. Only a rebuild takes one out.

#ifndef ROCKHOP_ENGINE_GRAPH_CORE_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_CORE_EDITOR_H_

#include "engine/graph/graph_writer.h"
#include "engine/graph/lists/list_editor.h"
#include "index/overlay/core.h"

namespace rockhop {

// Each call follows the change to the graph's own lists, and does nothing if there is no core.
class CoreEditor {
 public:
  explicit CoreEditor(GraphWriter& graph);

  // The edge is new, or lighter.
  void EdgeLowered(Vertex source, Vertex target, Distance weight);
  // `leaving` is an end that is about to lose all its edges, or kNoVertex.
  void EdgeRemoved(Vertex source, Vertex target, Vertex leaving);
  void VertexRemoved(Vertex v);

 private:
  void LowerEdge(Vertex source, Vertex target, Distance weight);
  void Admit(Vertex v);
  void AdmitDependants(Vertex dominator, Direction direction, Vertex lost);

  GraphWriter& graph_;
  CoreInfo& info_;
  PagedLists core_;
  ListEditor editor_;
  Dominance<PagedLists> dominance_;
  NeighbourWalker dependants_;
  NeighbourWalker neighbours_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_CORE_EDITOR_H_
