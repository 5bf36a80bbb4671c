// The writer's checkpoints, which commits wait for only at their start and their end.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINTING_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINTING_H_

#include "engine/db/upkeep/writer_access.h"

namespace rockhop {

// Both are for one thread at a time.

// Writes one if the need for it is at least `least_need`, and the graph has changed. After a
// failure writes are refused. It gives up, with Code::kCancelled, if the process is exiting.
void CheckpointWriter(const WriterAccess& writer, CheckpointNeed least_need);

// Removes the log's segments and the stores that nothing needs any more. Returns false if a reader
// keeps a store from that.
bool RemoveNeedlessFiles(const WriterAccess& writer);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINTING_H_
