// Whole-graph reads.

#ifndef ROCKHOP_ENGINE_DB_READ_INSPECT_H_
#define ROCKHOP_ENGINE_DB_READ_INSPECT_H_

#include "engine/graph/graph_writer.h"
#include "rockhop/edges.h"
#include "rockhop/reports.h"

namespace rockhop {

// All but the size on disk and the format version.
Stats DescribeGraph(GraphWriter& graph);
void ExportGraph(PagedGraph& graph, EdgeSink& sink);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_INSPECT_H_
