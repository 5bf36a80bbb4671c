// An index's logical replication slot. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SLOT_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SLOT_H_

#include <optional>
#include <vector>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

inline constexpr char kPluginName[] = "rockhop";

// How decoding reads this server's WAL.
XLogReaderRoutine LocalWal();

// Makes the slot this process's, and returns from where it can decode. Nothing, and no slot, if it
// was missing or had lost its WAL.
std::optional<XLogRecPtr> AcquireSlot(const IndexId& id);

// Makes the slot, as this process's. It waits for all running transactions that have written, so
// that any later snapshot sees every commit which the slot will not decode. It needs a transaction.
void CreateSlot(const IndexId& id);

// Does nothing if there is none.
void DropSlot(const IndexId& id);

std::vector<IndexId> ListSlots();
// Those that are not Rockhop's.
int CountForeignSlots();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SLOT_H_
