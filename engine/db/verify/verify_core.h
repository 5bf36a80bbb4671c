#ifndef ROCKHOP_ENGINE_DB_VERIFY_VERIFY_CORE_H_
#define ROCKHOP_ENGINE_DB_VERIFY_VERIFY_CORE_H_

#include "engine/graph/paged_graph.h"
#include "engine/load/scratch_graph.h"

namespace rockhop {

// Throws Code::kCorruption unless the core has the invariant of index/overlay/core.h, and exactly
// the edges between its vertices. `copy` has the lists of `graph`, which must not be begun.
void VerifyCore(PagedGraph& graph, const VertexBits& members, const ScratchGraph& copy,
                const Workspace& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_VERIFY_VERIFY_CORE_H_
