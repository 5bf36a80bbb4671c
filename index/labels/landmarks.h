// The paper's choice of landmarks, and the test of whether it suits a graph.
//
// Invariant: any set of distinct vertices gives exact answers. The choice decides only how much
// of the graph a query must search, and depends on the graph alone.

#ifndef ROCKHOP_INDEX_LABELS_LANDMARKS_H_
#define ROCKHOP_INDEX_LABELS_LANDMARKS_H_

#include <functional>
#include <queue>
#include <random>
#include <utility>
#include <vector>

#include "index/graph.h"
#include "index/labels/label_bounds.h"
#include "index/search/breadth_search.h"

namespace rockhop {

// The `count` vertices with the highest score(v), best first. Ties go to the higher number.
template <ListGraph Graph, class Score>
std::vector<Vertex> TopVertices(Graph& graph, size_t count, Score score) {
  using Ranked = std::pair<uint64_t, Vertex>;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> best;
  for (Vertex v = 0; v < graph.slots(); ++v) {
    const Ranked ranked(score(v), v);
    if ((best.size() == count && ranked < best.top()) || !graph.Contains(v)) continue;
    best.push(ranked);
    if (best.size() > count) best.pop();
  }
  std::vector<Vertex> vertices(best.size());
  for (size_t i = best.size(); i-- > 0; best.pop()) vertices[i] = best.top().second;
  return vertices;
}

template <ListGraph Graph>
std::vector<Vertex> ChooseByDegree(Graph& graph, size_t count) {
  return TopVertices(graph, count, [&](Vertex v) { return CountEdges(graph, v); });
}

// A random vertex with an edge in `direction`. The graph must have an edge.
template <ListGraph Graph>
Vertex SampleVertex(Graph& graph, Direction direction, std::mt19937_64& random) {
  auto v = static_cast<Vertex>(random() % graph.slots());
  while (graph.Degree(direction, v) == 0) v = static_cast<Vertex>((v + 1) % graph.slots());
  return v;
}

struct SearchTrial {
  bool expensive = false;
  Distance mean_hops = 0;  // Of the pairs that have a path.
};

// Whether searches between random vertices expand a noticeable share of the graph, as they do on
// web graphs and roads, and do not on social graphs. One that outgrows `bytes` does.
template <ListGraph Graph>
SearchTrial TrySearches(Graph& graph, const std::vector<Vertex>& landmarks, size_t bytes) {
  constexpr uint64_t kSamples = 32;
  const uint64_t allowed =
      kSamples *
      std::max<uint64_t>(tuning.plan.expensive_search, graph.slots() / tuning.plan.expensive_share);
  if (graph.arc_count() == 0) return {};
  const LandmarkSet blocked(landmarks);
  MemoryTracker tracker(bytes);
  BreadthSearch<Graph> search(&tracker, bytes / 2);
  Seeds end(nullptr);
  end.Add(0, 0);
  std::mt19937_64 random(1);  // The same graph gets the same choice.
  constexpr uint64_t kLeastPaths = 4;
  uint64_t paths = 0;
  Distance hops = 0;
  for (uint64_t i = 0; i < kSamples && (search.expanded() <= allowed || paths < kLeastPaths); ++i) {
    const Vertex source = SampleVertex(graph, kForward, random);
    const Vertex target = SampleVertex(graph, kBackward, random);
    if (source == target || blocked.Contains(source) || blocked.Contains(target)) continue;
    try {
      end.vertices[0] = source;
      search.Start(graph, end, blocked);
      end.vertices[0] = target;
      const Distance distance = search.Run(end, 0, kInfinite, NoBounds());
      paths += distance != kInfinite ? 1 : 0;
      hops += distance != kInfinite ? distance : 0;
    } catch (const OutOfScratch&) {
      return {true, paths > 0 ? hops / paths : 0};
    }
  }
  return {search.expanded() > allowed, paths > 0 ? hops / paths : 0};
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_LANDMARKS_H_
