// A graph without what a route may not use. The ordinary searches run on it (index/graph.h).
//
// Invariant: a list holds only the arcs that may be followed, into vertices that may be entered.
// A vertex that may not be entered still has its own list, so a search can start there.

#ifndef ROCKHOP_INDEX_ROUTES_ALLOWED_GRAPH_H_
#define ROCKHOP_INDEX_ROUTES_ALLOWED_GRAPH_H_

#include <functional>

#include "index/graph.h"
#include "index/routes/obstacles.h"

namespace rockhop {

template <PiecewiseGraph Graph>
class AllowedGraph {
 public:
  // Whether the edge from one vertex to another may be followed. It may call the graph.
  using Keep = std::function<bool(Vertex, Vertex)>;

  explicit AllowedGraph(Graph& graph) : graph_(graph), is_blocked_(nullptr) {}

  // `obstacles` must last while the graph is used. `keep` may be empty. Neither takes out the ends.
  void Reset(const Obstacles& obstacles, Keep keep, Vertex source, Vertex target) {
    obstacles_ = &obstacles;
    keep_ = std::move(keep);
    source_ = source;
    target_ = target;
    blocked_.clear();
    is_blocked_.Clear();
  }

  // Takes these vertices out too, in place of those of the last call, be they ends or not. It costs
  // little if both calls begin with the same vertices.
  void Block(std::span<const Vertex> vertices) {
    const size_t same = std::ranges::mismatch(blocked_, vertices).in1 - blocked_.begin();
    for (const Vertex v : std::span(blocked_).subspan(same)) *is_blocked_.Find(v) = false;
    for (const Vertex v : vertices.subspan(same)) is_blocked_.Get(v, true) = true;
    blocked_.assign(vertices.begin(), vertices.end());
  }

  bool AllowsPath(std::span<const Vertex> path) {
    for (size_t i = 1; i < path.size(); ++i) {
      if (!AllowsVertex(path[i]) || !AllowsEdge(kForward, path[i - 1], path[i])) return false;
    }
    return true;
  }

  // If nothing but a few vertices is taken out, it lists them in order and returns true. A search
  // can then bar those itself, and read the whole graph's lists as they are.
  bool ListFewVertices(std::vector<Vertex>& vertices) const {
    constexpr size_t kFew = 256;
    if (keep_ || !obstacles_->has_only_vertices() || obstacles_->vertices().size() > kFew)
      return false;
    vertices.assign(blocked_.begin(), blocked_.end());
    for (const Vertex v : obstacles_->vertices()) {
      if (v != source_ && v != target_) vertices.push_back(v);
    }
    std::ranges::sort(vertices);
    return true;
  }

  Graph& whole() const { return graph_; }
  Vertex source() const { return source_; }
  Vertex target() const { return target_; }

  // Whether an undirected edge may be allowed in one direction only.
  bool may_be_one_way() const { return static_cast<bool>(keep_); }

  template <class Visit>
  bool ForEachArcs(Direction direction, Vertex v, Visit visit) {
    return graph_.ForEachArcs(direction, v,
                              [&](Arcs arcs) { return visit(Filter(direction, v, arcs)); });
  }
  ListPiece ReadPiece(Direction direction, Vertex v, size_t index) {
    const ListPiece piece = graph_.ReadPiece(direction, v, index);
    return {Filter(direction, v, piece.arcs), piece.last};
  }
  bool HasArc(Direction direction, Vertex from, Vertex to) {
    return graph_.HasArc(direction, from, to) && AllowsEdge(direction, from, to);
  }

  // These are the whole graph's.
  bool directed() const { return graph_.directed(); }
  bool weighted() const { return graph_.weighted(); }
  uint64_t slots() const { return graph_.slots(); }
  uint64_t arc_count() const { return graph_.arc_count(); }
  bool lists_resident() const { return graph_.lists_resident(); }
  bool ListResident(Direction direction, Vertex v) const {
    return graph_.ListResident(direction, v);
  }
  bool has_every_vertex() const { return true; }
  bool Contains(Vertex v) { return graph_.Contains(v); }
  uint64_t Degree(Direction direction, Vertex v) { return graph_.Degree(direction, v); }
  void PrefetchDegree(Direction direction, Vertex v) const { graph_.PrefetchDegree(direction, v); }
  void PrefetchList(Direction direction, Vertex v) const { graph_.PrefetchList(direction, v); }
  size_t FetchLists(Direction direction, std::span<const Vertex> vertices) {
    return graph_.FetchLists(direction, vertices);
  }
  void Poll() { graph_.Poll(); }

 private:
  bool AllowsVertex(Vertex v) {
    if (const bool* blocked = is_blocked_.Find(v); blocked != nullptr && *blocked) return false;
    if (v == source_ || v == target_) return true;
    if (obstacles_->HasVertex(v)) return false;
    const uint64_t max_degree = obstacles_->max_degree();
    return max_degree == Obstacles::kAnyDegree || CountEdges(graph_, v) <= max_degree;
  }

  bool AllowsEdge(Direction direction, Vertex from, Vertex to) {
    if (std::ranges::binary_search(obstacles_->EdgesOf(direction, from), Obstacles::Edge{from, to}))
      return false;
    if (!keep_) return true;
    return direction == kForward ? keep_(from, to) : keep_(to, from);
  }

  // A test may evict the list, so it works on a copy.
  Arcs Filter(Direction direction, Vertex v, Arcs arcs) {
    const bool weighted = arcs.weights != nullptr;
    heads_.assign(arcs.heads.begin(), arcs.heads.end());
    if (weighted) weights_.assign(arcs.weights, arcs.weights + arcs.size());
    if (obstacles_->max_degree() != Obstacles::kAnyDegree) {
      for (const Vertex w : heads_) graph_.PrefetchDegree(direction, w);
    }
    const bool tests_edges = keep_ || !obstacles_->EdgesOf(direction, v).empty();
    size_t kept = 0;
    for (size_t i = 0; i < heads_.size(); ++i) {
      if (!AllowsVertex(heads_[i]) || (tests_edges && !AllowsEdge(direction, v, heads_[i])))
        continue;
      heads_[kept] = heads_[i];
      if (weighted) weights_[kept] = weights_[i];
      ++kept;
    }
    return {std::span(heads_).first(kept), weighted ? weights_.data() : nullptr};
  }

  Graph& graph_;
  const Obstacles* obstacles_ = nullptr;
  Keep keep_;
  Vertex source_ = kNoVertex;
  Vertex target_ = kNoVertex;
  std::vector<Vertex> blocked_;
  VertexMap<bool> is_blocked_;
  std::vector<Vertex> heads_;
  std::vector<Distance> weights_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_ROUTES_ALLOWED_GRAPH_H_
