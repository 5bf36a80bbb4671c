// Which vertices a shortest path never needs, except as an end.
//
// Invariant: u dominates v if each neighbour of v, incoming and outgoing, is u or the same kind of
// neighbour of u, over an edge that is no heavier. A path through v can then go through u, and is
// no longer. A dead end lies inside no path at all.

#ifndef ROCKHOP_INDEX_OVERLAY_DOMINANCE_H_
#define ROCKHOP_INDEX_OVERLAY_DOMINANCE_H_

#include <algorithm>
#include <vector>

#include "engine/base/tuning.h"
#include "index/graph.h"

namespace rockhop {

// Tests one vertex at a time against others.
template <ListGraph Graph>
class Dominance {
 public:
  explicit Dominance(Graph& graph) : graph_(graph) {}

  bool IsDeadEnd(Vertex v) {
    if (!graph_.directed()) return graph_.Degree(kForward, v) <= 1;
    return graph_.Degree(kForward, v) == 0 || graph_.Degree(kBackward, v) == 0;
  }

  // Makes `v` the vertex under test. Returns false if it has too many edges to count as dominated.
  bool Load(Vertex v) {
    vertex_ = v;
    for (const Direction direction : Directions(graph_.directed())) {
      if (graph_.Degree(direction, v) > tuning.plan.most_dominated_edges) return false;
      List& list = lists_[direction];
      list.heads.clear();
      list.weights.clear();
      graph_.ForEachArcs(direction, v, [&](Arcs arcs) {
        list.heads.insert(list.heads.end(), arcs.heads.begin(), arcs.heads.end());
        if (arcs.weights == nullptr) return true;
        list.weights.insert(list.weights.end(), arcs.weights, arcs.weights + arcs.size());
        return true;
      });
    }
    return true;
  }

  // Whether `u` dominates it, leaving aside its edges with `ignored`.
  bool IsDominatedBy(Vertex u, Vertex ignored = kNoVertex) {
    if (u == vertex_) return false;
    for (const Direction direction : Directions(graph_.directed())) {
      if (!IsListWithin(direction, u, ignored)) return false;
    }
    return true;
  }

  // Whether some vertex that is allowed(u) dominates it. It must be no dead end. With fewer than
  // SIZE_MAX `candidates`, one may be missed.
  template <class Allowed>
  bool HasDominator(Allowed allowed, size_t candidates = tuning.plan.dominator_candidates) {
    const auto dominates = [&](Vertex u) {
      if (!allowed(u) || !IsDominatedBy(u)) return false;
      last_dominator_ = u;
      return true;
    };
    // Pages that follow each other in a crawl mostly share their dominator.
    if (last_dominator_ != kNoVertex && dominates(last_dominator_)) return true;
    const Extremes neighbours = FindExtremeNeighbours();
    if (dominates(neighbours.largest) || dominates(neighbours.least)) return true;
    // Any other dominator shares each neighbour, so the one with the fewest edges lists them all.
    bool found = false;
    const bool listed_all = walker_.Walk(
        graph_, neighbours.towards_least, neighbours.least, [](Vertex /*u*/) {},
        [&](Vertex u, Distance /*weight*/) {
          found = dominates(u);
          return !found && --candidates > 0;
        });
    return found || (!listed_all && std::ranges::any_of(lists_[kForward].heads, dominates));
  }

  void ForgetLastDominator() { last_dominator_ = kNoVertex; }

 private:
  struct List {
    std::vector<Vertex> heads;
    std::vector<Distance> weights;
  };

  struct Extremes {
    Vertex least = kNoVertex;
    Direction towards_least = kForward;  // That of its list which holds the vertex under test.
    Vertex largest = kNoVertex;
  };

  Extremes FindExtremeNeighbours() {
    Extremes found;
    uint64_t fewest = UINT64_MAX;
    uint64_t most = 0;
    for (const Direction direction : Directions(graph_.directed())) {
      for (const Vertex w : lists_[direction].heads) {
        const uint64_t degree = graph_.Degree(Reverse(direction), w);
        if (degree < fewest) {
          fewest = degree;
          found.least = w;
          found.towards_least = Reverse(direction);
        }
        if (degree >= most) {
          most = degree;
          found.largest = w;
        }
      }
    }
    return found;
  }

  bool IsListWithin(Direction direction, Vertex u, Vertex ignored) {
    const List& own = lists_[direction];
    size_t next = 0;
    const auto more = [&] {
      while (next < own.heads.size() && (own.heads[next] == u || own.heads[next] == ignored))
        ++next;
      return next < own.heads.size();
    };
    graph_.ForEachArcs(direction, u, [&](Arcs arcs) {
      const auto heads = arcs.heads;
      for (size_t at = 0; at < heads.size() && more() && own.heads[next] <= heads.back(); ++at) {
        if (heads[at] != own.heads[next]) {
          at = std::lower_bound(heads.begin() + at, heads.end(), own.heads[next]) - heads.begin();
        }
        if (heads[at] != own.heads[next]) return false;
        if (arcs.weights != nullptr && arcs.weights[at] > own.weights[next]) return false;
        ++next;
      }
      return more();
    });
    return !more();
  }

  Graph& graph_;
  Vertex vertex_ = kNoVertex;
  List lists_[2];
  Vertex last_dominator_ = kNoVertex;
  NeighbourWalker walker_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_OVERLAY_DOMINANCE_H_
