// Keeps the invariant of index/overlay/core.h: each vertex that the searched graph lacks is a dead
// end or is dominated by one that it has.
//
// A vertex can lose its dominator in two ways: it gains a neighbour or a lighter edge, or its
// dominator loses an edge that it has too. It is then admitted. Only a rebuild takes one out.

#ifndef ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_

#include <vector>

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

  void BeginCommit() {
    for (Outsiders& outsiders : outsiders_) outsiders.hub = kNoVertex;
  }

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
  // The neighbours of a hub that need a dominator. No change can add one, since it would be
  // admitted.
  struct Outsiders {
    Vertex hub = kNoVertex;
    std::vector<Vertex> vertices;
  };

  static constexpr uint64_t kShortList = 16;
  static constexpr size_t kMostOutsiders = 4096;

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
    const auto check = [&](Vertex v) { AdmitIfItRelied(v, dominator, lost); };
    const uint64_t beside_lost = graph_.Degree(Reverse(direction), lost);
    if (beside_lost <= kShortList)
      return ForEachNeighbour(dependants_, Reverse(direction), lost, check);
    if (!ListsAreShorter(dominator, direction, beside_lost))
      return ForEachOutsider(Reverse(direction), lost, check);
    // A dependant is no dead end. So it has another neighbour, which is the dominator or shares it.
    const auto check_list_of = [&](Vertex shared) {
      ForEachNeighbour(dependants_, direction, shared, [&](Vertex v) {
        if (!searched_.Has(v) && graph_.Weight(direction, v, lost) != kInfinite) check(v);
      });
    };
    check_list_of(dominator);
    ForEachNeighbour(shared_, Reverse(direction), dominator, check_list_of);
  }

  // It walks the hub's list only once for a commit that removes many of its edges.
  template <class Visit>
  void ForEachOutsider(Direction direction, Vertex hub, Visit visit) {
    Outsiders& known = outsiders_[direction];
    if (known.hub == hub) {
      for (const Vertex v : known.vertices) {
        if (graph_.Weight(Reverse(direction), v, hub) != kInfinite) visit(v);
      }
      return;
    }
    known = {};
    ForEachNeighbour(dependants_, direction, hub, [&](Vertex v) {
      if (searched_.Has(v) || dominance_.IsDeadEnd(v)) return;
      if (known.vertices.size() < kMostOutsiders) known.vertices.push_back(v);
      visit(v);
    });
    if (known.vertices.size() < kMostOutsiders) known.hub = hub;
  }

  // Whether the lists that lead to the dominator's dependants have fewer than `arcs` together.
  bool ListsAreShorter(Vertex dominator, Direction direction, uint64_t arcs) {
    uint64_t total = graph_.Degree(direction, dominator);
    if (total >= arcs) return false;
    return shared_.Walk(
        graph_, Reverse(direction), dominator, [](Vertex /*w*/) {},
        [&](Vertex w, Distance /*weight*/) {
          total += graph_.Degree(direction, w);
          return total < arcs;
        });
  }

  void AdmitIfItRelied(Vertex v, Vertex dominator, Vertex lost) {
    const auto is_searched = [&](Vertex u) { return searched_.Has(u); };
    if (is_searched(v) || dominance_.IsDeadEnd(v)) return;
    graph_.Poll();
    dominance_.ForgetLastDominator();  // So that every replay finds the same core.
    const bool relied = !dominance_.Load(v) || dominance_.IsDominatedBy(dominator, lost);
    if (relied && !CanStayOutside(dominance_, v, is_searched)) Admit(v);
  }

  template <class Visit>
  void ForEachNeighbour(NeighbourWalker& walker, Direction direction, Vertex v, Visit visit) {
    walker.Walk(
        graph_, direction, v, [](Vertex /*w*/) {},
        [&](Vertex w, Distance /*weight*/) {
          visit(w);
          return true;
        });
  }

  GraphWriter& graph_;
  Searched& searched_;
  Dominance<PagedLists> dominance_;
  Outsiders outsiders_[2];  // By direction.
  NeighbourWalker dependants_;
  NeighbourWalker shared_;
  NeighbourWalker neighbours_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_DOMINANCE_EDITOR_H_
