#ifndef ROCKHOP_ENGINE_DB_VERIFY_VERIFY_HIERARCHY_H_
#define ROCKHOP_ENGINE_DB_VERIFY_VERIFY_HIERARCHY_H_

#include "engine/graph/paged_graph.h"
#include "engine/load/workspace.h"

namespace rockhop {

// Throws Code::kCorruption unless the hierarchy has the invariants of index/hierarchy/hierarchy.h.
// Requires: the graph's own lists are sound, and it is not between Begin and End.
void VerifyHierarchy(PagedGraph& graph, Reporter& reporter);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_VERIFY_VERIFY_HIERARCHY_H_
