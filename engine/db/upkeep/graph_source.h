#ifndef ROCKHOP_ENGINE_DB_UPKEEP_GRAPH_SOURCE_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_GRAPH_SOURCE_H_

#include "engine/graph/paged_graph.h"
#include "rockhop/edges.h"
#include "rockhop/writer.h"

namespace rockhop {

// Passes a graph to the loader, in no order, with up to `bytes` of its own. `graph` must not be
// between Begin and End. Throws.
void SendGraph(PagedGraph& graph, LoneVertices lone, size_t bytes, EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_GRAPH_SOURCE_H_
