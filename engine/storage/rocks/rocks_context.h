// What the snapshots and the ingester of one store share, and how each opens RocksDB.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_CONTEXT_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_CONTEXT_H_

#include <rocksdb/db.h>

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "engine/base/io/held_folder.h"
#include "engine/base/process/process.h"
#include "engine/storage/rocks/guarded_system.h"
#include "engine/storage/rocks/rocks_env.h"
#include "engine/storage/rocks/store_folders.h"
#include "engine/storage/rocks/store_key.h"

namespace rockhop {

struct RocksContext {
  // `index` must have the store's folder.
  RocksContext(const HeldFolder& index, const StoreFolders& folders,
               std::shared_ptr<rocksdb::Cache> block_cache);

  rocksdb::Options OptionsFor(bool filters) const;
  // Throws a failure to open or to read, and names the file if it is damage.
  void CheckRead(const rocksdb::Status& status) const;
  // Reads a whole table.
  rocksdb::Status VerifyTable(const std::string& path) const;

  const HeldFolder folder;  // Its files() reach `staging` too.
  const std::string staging;
  RecordedReads recorded_reads;
  const GuardedFiles guarded;
  RocksEnv env;
  const std::shared_ptr<rocksdb::Cache> cache;
  const rocksdb::DBOptions options;
  std::atomic<uint64_t> staged_files{0};
};

// An open RocksDB database with the store's column families. It is opened and closed inside an
// UndisturbedScope, since both take locks of the whole process.
class RocksDatabase {
 public:
  enum class Access { kRead, kWrite };

  RocksDatabase(const RocksContext& context, const rocksdb::DBOptions& options, Access access,
                bool pin_indexes);
  RocksDatabase(const RocksDatabase&) = delete;
  ~RocksDatabase();

  rocksdb::DB* operator->() const { return db_.get(); }
  rocksdb::ColumnFamilyHandle* Handle(Family family) const {
    return handles_[static_cast<int>(family)];
  }

 private:
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> handles_;
  const uint64_t forks_ = ForkCount();
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_ROCKS_CONTEXT_H_
