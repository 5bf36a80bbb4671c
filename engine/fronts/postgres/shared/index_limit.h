// Each index takes memory, and each database that has one takes a replication slot and a background
// worker. The limits keep table owners from taking what the server needs for standbys and parallel
// queries. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_

#include <cstddef>

#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

// Refuses unless the limits allow one more in this database, beside `others` in any.
void CheckRoomForIndex(size_t others);

// Enters an index in the registry, unless it is there. Refuses one that is past a limit.
void AdmitIndex(const IndexId& id);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_
