// From a graph to its core and its labels. Loading and relabelling differ only in where the pages
// go.

#ifndef ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_
#define ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_

#include "engine/graph/meta.h"
#include "engine/load/index_pages.h"
#include "engine/load/index_plan.h"
#include "engine/load/labels/bulk_labels.h"

namespace rockhop {

// Chooses a core and landmarks by info.options, makes their pages, and describes them in `info`.
void BuildIndex(const ScratchGraph& graph, bool room_for_core, GraphInfo& info, IndexPages& pages,
                const Workspace& work);

// The last step alone. `core` has the vertices of the core, or is null.
void BuildLabels(const ScratchGraph& graph, std::unique_ptr<VertexBits> core,
                 std::vector<Vertex> landmarks, IndexPages& pages, const Workspace& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_INDEX_BUILDER_H_
