// One thread's searches, by the method that suits the version which its graph is bound to.

#ifndef ROCKHOP_ENGINE_DB_READ_SEARCHER_H_
#define ROCKHOP_ENGINE_DB_READ_SEARCHER_H_

#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "index/hierarchy/hierarchy_query.h"
#include "index/routes/router.h"
#include "index/search/ball.h"
#include "index/search/query.h"

namespace rockhop {

// The calls mean what those of Query do (index/search/query.h).
class Searcher {
 public:
  Searcher(PagedGraph& graph, MemoryTracker& tracker, size_t keep_bytes);

  bool has_hierarchy() const { return graph_.state().info.hierarchy.exists; }
  uint64_t expanded() const { return flat_.expanded() + climbing_.expanded() + router_.expanded(); }
  uint64_t pruned() const { return flat_.pruned() + climbing_.pruned(); }
  void Trim();
  void Release();

  std::pair<Distance, Distance> Bounds(Vertex source, Vertex target);
  Distance Between(Vertex source, Vertex target, Distance limit);
  Distance Path(Vertex source, Vertex target, Distance limit, Buffer<Vertex>& path);
  size_t FromOne(Vertex source, std::span<const Vertex> targets, Distance limit,
                 std::span<Distance> distances);
  Distance Spilling(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path,
                    const ScratchSpace& space, size_t bytes);

  // The searches under conditions. Its Begin must come first.
  Router<PagedHierarchy>& router() { return router_; }

  // Finds the edges of all shortest paths, for the two calls after them. Both require the distance,
  // below kTooFar. The second keeps to what the router allows, and takes a ball from the target.
  void FindPathEdges(Vertex source, Vertex target, Distance distance);
  void FindAllowedPathEdges(Vertex source, Vertex target, Distance distance, Ball& around_target);
  void AllPaths(Vertex source, Vertex target, PathGraph& paths);
  uint64_t CountPaths(Vertex source, Vertex target);

  static constexpr size_t kStages = Query<PagedLabels>::kStages;
  void Prefetch(size_t stage, Vertex source, Vertex target);

 private:
  PagedGraph& graph_;
  MemoryTracker& tracker_;
  const size_t keep_bytes_;
  PagedHierarchy hierarchy_;
  Query<PagedLabels> flat_;
  HierarchyQuery<PagedHierarchy> climbing_;
  Router<PagedHierarchy> router_;
  Buffer<PathEdge> path_edges_;
  VertexMap<uint64_t> path_counts_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_SEARCHER_H_
