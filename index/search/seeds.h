// Where one side of a search starts: vertices of the searched graph, each with its distance from
// the end.

#ifndef ROCKHOP_INDEX_SEARCH_SEEDS_H_
#define ROCKHOP_INDEX_SEARCH_SEEDS_H_

#include <algorithm>

#include "index/types.h"

namespace rockhop {

struct Seeds {
  explicit Seeds(MemoryTracker* tracker) : vertices(tracker), distances(tracker) {}

  size_t size() const { return vertices.size(); }
  size_t bytes() const { return vertices.capacity() * (sizeof(Vertex) + sizeof(Distance)); }

  void Add(Vertex v, Distance distance) {
    vertices.push_back(v);
    distances.push_back(distance);
  }
  void Clear() {
    vertices.clear();
    distances.clear();
  }
  void Release() {
    Free(vertices);
    Free(distances);
  }

  // kInfinite unless `v` is a seed. Requires: the vertices ascend.
  Distance DistanceOf(Vertex v) const {
    const auto found = std::ranges::lower_bound(vertices, v);
    return found != vertices.end() && *found == v ? distances[found - vertices.begin()] : kInfinite;
  }

  Buffer<Vertex> vertices;
  Buffer<Distance> distances;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_SEEDS_H_
