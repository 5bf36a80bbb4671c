// Divides rockhop.memory among the indexes of all databases. An index that has use for less than an
// even share gets that, and the others share the rest evenly. So does everyone what is still left.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MEMORY_SHARES_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MEMORY_SHARES_H_

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

// What an empty index takes.
inline constexpr uint64_t kLeastUsefulMemory = 8 << 20;

// From the size of an index's files, and of the tables that are about to be loaded.
uint64_t UsefulMemoryOfIndex(uint64_t file_bytes);
uint64_t UsefulMemoryOfLoad(uint64_t table_bytes);

// Notes what the index has use for, and returns its budget. That moves in large steps, since an
// open index has to be opened again for another.
uint64_t ClaimMemory(Entry& entry, uint64_t useful_bytes);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MEMORY_SHARES_H_
