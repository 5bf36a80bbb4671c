// Paths that pass a landmark, read off the rows.
//
// Invariant: a vertex at distance d > 0 from a landmark has a neighbour at d minus the weight of
// their edge. Stepping to such neighbours therefore reaches the landmark on a shortest path.
//
// Its memory goes with the length of the path, which is the caller's, and is not charged.

#ifndef ROCKHOP_INDEX_SEARCH_LANDMARK_PATH_H_
#define ROCKHOP_INDEX_SEARCH_LANDMARK_PATH_H_

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"
#include "engine/base/memory/number_map.h"
#include "index/graph.h"

namespace rockhop {

// The path from `start` to the landmark of `lane`, along the lists of `direction`. Edges of
// weight zero can lead in circles or nowhere, so it is a depth-first search.
template <LabelledGraph Graph>
Buffer<Vertex> DescendToLandmark(Graph& graph, Direction direction, Vertex start, int lane) {
  constexpr size_t kUsualLength = 16;
  const Direction rows = Reverse(direction);
  const auto distance = [&](Vertex v) { return graph.format().Get(graph.Row(rows, v), lane); };
  NeighbourWalker walker;
  VertexMap<bool> tried(nullptr);  // Among the ends of edges of weight zero.
  Buffer<Vertex> path;
  path.reserve(kUsualLength);
  path.push_back(start);
  for (size_t steps = 0; path.back() != graph.landmarks()[lane];) {
    if (++steps % kUsualLength == 0) graph.Poll();
    const Vertex v = path.back();
    const Distance left = distance(v);
    if (left == 1 && !graph.weighted()) {
      path.push_back(graph.landmarks()[lane]);
      break;
    }
    const bool stuck = walker.WalkRows(graph, direction, v, rows, [&](Vertex w, Distance weight) {
      if (distance(w) + weight != left) return true;
      if (weight == 0) {
        tried.Get(v, true);
        if (tried.Find(w) != nullptr) return true;
        tried.Get(w, true);
      }
      path.push_back(w);
      return false;
    });
    if (stuck) path.pop_back();
    if (path.empty()) Fail(Code::kCorruption, "the labels do not match the graph; run verify");
  }
  return path;
}

// Fills `path` with a shortest path through the landmark of `lane`.
template <LabelledGraph Graph>
void PathThroughLandmark(Graph& graph, Vertex source, Vertex target, int lane,
                         Buffer<Vertex>& path) {
  path = DescendToLandmark(graph, kForward, source, lane);
  Buffer<Vertex> rest = DescendToLandmark(graph, kBackward, target, lane);
  // The halves can share more than the landmark only through a circle of weight zero.
  size_t in_path = path.size() - 1;
  size_t in_rest = rest.size() - 1;
  if (graph.weighted()) {
    VertexMap<size_t> places(nullptr);
    for (size_t i = 0; i < rest.size(); ++i) places.Get(rest[i], i);
    for (in_path = 0; places.Find(path[in_path]) == nullptr;) ++in_path;
    in_rest = *places.Find(path[in_path]);
  }
  path.resize(in_path + 1);
  while (in_rest > 0) path.push_back(rest[--in_rest]);
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_LANDMARK_PATH_H_
