// What makes searches short: a graph's core, and its landmarks. Loading and rebuilding both choose
// them here.

#ifndef ROCKHOP_ENGINE_LOAD_INDEX_PLAN_H_
#define ROCKHOP_ENGINE_LOAD_INDEX_PLAN_H_

#include <memory>
#include <vector>

#include "engine/graph/meta.h"
#include "engine/load/hierarchy/bulk_hierarchy.h"
#include "engine/load/scratch_graph.h"

namespace rockhop {

// Throws Code::kInvalidArgument if `options` is out of range.
void CheckLandmarkOptions(const LandmarkOptions& options);

struct IndexPlan {
  // All but the number of its chunks.
  CoreInfo DescribeCore() const;
  // Frees the core's lists, and returns its vertices. Null without a core.
  std::unique_ptr<VertexBits> ReduceCore();

  std::unique_ptr<ScratchGraph> core;        // Null if the graph does without one.
  std::unique_ptr<BulkHierarchy> hierarchy;  // If there is one, it takes the place of `core`.
  std::vector<Vertex> landmarks;
  size_t landmarks_to_choose = 0;  // In place of those, by ChooseAfterContraction.
};

// Without `room_for_core`, it takes one only if the options insist.
IndexPlan PlanIndex(const ScratchGraph& graph, const LandmarkOptions& options, bool room_for_core,
                    const Workspace& whole);

// By coverage, among the vertices of a hierarchy's core.
std::vector<Vertex> ChooseAfterContraction(const ScratchGraph& core, size_t count,
                                           const Workspace& whole);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_INDEX_PLAN_H_
