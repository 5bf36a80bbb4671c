// Changes the hierarchy's pages as the graph changes, and tells the labels what has changed in its
// core.

#ifndef ROCKHOP_ENGINE_GRAPH_HIERARCHY_HIERARCHY_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_HIERARCHY_HIERARCHY_EDITOR_H_

#include "engine/graph/dominance_editor.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "engine/graph/lists/list_editor.h"
#include "engine/graph/overlay_editor.h"
#include "index/hierarchy/arc_repair.h"

namespace rockhop {

// The arcs, as ArcRepair changes them.
class MutableHierarchy : public PagedHierarchy {
 public:
  MutableHierarchy(GraphWriter& graph, LabelRepair& repair);

  void Poll() { writer_.Poll(); }
  bool Lower(NodeArc arc, Distance weight);
  void Raise(NodeArc arc, Distance weight);
  // Returns its node.
  Vertex AddToCore(Vertex v);
  void SetNode(Vertex v, Vertex node) { SetNumber(kNodesOfVertices, v, node); }

 private:
  bool LowerInCore(Vertex source, Vertex target, Distance weight);
  void SetNumber(PageKind kind, Vertex index, Vertex number);

  GraphWriter& writer_;
  GraphInfo& info_;
  LabelRepair& repair_;
  ListEditor upward_editor_;
  ListEditor downward_editor_;
  ListEditor core_editor_;
};

// Once the labels have been abandoned it does nothing, and the hierarchy must be built afresh too.
class HierarchyEditor final : public OverlayEditor {
 public:
  HierarchyEditor(GraphWriter& graph, LabelRepair& repair);

  void BeginCommit() override { dominance_.BeginCommit(); }
  void EdgeLowered(Vertex source, Vertex target, Distance before, Distance weight) override;
  void EdgeRemoved(Vertex source, Vertex target, Distance weight, Vertex leaving) override;

  // For DominanceEditor.
  bool Has(Vertex v) { return hierarchy_.NodeOf(v) != kNoVertex; }
  void AddVertex(Vertex v) { hierarchy_.SetNode(v, hierarchy_.AddToCore(v)); }
  // Requires: no arc has carried it so far.
  void LowerEdge(Vertex source, Vertex target, Distance weight);
  void FinishVertex() { arcs_.FinishLowering(); }

 private:
  void Carry(Vertex source, Vertex target, Distance weight);
  Vertex MakeTwin(Vertex node);

  HierarchyInfo& info_;
  LabelRepair& repair_;
  MutableHierarchy hierarchy_;
  ArcRepair<MutableHierarchy> arcs_;
  DominanceEditor<HierarchyEditor> dominance_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_HIERARCHY_HIERARCHY_EDITOR_H_
