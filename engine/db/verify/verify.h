#ifndef ROCKHOP_ENGINE_DB_VERIFY_VERIFY_H_
#define ROCKHOP_ENGINE_DB_VERIFY_VERIFY_H_

#include "engine/db/environment.h"
#include "engine/graph/graph_writer.h"
#include "engine/load/workspace.h"

namespace rockhop {

// Checks the store's checksums, the lists, the keys, the counts and every label entry, and throws
// Code::kCorruption at the first fault. It streams, and no commit may run meanwhile.
void VerifyGraph(GraphWriter& graph, const Environment& environment, const ScratchSpace& space,
                 Reporter& reporter);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_VERIFY_VERIFY_H_
