// What makes a table cheap to follow: a replica identity that has the ends of a deleted row, and a
// B-tree in which to look for other rows of the same edge. Without them answers are still right,
// but a deletion costs a load or a scan. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_PREPARATION_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_PREPARATION_H_

#include <set>

#include "engine/fronts/postgres/shared/shape.h"

namespace rockhop::postgres {

// For create_index. It waits for locks, and refuses a table whose replica identity cannot be had.
void PrepareTables(const Definition& definition, const Shape& shape);

// For a worker. Both pass over a table that is in use, or that cannot be prepared.
void PrepareIdleIdentities(const Shape& shape);
void PrepareIdleBtrees(const Definition& definition, const Shape& shape);

// Undoes what no index needs any longer. It waits for locks on `awaited`, and passes over other
// tables that are in use.
void UndoUnneededPreparations(const std::set<Oid>& awaited = {});

// For DROP EXTENSION. It waits for locks.
void UndoAllPreparations();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_PREPARATION_H_
