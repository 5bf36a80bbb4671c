#include "engine/load/labels/landmark_count.h"

#include "engine/base/tuning.h"
#include "engine/graph/graph_state.h"

namespace rockhop {

size_t LandmarksForCore(uint64_t vertices) {
  if (vertices < tuning.plan.small_core) return tuning.plan.by_coverage;
  if (vertices < tuning.plan.large_core) return 2 * tuning.plan.by_coverage;
  return vertices < tuning.plan.huge_core ? kMaxLandmarks : tuning.plan.by_coverage / 2;
}

size_t LandmarksForHierarchy(const ContractedCore& core, size_t memory) {
  // In so large a core only a deep search reads uncached rows, and the cache prefers lists.
  const bool is_large = core.vertices > kMaxLandmarks * tuning.search.core_vertices_per_landmark;
  const uint64_t list_bytes = is_large ? kUsualPackedArcBytes * core.arcs : 0;
  const size_t least = is_large ? tuning.plan.without_pruning : tuning.plan.by_coverage / 2;

  const uint64_t rows = core.vertices * Directions(core.directed).size();
  size_t count = LandmarksForCore(core.vertices);
  while (count > least && list_bytes + count * rows > memory / tuning.plan.row_share) count /= 2;
  return count;
}

}  // namespace rockhop
