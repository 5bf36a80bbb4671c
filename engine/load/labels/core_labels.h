// Labels a graph by way of its core, which has a fifth of a crawl's edges.
//
// With the landmarks added to the core, each of their shortest paths can stay in it but for its
// last vertex (index/overlay/core.h). So searches of the core alone label its vertices, and the row
// of any other is the least of its neighbours' rows there, each plus its edge.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_CORE_LABELS_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_CORE_LABELS_H_

#include <span>

#include "engine/load/labels/bands.h"
#include "engine/load/subgraph.h"

namespace rockhop {

// Whether the workspace has room for a core of so many vertices, the landmarks among them, and for
// the set of them.
bool CanLabelByCore(const GraphShape& shape, uint64_t core_vertices, const Workspace& work);

// Takes all of the workspace's memory, and advances its reporter by two for each landmark.
void LabelByCore(const ScratchGraph& graph, const VertexBits& core, Direction direction,
                 std::span<const Vertex> landmarks, const Workspace& whole, SharedBands& bands);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_CORE_LABELS_H_
