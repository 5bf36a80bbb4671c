#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_INGESTER_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_INGESTER_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/process/process.h"
#include "engine/storage/rocks/rocks_context.h"
#include "engine/storage/rocks/sst_builder.h"

namespace rockhop {

// The writable RocksDB database, which takes in tables and compacts them, and serves no read.
//
// RocksDB runs a timer thread for as long as any writable database is open. So a fork and the exit
// close this one, and the next call opens it again. For one thread at a time. Everything throws.
class Ingester {
 public:
  Ingester(std::shared_ptr<RocksContext> context, bool create);
  ~Ingester();

  // Durably adds the files, all or nothing. An error may also come after they were added.
  void Ingest(const std::vector<SstFile>& files);

 private:
  // These need an UndisturbedScope.
  const RocksDatabase& Open();
  void Close();
  void RecordReads(const SstFile& file);
  void MergeSmallFiles(Family family);
  void DropReplacedPages(Family family);
  rocksdb::ColumnFamilyMetaData LayoutOf(Family family);
  void Merge(Family family, const std::vector<std::string>& names, int level);

  void AwaitCompactions(Family family);

  std::shared_ptr<RocksContext> context_;
  bool create_;
  std::optional<RocksDatabase> db_;
  ForkHook before_fork_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_INGESTER_H_
