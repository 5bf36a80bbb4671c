#include "engine/db/read/searcher.h"

namespace rockhop {

Searcher::Searcher(PagedGraph& graph, MemoryTracker& tracker, size_t keep_bytes)
    : graph_(graph),
      tracker_(tracker),
      keep_bytes_(keep_bytes),
      hierarchy_(graph),
      flat_(graph.labels(), tracker, keep_bytes),
      climbing_(hierarchy_, tracker, keep_bytes),
      router_(hierarchy_, flat_.breadth_search(), tracker),
      path_edges_(&tracker),
      path_counts_(&tracker) {}

void Searcher::Trim() {
  flat_.Trim();
  climbing_.Trim();
  if (router_.bytes() > keep_bytes_) router_.Release();
  if (path_counts_.bytes() + path_edges_.capacity() * sizeof(PathEdge) > keep_bytes_ / 2) Release();
}

void Searcher::Release() {
  flat_.Release();
  climbing_.Release();
  router_.Release();
  Free(path_edges_);
  path_counts_.Release();
}

std::pair<Distance, Distance> Searcher::Bounds(Vertex source, Vertex target) {
  return has_hierarchy() ? climbing_.Bounds(source, target) : flat_.Bounds(source, target);
}

Distance Searcher::Between(Vertex source, Vertex target, Distance limit) {
  return has_hierarchy() ? climbing_.Between(source, target, limit)
                         : flat_.Between(source, target, limit);
}

Distance Searcher::Path(Vertex source, Vertex target, Distance limit, Buffer<Vertex>& path) {
  return has_hierarchy() ? climbing_.Path(source, target, limit, path)
                         : flat_.Path(source, target, limit, path);
}

size_t Searcher::FromOne(Vertex source, std::span<const Vertex> targets, Distance limit,
                         std::span<Distance> distances) {
  if (has_hierarchy()) return climbing_.FromOne(source, targets, limit, distances);
  return flat_.FromOne(source, targets, limit, distances);
}

// A climb may itself be too large, so this leaves the hierarchy aside.
Distance Searcher::Spilling(Vertex source, Vertex target, Distance limit, Buffer<Vertex>* path,
                            const ScratchSpace& space, size_t bytes) {
  if (!has_hierarchy()) return flat_.Spilling(source, target, limit, path, space, bytes);
  const LandmarkSet none;
  return SpillingSearch(hierarchy_.graph(), none, space, bytes).Run(source, target, limit, path);
}

void Searcher::FindPathEdges(Vertex source, Vertex target, Distance distance) {
  ROCKHOP_ASSERT(distance < kTooFar);
  path_edges_.clear();
  if (source == target) return;
  if (has_hierarchy()) {
    climbing_.FindPathEdges(source, target, distance, path_edges_);
  } else {
    flat_.FindPathEdges(source, target, distance, path_edges_);
  }
}

void Searcher::FindAllowedPathEdges(Vertex source, Vertex target, Distance distance,
                                    Ball& around_target) {
  ROCKHOP_ASSERT(distance < kTooFar);
  path_edges_.clear();
  VertexMap<Distance> left(&tracker_);
  for (std::span<const Vertex> found; !(found = around_target.Next(router_.allowed())).empty();) {
    for (const Vertex v : found) left.Get(v, around_target.distance());
  }
  TightWalk(&tracker_).Run(router_.allowed(), source, target, distance, left, path_edges_);
}

void Searcher::AllPaths(Vertex source, Vertex target, PathGraph& paths) {
  paths.Assign(source, target, path_edges_);
}

uint64_t Searcher::CountPaths(Vertex source, Vertex target) {
  if (source == target) return 1;
  if (!graph_.weighted()) return CountPathsInOrder(path_edges_, path_counts_);
  PathGraph paths(&tracker_);
  paths.Assign(source, target, path_edges_);
  return paths.Count([this] { graph_.Poll(); });
}

void Searcher::Prefetch(size_t stage, Vertex source, Vertex target) {
  if (!has_hierarchy()) return flat_.Prefetch(stage, source, target);
  for (const Direction side : {kForward, kBackward}) {
    const Vertex end = side == kForward ? source : target;
    if (stage == 0) {
      hierarchy_.PrefetchNode(end);
      graph_.PrefetchDegree(side, end);
    } else if (stage == 1) {
      graph_.PrefetchList(side, end);
    }
  }
}

}  // namespace rockhop
