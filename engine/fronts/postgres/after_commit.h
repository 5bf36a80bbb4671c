// Work for other processes, which can begin only once this transaction has committed. Its client
// hears of the commit when that work is done, or when it cancels or times out. Without this, a
// worker would still start at the first query, and clean up when it misses its definition.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_AFTER_COMMIT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_AFTER_COMMIT_H_

#include "engine/fronts/postgres/index_id.h"

namespace rockhop::postgres {

void LoadAfterCommit(const IndexId& id);
void RemoveAfterCommit(const IndexId& id);

// Also removes the indexes of a database or an extension that is dropped.
void WatchCommits();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_AFTER_COMMIT_H_
