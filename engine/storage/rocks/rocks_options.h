// How RocksDB is set up, and why. Each option means the same from 7.8 to 11.8, or says how not.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_OPTIONS_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_OPTIONS_H_

#include <rocksdb/options.h>

#include <memory>

#include "engine/base/memory/memory.h"
#include "engine/storage/rocks/store_key.h"

namespace rockhop {

// RocksDB compacts the files of level 0 once they have this size.
inline constexpr uint64_t kBaseLevelBytes = 64 * kMiB;

const char* FamilyName(Family family);
rocksdb::DBOptions DatabaseOptions(rocksdb::Env* env);
std::shared_ptr<rocksdb::Cache> MakeBlockCache(size_t bytes);
rocksdb::ColumnFamilyOptions FamilyOptions(std::shared_ptr<rocksdb::Cache> cache, bool filters,
                                           bool pin_indexes = false);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_OPTIONS_H_
