#include "engine/load/index_builder.h"

namespace rockhop {

void BuildIndex(const ScratchGraph& graph, bool room_for_core, GraphInfo& info, IndexPages& pages,
                const Workspace& work) {
  ROCKHOP_ASSERT(graph.shape().slots == info.slots);
  IndexPlan plan = PlanIndex(graph, info.options.landmarks, room_for_core, work);
  info.core = plan.DescribeCore();
  info.landmarks_removed = 0;
  info.size_at_choice = info.vertices + info.edges;
  info.hierarchy = {};
  if (plan.hierarchy) {
    pages.Expect(plan.hierarchy->core_vertices(), plan.landmarks.size() + plan.landmarks_to_choose);
    const ScratchGraph core = plan.hierarchy->PutPages(pages, info, plan.landmarks);
    plan.hierarchy.reset();
    const Workspace rest = work.Without(graph.resident_bytes());
    if (plan.landmarks_to_choose > 0)
      plan.landmarks = ChooseAfterContraction(core, plan.landmarks_to_choose, rest);
    return BuildLabels(core, nullptr, std::move(plan.landmarks), pages, rest);
  }
  pages.Expect(plan.core ? info.core.vertices : info.slots, plan.landmarks.size());
  if (plan.core) info.core.chunks = pages.PutLists(*plan.core, kCoreLists);
  BuildLabels(graph, plan.ReduceCore(), std::move(plan.landmarks), pages, work);
}

void BuildLabels(const ScratchGraph& graph, std::unique_ptr<VertexBits> core,
                 std::vector<Vertex> landmarks, IndexPages& pages, const Workspace& work) {
  BulkLabels labels(graph, std::move(core), std::move(landmarks), work);
  work.reporter->Begin("writing labels",
                       graph.shape().slots * Directions(graph.shape().directed).size());
  pages.PutLabels(labels);
}

}  // namespace rockhop
