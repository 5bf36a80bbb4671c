#include "engine/db/budget.h"

#include "engine/graph/graph_state.h"
#include "engine/load/labels/bulk_labels.h"

namespace rockhop {

Budget::Budget(size_t bytes)
    : total(bytes),
      block_cache(kBlockCacheShare.Of(bytes)),
      bulk(bytes - 2 * kLoadCacheShare.Of(bytes)),
      queries(kQueriesShare.Of(bytes)),
      batch(kBatchShare.Of(bytes)),
      repair(kRepairShare.Of(bytes)),
      pages(PagesShareOf(bytes)),
      reader_pages(batch + repair) {}

bool Budget::CanServe(const GraphInfo& graph) const {
  return CacheTableBytes(graph) + least_ring <= pages;
}

bool Budget::CanServeWithCore(GraphInfo graph) const {
  graph.core.exists = true;
  graph.core.chunks = graph.chunks;
  return CanServe(graph);
}

bool Budget::AdmitLoad(const GraphInfo& graph) const {
  const IndexOptions& options = graph.options;
  const GraphShape shape{options.directed, options.weighted, graph.slots, 0};
  Require(fmt::format("labelling {} vertices", graph.slots), [&](const Budget& budget) {
    const bool needs_core = options.landmarks.core == CoreUse::kOn;
    return LeastLabellingMemory(shape) <= budget.bulk &&
           (needs_core ? budget.CanServeWithCore(graph) : budget.CanServe(graph));
  });
  return CanServeWithCore(graph);
}

void Budget::Require(std::string_view job, const std::function<bool(const Budget&)>& fits) const {
  if (fits(*this)) return;
  size_t enough = std::max(total, kLeast);
  while (!fits(Budget(enough))) enough = RoundUp(enough + enough / 32, kMiB);
  Fail(Code::kMemoryBudget, "{} does not fit in a memory budget of {}; --memory {} would do", job,
       SizeOption(total), SizeOption(enough));
}

}  // namespace rockhop
