// Loads an index from its tables, under a snapshot of its own. It runs in a process of its own
// where the server has room for one, so that the other indexes of the database are followed
// meanwhile.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LOADER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LOADER_H_

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

// Outside any transaction. It leaves its outcome in `entry`, and throws only if the process is to
// stop.
void LoadTables(Entry& entry);

// Its process's body.
void RunLoader();

// Gives the ends of each row that the last load has left out, and forgets them. Throws.
void TakeBadRows(const IndexId& id, const std::function<void(const KeyPair&)>& visit);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LOADER_H_
