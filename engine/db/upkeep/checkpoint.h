// Moves what has changed in the cache into the store.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_

#include <functional>

#include "engine/graph/graph_writer.h"
#include "engine/storage/rocks/store.h"

namespace rockhop {

struct WrittenCheckpoint {
  Meta meta;
  PageSet rewritten_labels[2];  // By direction.
  uint64_t bytes = 0;
};

// Where the log goes on after a checkpoint, and what else it records beside the graph.
struct CheckpointNotes {
  uint64_t segment;
  uint64_t wasted_steps;
};

// Writes a checkpoint durably. `graph` is a version, or a writer's graph that stays as it is, and
// is not between Begin and End. `poll`, if not null, may throw to give up before the store has
// changed.
WrittenCheckpoint WriteCheckpoint(PagedGraph& graph, const UnstoredChanges& changes,
                                  const CheckpointNotes& notes, Store& store,
                                  const std::function<void()>* poll = nullptr);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_
