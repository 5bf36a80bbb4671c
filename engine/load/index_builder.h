// From a graph to its core and its labels. Loading and relabelling differ only in where the pages
// go.

#ifndef ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_
#define ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_

#include "engine/graph/meta.h"
#include "engine/load/index_plan.h"
#include "engine/load/labels/bulk_labels.h"

namespace rockhop {

class IndexPages {
 public:
  virtual ~IndexPages() = default;

  // Comes first, when it is known how much there will be.
  virtual void Expect(const IndexPlan& /*plan*/) {}
  // `forward` is the kind of the lists' forward pages. Returns the number of their chunks.
  virtual uint64_t PutLists(const ScratchGraph& lists, PageKind forward) = 0;
  // Comes last. The graph is no longer needed by then.
  virtual void PutLabels(BulkLabels& labels) = 0;
};

// Chooses a core and landmarks by info.options, makes their pages, and describes them in `info`.
void BuildIndex(const ScratchGraph& graph, bool room_for_core, GraphInfo& info, IndexPages& pages,
                const Workspace& work);

// The last step alone. `core` has the vertices of the core, or is null.
void BuildLabels(const ScratchGraph& graph, std::unique_ptr<VertexBits> core,
                 std::vector<Vertex> landmarks, IndexPages& pages, const Workspace& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_
