// Labelling an open index from scratch, in memory borrowed from its cache.

#ifndef ROCKHOP_ENGINE_DB_RELABEL_H_
#define ROCKHOP_ENGINE_DB_RELABEL_H_

#include <functional>
#include <memory>
#include <optional>

#include "engine/db/environment.h"
#include "engine/load/bulk_labels.h"
#include "engine/load/choice.h"
#include "engine/store/paged_graph.h"

namespace rockhop {

// Whether a budget can label this graph while it serves it.
bool CanRelabel(const Budget& budget, const GraphInfo& info,
                Selection selection = Selection::kDegree);

// A flat copy of an index's lists, and the memory to label it. No commit may run meanwhile, but
// queries may. `graph` must not be between Begin and End.
class GraphCopy {
 public:
  // `inspect`, if not null, sees each piece of each list.
  GraphCopy(PagedGraph& graph, const Environment& environment, const ScratchSpace& space,
            Reporter& reporter, const std::function<void(Direction, Vertex, Arcs)>& inspect = {});

  const ScratchGraph& lists() const { return lists_; }
  const Workspace& work() const { return work_; }

 private:
  Workspace work_;
  PageCache::Loan loan_;
  ScratchGraph lists_;
};

// New labels, and perhaps a new core, in the cache's spare banks, where queries do not look until
// Publish.
class StagedLabels {
 public:
  // Chooses landmarks and a core by `options`, or without them keeps the ones that there are.
  StagedLabels(PagedGraph& graph, const std::optional<LandmarkOptions>& options,
               const Environment& environment, const ScratchSpace& space, Reporter& reporter);

  // Needs the state to oneself. The labels are durable after the next checkpoint.
  void Publish();

 private:
  // Frees whichever banks are the spare ones in the end.
  struct SpareBank {
    ~SpareBank();
    GraphState& state;
  };

  void StageCore(PagedGraph& graph, const Choice& choice);

  SpareBank spare_;
  std::optional<LandmarkOptions> options_;
  LandmarkSet landmarks_;
  Highway highways_[2];
  CoreInfo core_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_RELABEL_H_
