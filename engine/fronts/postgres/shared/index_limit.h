// Each index takes a replication slot and a background worker. The limit keeps table owners from
// taking those that the server needs for standbys and parallel queries. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_

#include <cstddef>

#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

// Refuses unless the limit allows one more beside `others`, which are in any database.
void CheckRoomForIndex(size_t others);

// Enters an index in the registry, unless it is there. Refuses one that is past the limit.
void AdmitIndex(const IndexId& id);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_LIMIT_H_
