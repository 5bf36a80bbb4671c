// The logical replication slot that the indexes of one database share. It has the name of the one
// for which it was made. Everything throws.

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

// Makes the slot of this process's database its own, and returns from where it can decode. Nothing,
// and no slot, if it was missing or had lost its WAL. An earlier version of Rockhop had a slot for
// each index. Of those it keeps the one that is farthest behind.
std::optional<XLogRecPtr> AcquireSlot();

// Makes the slot, as this process's. It waits for all running transactions that have written, so
// that any later snapshot sees every commit which the slot will not decode. It needs a transaction.
void CreateSlot(const IndexId& id);

void DropSlots(Oid database);

std::vector<IndexId> SlotsOf(Oid database);
std::vector<IndexId> ListSlots();
// Those that are not Rockhop's.
int CountForeignSlots();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SLOT_H_
