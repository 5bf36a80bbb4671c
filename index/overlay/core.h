// The core: the part of a graph that searches need, but for their two ends.
//
// Invariant: each vertex outside the core is a dead end, or is dominated by a vertex of the core
// (dominance.h). So between any two vertices, some shortest path has all its inner vertices in the
// core. A core that is larger than need be is only slower.

#ifndef ROCKHOP_INDEX_OVERLAY_CORE_H_
#define ROCKHOP_INDEX_OVERLAY_CORE_H_

#include <atomic>
#include <functional>
#include <random>
#include <utility>

#include "engine/base/process/machine.h"
#include "index/containers/vertex_bits.h"
#include "index/overlay/dominance.h"

namespace rockhop {

// Whether `v` is a dead end, or is found to be dominated by a vertex that is allowed(u).
template <ListGraph Graph, class Allowed>
bool CanStayOutside(Dominance<Graph>& dominance, Vertex v, Allowed allowed,
                    size_t candidates = tuning.plan.dominator_candidates) {
  return dominance.IsDeadEnd(v) ||
         (dominance.Load(v) && dominance.HasDominator(allowed, candidates));
}

// The same, for dominators with more edges or a higher number, so that no two rely on each other.
template <ListGraph Graph>
bool IsOutranked(Graph& graph, Dominance<Graph>& dominance, Vertex v) {
  const auto rank = [&](Vertex u) { return std::pair(CountEdges(graph, u), u); };
  return CanStayOutside(dominance, v, [&, own = rank(v)](Vertex u) { return rank(u) > own; });
}

// Whether most vertices of a sample can stay outside, or those that can have a third of its edges.
// An edge goes with either of its ends.
template <ListGraph Graph>
bool ManyAreDominated(Graph& graph) {
  constexpr int kSamples = 512;
  if (graph.arc_count() == 0) return false;
  Dominance<Graph> dominance(graph);
  std::mt19937_64 random(1);  // The same graph gets the same choice.
  int balance = 0;
  uint64_t edges = 0;
  uint64_t edges_outside = 0;
  for (int i = 0; i < kSamples; ++i) {
    const auto v = static_cast<Vertex>(random() % graph.slots());
    const uint64_t own = CountEdges(graph, v);
    if (own == 0) continue;
    const bool is_outside = IsOutranked(graph, dominance, v);
    balance += is_outside ? 1 : -1;
    edges += own;
    edges_outside += is_outside ? own : 0;
  }
  return balance > 0 || 3 * edges_outside > edges;
}

using Advance = std::function<void(uint64_t)>;

// The vertices for which belongs(graph, dominance, v), asked on several threads. A copy of a Graph
// must serve another thread. `advance` hears how many more have been asked about.
template <ListGraph Graph, class Belongs>
VertexBits SelectVertices(const Graph& graph, int threads, const Advance& advance,
                          Belongs belongs) {
  constexpr uint64_t kBlock = 4096;
  VertexBits selected(graph.slots());
  std::atomic<uint64_t> next = 0;
  RunInParallel(std::min<uint64_t>(threads, DivideUp(graph.slots(), kBlock)), [&](size_t /*part*/) {
    Graph own = graph;
    Dominance<Graph> dominance(own);
    for (uint64_t first; (first = next.fetch_add(kBlock)) < graph.slots();) {
      dominance.ForgetLastDominator();  // So that the result does not depend on the threads.
      for (uint64_t v = first; v < std::min(first + kBlock, graph.slots()); ++v) {
        if (belongs(own, dominance, static_cast<Vertex>(v))) selected.Add(static_cast<Vertex>(v));
      }
      advance(std::min(kBlock, graph.slots() - first));
    }
  });
  return selected;
}

template <ListGraph Graph>
VertexBits FindCore(const Graph& graph, int threads, const Advance& advance) {
  VertexBits core = SelectVertices(graph, threads, advance,
                                   [](Graph& own, Dominance<Graph>& dominance, Vertex v) {
                                     return !IsOutranked(own, dominance, v);
                                   });
  // Without directions and weights, a dominator's dominator is a dominator too.
  if (!graph.directed() && !graph.weighted()) return core;
  const auto in_core = [&](Vertex u) { return core.Has(u); };
  return SelectVertices(graph, threads, advance,
                        [&](Graph& /*own*/, Dominance<Graph>& dominance, Vertex v) {
                          return core.Has(v) || !CanStayOutside(dominance, v, in_core);
                        });
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_OVERLAY_CORE_H_
