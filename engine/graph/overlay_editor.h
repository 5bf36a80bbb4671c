// Keeps the searched graph and the labels right as the graph's own lists change. There is one kind
// of editor for each kind of index.

#ifndef ROCKHOP_ENGINE_GRAPH_OVERLAY_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_OVERLAY_EDITOR_H_

#include <memory>

#include "engine/graph/labels/label_repair.h"

namespace rockhop {

// Each call follows the change to the graph's own lists.
class OverlayEditor {
 public:
  virtual ~OverlayEditor() = default;

  virtual void BeginCommit() {}
  // `before` is kInfinite for a new edge.
  virtual void EdgeLowered(Vertex source, Vertex target, Distance before, Distance weight) = 0;
  // This one comes before the change.
  virtual void BeforeRemoval() {}
  // `leaving` is an end that is about to lose all its edges, or kNoVertex.
  virtual void EdgeRemoved(Vertex source, Vertex target, Distance weight, Vertex leaving) = 0;
  virtual void VertexRemoved(Vertex /*v*/) {}
};

// For the graph as it is. Another layout needs another editor.
std::unique_ptr<OverlayEditor> MakeOverlayEditor(GraphWriter& graph, LabelRepair& repair);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_OVERLAY_EDITOR_H_
