// The graph that is searched: the core if there is one (core.h), and otherwise the whole graph.
// This is the one place that decides between them.
//
// Invariant: the distance from s to t is the least of a direct edge, and of a path in the searched
// graph from a seed of s to a seed of t, with the two seeds' distances.

#ifndef ROCKHOP_INDEX_OVERLAY_OVERLAY_H_
#define ROCKHOP_INDEX_OVERLAY_OVERLAY_H_

#include "index/graph.h"
#include "index/search/seeds.h"

namespace rockhop {

// A view, which costs nothing to make.
template <LabelledGraph Graph>
class Overlay {
 public:
  using Lists = typename Graph::Lists;

  explicit Overlay(Graph& graph) : graph_(graph), core_(graph.core()) {}

  bool is_whole_graph() const { return core_ == nullptr; }
  uint64_t size() const { return is_whole_graph() ? graph_.slots() : graph_.core_size(); }
  Lists& lists() const { return is_whole_graph() ? graph_ : *core_; }
  bool Has(Vertex v) const { return is_whole_graph() || core_->Contains(v); }

  // The end itself, or if it is outside the searched graph its neighbours, ascending.
  void FindSeeds(Direction side, Vertex end, Seeds& seeds) const {
    seeds.Clear();
    if (Has(end)) return seeds.Add(end, 0);
    graph_.ForEachArcs(side, end, [&](Arcs arcs) {
      seeds.vertices.insert(seeds.vertices.end(), arcs.heads.begin(), arcs.heads.end());
      for (size_t i = 0; i < arcs.size(); ++i) seeds.distances.push_back(arcs.weight(i));
      return true;
    });
  }

  // Makes a path between seeds one between their ends.
  static void AddEnds(Vertex source, Vertex target, Buffer<Vertex>& path) {
    if (path.empty() || path.front() != source) path.insert(path.begin(), source);
    if (path.back() != target) path.push_back(target);
  }

 private:
  Graph& graph_;
  Lists* core_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_OVERLAY_OVERLAY_H_
