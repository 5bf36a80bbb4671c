// What a query's conditions take out of the graph, by vertex numbers.

#ifndef ROCKHOP_INDEX_ROUTES_OBSTACLES_H_
#define ROCKHOP_INDEX_ROUTES_OBSTACLES_H_

#include <algorithm>
#include <span>
#include <vector>

#include "index/types.h"

namespace rockhop {

// Its memory goes with the conditions, which are the caller's, and is not charged.
class Obstacles {
 public:
  struct Edge {
    Vertex from;
    Vertex to;

    friend auto operator<=>(const Edge&, const Edge&) = default;
  };

  static constexpr uint64_t kAnyDegree = UINT64_MAX;

  Obstacles() = default;
  // An undirected edge must be given both ways.
  Obstacles(std::vector<Vertex> vertices, std::vector<Edge> edges, uint64_t max_degree)
      : vertices_(std::move(vertices)), max_degree_(max_degree) {
    std::ranges::sort(vertices_);
    for (const Edge edge : edges) edges_[kBackward].push_back({edge.to, edge.from});
    edges_[kForward] = std::move(edges);
    for (std::vector<Edge>& sorted : edges_) std::ranges::sort(sorted);
  }

  std::span<const Vertex> vertices() const { return vertices_; }
  bool HasVertex(Vertex v) const { return std::ranges::binary_search(vertices_, v); }
  bool has_only_vertices() const { return edges_[kForward].empty() && max_degree_ == kAnyDegree; }
  uint64_t max_degree() const { return max_degree_; }

  // Those in the list of `v`, ascending.
  std::span<const Edge> EdgesOf(Direction direction, Vertex v) const {
    const std::vector<Edge>& edges = edges_[direction];
    return {std::ranges::lower_bound(edges, v, {}, &Edge::from),
            std::ranges::upper_bound(edges, v, {}, &Edge::from)};
  }

 private:
  std::vector<Vertex> vertices_;
  std::vector<Edge> edges_[2];  // As the lists of each direction have them.
  uint64_t max_degree_ = kAnyDegree;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_ROUTES_OBSTACLES_H_
