// Work for other processes, which can begin only once this transaction has committed. Its client
// hears of the commit when that work is done, or when it cancels or times out. Without this, a
// worker would still start at the first query, and clean up when it misses its definition.
//
// Invariant: nothing here raises an error after the commit. The server would try to abort a
// committed transaction, and PANIC.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_AFTER_COMMIT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_AFTER_COMMIT_H_

#include <cstddef>

#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

void LoadAfterCommit(const IndexId& id);
void RemoveAfterCommit(const IndexId& id);
void RemoveAllAfterCommit(Oid database);

// How many indexes the server will have once this transaction has committed.
size_t CountIndexesAfterCommit();

void WatchCommits();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_AFTER_COMMIT_H_
