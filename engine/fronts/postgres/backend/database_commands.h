// Dropping, renaming, moving and copying a database all need it to have no connection. Workers
// count as connections, so they stop for these commands, and start again afterwards.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DATABASE_COMMANDS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DATABASE_COMMANDS_H_

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {

// Call it before the server runs `statement`, which may be any utility statement. Throws.
void StopWorkersInTheWayOf(const Node* statement);

// Also removes the indexes of a database or an extension that is dropped.
void WatchDrops();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DATABASE_COMMANDS_H_
