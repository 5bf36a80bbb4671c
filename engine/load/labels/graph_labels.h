// Labels every vertex of a graph by searching from the landmarks, in the way that suits its shape.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_GRAPH_LABELS_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_GRAPH_LABELS_H_

#include <span>

#include "engine/load/labels/bands.h"
#include "engine/load/scratch_graph.h"

namespace rockhop {

// The least Workspace::memory for LabelGraph.
uint64_t LeastSearchMemory(const GraphShape& shape);

// Takes all of the workspace's memory, and advances its reporter by one for each landmark.
void LabelGraph(const ScratchGraph& graph, Direction direction, std::span<const Vertex> landmarks,
                const Workspace& work, PlainBands& bands);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_GRAPH_LABELS_H_
