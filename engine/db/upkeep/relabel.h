// Labelling an open index from scratch, in memory borrowed from its cache.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_RELABEL_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_RELABEL_H_

#include <functional>
#include <memory>
#include <optional>

#include "engine/db/environment.h"
#include "engine/graph/graph_writer.h"
#include "engine/load/index_plan.h"
#include "engine/load/labels/bulk_labels.h"

namespace rockhop {

// Whether a budget can label this graph while it serves it.
bool CanRelabel(const Budget& budget, const GraphInfo& info);

// What the cache can spare for that, and how much of it would keep the whole job in memory.
size_t LendableBytes(const Budget& budget, const GraphInfo& info);
size_t AmpleLoan(const Budget& budget, const GraphInfo& info);
size_t LeastLoan(const GraphInfo& info);

// The vertices that are not dominated, or null if the index does not tell them apart. `graph` must
// not be between Begin and End.
std::unique_ptr<VertexBits> ReadCoreVertices(PagedGraph& graph);

// A flat copy of one of an index's sets of lists, and the memory to label it. No commit may run
// meanwhile, but queries may. `graph` must not be between Begin and End.
class GraphCopy {
 public:
  // `inspect`, if not null, sees each piece of each list.
  GraphCopy(PagedGraph& graph, PagedLists& lists, const Environment& environment,
            const ScratchSpace& space, Reporter& reporter,
            const std::function<void(Direction, Vertex, Arcs)>& inspect = {});

  const ScratchGraph& lists() const { return lists_; }
  const Workspace& work() const { return work_; }

 private:
  Workspace work_;
  PageCache::Loan loan_;
  ScratchGraph lists_;
};

// A value for GraphInfo::choices.
uint64_t NewChoice();

// Gives the graph new labels, in new tables, so that queries go on with the old ones. It chooses
// landmarks and a core by `options`, or without them keeps the ones that there are, unless it
// has a hierarchy. If it throws,
// the graph is as it was. The labels are durable after the next checkpoint.
void Relabel(GraphWriter& graph, const std::optional<LandmarkOptions>& options,
             const Environment& environment, const ScratchSpace& space, Reporter& reporter);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_RELABEL_H_
