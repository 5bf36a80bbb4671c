#include "engine/graph/core_editor.h"

namespace rockhop {

CoreEditor::CoreEditor(GraphWriter& graph)
    : graph_(graph),
      info_(graph.info().core),
      core_(graph.pages(), kCoreLists),
      editor_(graph, core_),
      dominance_(graph) {}

void CoreEditor::EdgeLowered(Vertex source, Vertex target, Distance weight) {
  if (!info_.exists) return;
  if (core_.Contains(source) && core_.Contains(target)) return LowerEdge(source, target, weight);
  for (const Vertex end : {source, target}) {
    if (!core_.Contains(end) && !dominance_.IsDeadEnd(end)) Admit(end);
  }
}

void CoreEditor::EdgeRemoved(Vertex source, Vertex target, Vertex leaving) {
  if (!info_.exists) return;
  if (editor_.Erase(kForward, source, target) != kInfinite) {
    editor_.Erase(kBackward, target, source);
    --info_.edges;
  }
  // The neighbours of a vertex that is leaving will lose it too.
  if (target != leaving) AdmitDependants(source, kForward, target);
  if (source != leaving) AdmitDependants(target, kBackward, source);
}

void CoreEditor::VertexRemoved(Vertex v) {
  if (!info_.exists || !core_.Contains(v)) return;
  editor_.SetPresent(v, false);
  --info_.vertices;
}

void CoreEditor::LowerEdge(Vertex source, Vertex target, Distance weight) {
  if (editor_.Lower(kForward, source, target, weight) == kInfinite) ++info_.edges;
  editor_.Lower(kBackward, target, source, weight);
}

void CoreEditor::Admit(Vertex v) {
  editor_.SetPresent(v, true);
  ++info_.vertices;
  for (const Direction direction : Directions(graph_.directed())) {
    const auto prefetch = [&](Vertex w) { core_.PrefetchDegree(kForward, w); };
    neighbours_.Walk(graph_, direction, v, prefetch, [&](Vertex w, Distance weight) {
      if (!core_.Contains(w)) return true;
      if (direction == kForward) {
        LowerEdge(v, w, weight);
      } else {
        LowerEdge(w, v, weight);
      }
      return true;
    });
  }
}

// `lost` has left the list of `dominator` in `direction`. Those that may have relied on it have
// `lost` in their own.
void CoreEditor::AdmitDependants(Vertex dominator, Direction direction, Vertex lost) {
  if (!core_.Contains(dominator)) return;
  const auto in_core = [&](Vertex u) { return core_.Contains(u); };
  const auto prefetch = [&](Vertex v) { core_.PrefetchDegree(kForward, v); };
  dependants_.Walk(graph_, Reverse(direction), lost, prefetch, [&](Vertex v, Distance /*weight*/) {
    if (in_core(v) || dominance_.IsDeadEnd(v)) return true;
    graph_.Poll();
    dominance_.ForgetLastDominator();  // So that every replay finds the same core.
    const bool relied = !dominance_.Load(v) || dominance_.IsDominatedBy(dominator, lost);
    if (relied && !CanStayOutside(dominance_, v, in_core)) Admit(v);
    return true;
  });
}

}  // namespace rockhop
