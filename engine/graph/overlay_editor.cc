#include "engine/graph/overlay_editor.h"

#include "engine/graph/dominance_editor.h"
#include "engine/graph/hierarchy/hierarchy_editor.h"
#include "engine/graph/lists/list_editor.h"

namespace rockhop {

namespace {

// The whole graph has labels, and is searched.
class WholeGraphEditor : public OverlayEditor {
 public:
  explicit WholeGraphEditor(LabelRepair& repair) : repair_(repair) {}

  void EdgeLowered(Vertex source, Vertex target, Distance before, Distance /*weight*/) override {
    repair_.EdgeLowered(source, target, before);
  }
  void BeforeRemoval() override { repair_.BeforeRemoval(); }
  void EdgeRemoved(Vertex source, Vertex target, Distance weight, Vertex /*leaving*/) override {
    repair_.EdgeRemoved(source, target, weight);
  }

 private:
  LabelRepair& repair_;
};

// The whole graph has labels, and a core with the same numbers is searched.
class CoreEditor final : public WholeGraphEditor {
 public:
  CoreEditor(GraphWriter& graph, LabelRepair& repair)
      : WholeGraphEditor(repair),
        info_(graph.info().core),
        core_(graph.pages(), kCoreLists),
        lists_(graph, core_),
        dominance_(graph, *this) {}

  void EdgeLowered(Vertex source, Vertex target, Distance before, Distance weight) override {
    if (Has(source) && Has(target)) {
      LowerEdge(source, target, weight);
    } else {
      dominance_.AdmitEnds(source, target);
    }
    WholeGraphEditor::EdgeLowered(source, target, before, weight);
  }

  void EdgeRemoved(Vertex source, Vertex target, Distance weight, Vertex leaving) override {
    if (lists_.Erase(kForward, source, target) != kInfinite) {
      lists_.Erase(kBackward, target, source);
      --info_.edges;
    }
    dominance_.EdgeRemoved(source, target, leaving);
    WholeGraphEditor::EdgeRemoved(source, target, weight, leaving);
  }

  void VertexRemoved(Vertex v) override {
    if (!Has(v)) return;
    lists_.SetPresent(v, false);
    --info_.vertices;
  }

  void BeginCommit() override { dominance_.BeginCommit(); }

  // For DominanceEditor.
  bool Has(Vertex v) { return core_.Contains(v); }
  void AddVertex(Vertex v) {
    lists_.SetPresent(v, true);
    ++info_.vertices;
  }
  void LowerEdge(Vertex source, Vertex target, Distance weight) {
    if (lists_.Lower(kForward, source, target, weight) == kInfinite) ++info_.edges;
    lists_.Lower(kBackward, target, source, weight);
  }
  static void FinishVertex() {}

 private:
  CoreInfo& info_;
  PagedLists core_;
  ListEditor lists_;
  DominanceEditor<CoreEditor> dominance_;
};

}  // namespace

std::unique_ptr<OverlayEditor> MakeOverlayEditor(GraphWriter& graph, LabelRepair& repair) {
  if (graph.info().hierarchy.exists) return std::make_unique<HierarchyEditor>(graph, repair);
  if (graph.info().core.exists) return std::make_unique<CoreEditor>(graph, repair);
  return std::make_unique<WholeGraphEditor>(repair);
}

}  // namespace rockhop
