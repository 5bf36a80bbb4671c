// Reader's questions that need a Router: those under conditions, and cycles.

#include "engine/db/read/reader.h"

namespace rockhop {

std::shared_ptr<const Obstacles> Reader::FindObstacles() {
  const Conditions& conditions = options_.conditions;
  std::vector<Vertex> vertices;
  for (const Key& key : conditions.avoid) {
    if (const Vertex v = graph().Find(key); v != kNoVertex) vertices.push_back(v);
  }
  std::vector<Obstacles::Edge> edges;
  for (const KeyPair& ends : conditions.avoid_edges) {
    const Obstacles::Edge edge{graph().Find(ends.source), graph().Find(ends.target)};
    if (edge.from == kNoVertex || edge.to == kNoVertex) continue;
    edges.push_back(edge);
    if (!graph().directed()) edges.push_back({edge.to, edge.from});
  }
  return std::make_shared<Obstacles>(std::move(vertices), std::move(edges),
                                     conditions.max_degree.value_or(Obstacles::kAnyDegree));
}

Router<PagedHierarchy>& Reader::BeginRoutes(Vertex source, Vertex target) {
  static const auto* const no_obstacles = new Obstacles;
  std::function<bool(Vertex, Vertex)> keep;
  if (options_.conditions.keep) {
    keep = [this](Vertex from, Vertex to) {
      const KeyPair edge{graph().keys().KeyOf(from), graph().keys().KeyOf(to)};
      bool kept = false;
      graph().Unpinned([&] { kept = options_.conditions.keep(edge.source, edge.target); });
      return kept;
    };
  }
  Router<PagedHierarchy>& router = session_->query.router();
  router.Begin(has_conditions() ? *obstacles_ : *no_obstacles, std::move(keep), source, target,
               session_->query.has_hierarchy());
  return router;
}

// Among hubs, a BFS that only bars some vertices costs about as much as a path from the index.
bool Reader::PrefersSearchAtOnce(Vertex source, Vertex target) {
  if (graph().weighted() || graph().state().info.core.exists || session_->query.has_hierarchy())
    return false;
  if (options_.conditions.keep || !obstacles_->has_only_vertices() || !graph().lists_resident())
    return false;
  const Distance upper = session_->query.Bounds(source, target).second;
  return upper > 0 && upper <= tuning.search.prune_levels;
}

// The shortest path of the whole graph often meets the conditions, and is far cheaper to find.
Distance Reader::SearchAllowed(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path) {
  Router<PagedHierarchy>& router = BeginRoutes(source, target);
  Distance plain = 0;
  if (!PrefersSearchAtOnce(source, target)) {
    Buffer<Vertex> own_path;
    Buffer<Vertex>& plain_path = path != nullptr ? *path : own_path;
    plain = SearchWholeGraph(source, target, limit, &plain_path);
    if (plain >= limit) return plain;
    if (plain < kTooFar && router.allowed().AllowsPath(plain_path)) return plain;
  }
  const auto spilling = [&](size_t bytes) {
    const LandmarkSet none;
    return SpillingSearch(router.allowed(), none, shared_->space, SpillingQueueBytes(bytes))
        .Run(source, target, limit, path);
  };
  return WithRoom([&] { return router.Between(plain, limit, path); }, spilling);
}

std::vector<KeyEdge> Reader::PathEdges(const Key& source, const Key& target) {
  const Vertex start = Require(source);
  const Vertex end = Require(target);
  Buffer<Vertex> vertices;
  const Distance distance = Search(start, end, limit_, &vertices);
  const std::vector<Key> keys = ToPath(distance, vertices).keys;
  std::vector<KeyEdge> edges;
  for (size_t i = 1; i < keys.size(); ++i) {
    const Distance weight = graph().Weight(kForward, vertices[i - 1], vertices[i]);
    edges.push_back({keys[i - 1], keys[i], ToLength(weight, graph().weighted())});
  }
  return edges;
}

Path Reader::ShortestCycle(const Key& key) {
  const Vertex v = Require(key);
  Router<PagedHierarchy>& router = BeginRoutes(v, v);
  Buffer<Vertex> vertices;
  const Distance length =
      WithRoomFor("the search for a cycle passes", [&] { return router.Cycle(limit_, vertices); });
  return ToPath(length, vertices);
}

}  // namespace rockhop
