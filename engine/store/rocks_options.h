// How RocksDB is set up, and why.

#ifndef ROCKHOP_ENGINE_STORE_ROCKS_OPTIONS_H_
#define ROCKHOP_ENGINE_STORE_ROCKS_OPTIONS_H_

#include <rocksdb/options.h>

#include <memory>

#include "engine/store/schema.h"

namespace rockhop {

const char* FamilyName(Family family);
std::unique_ptr<rocksdb::Env> MakeEnv(const std::shared_ptr<rocksdb::FileSystem>& system);
rocksdb::DBOptions DatabaseOptions(rocksdb::Env* env);
std::shared_ptr<rocksdb::Cache> MakeBlockCache(size_t bytes);
rocksdb::ColumnFamilyOptions FamilyOptions(Family family, std::shared_ptr<rocksdb::Cache> cache,
                                           bool filters, bool pin_indexes = false);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_ROCKS_OPTIONS_H_
