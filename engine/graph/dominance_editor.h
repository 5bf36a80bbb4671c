// Keeps the invariant of index/overlay/core.h: each vertex that the searched graph lacks is a dead
// end or is dominated by one that it has.
//
// A vertex can lose its dominator in two ways: it gains a neighbour or a lighter edge, or its
// dominator loses an edge that it has too. It is then admitted. Only a rebuild takes one out.

#ifndef ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_

#include "engine/graph/graph_writer.h"
#include "index/overlay/core.h"

namespace rockhop {

// To admit a vertex, it calls AddVertex(v) of Searched, LowerEdge(source, target, weight) for each
// edge with a vertex for which Has(w), and then FinishVertex().
template <class Searched>
class DominanceEditor {
 public:
  DominanceEditor(GraphWriter& graph, Searched& searched)
      : graph_(graph), searched_(searched), dominance_(graph) {}

  // Requires: the searched graph lacks one of the ends.
  void AdmitEnds(Vertex source, Vertex target) {
    for (const Vertex end : {source, target}) {
      if (!searched_.Has(end) && !dominance_.IsDeadEnd(end)) Admit(end);
    }
  }

  void EdgeRemoved(Vertex source, Vertex target, Vertex leaving) {
    // The neighbours of a vertex that is leaving will lose it too.
    if (target != leaving) AdmitDependants(source, kForward, target);
    if (source != leaving) AdmitDependants(target, kBackward, source);
  }

 private:
  void Admit(Vertex v) {
    searched_.AddVertex(v);
    for (const Direction direction : Directions(graph_.directed())) {
      neighbours_.Walk(
          graph_, direction, v, [](Vertex /*w*/) {},
          [&](Vertex w, Distance weight) {
            if (!searched_.Has(w)) return true;
            if (direction == kForward) {
              searched_.LowerEdge(v, w, weight);
            } else {
              searched_.LowerEdge(w, v, weight);
            }
            return true;
          });
    }
    searched_.FinishVertex();
  }

  // `lost` has left the list of `dominator` in `direction`. Those that may have relied on it have
  // `lost` in their own.
  void AdmitDependants(Vertex dominator, Direction direction, Vertex lost) {
    if (!searched_.Has(dominator)) return;
    const auto is_searched = [&](Vertex u) { return searched_.Has(u); };
    dependants_.Walk(
        graph_, Reverse(direction), lost, [](Vertex /*v*/) {},
        [&](Vertex v, Distance /*weight*/) {
          if (is_searched(v) || dominance_.IsDeadEnd(v)) return true;
          graph_.Poll();
          dominance_.ForgetLastDominator();  // So that every replay finds the same core.
          const bool relied = !dominance_.Load(v) || dominance_.IsDominatedBy(dominator, lost);
          if (relied && !CanStayOutside(dominance_, v, is_searched)) Admit(v);
          return true;
        });
  }

  GraphWriter& graph_;
  Searched& searched_;
  Dominance<PagedLists> dominance_;
  NeighbourWalker dependants_;
  NeighbourWalker neighbours_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_
