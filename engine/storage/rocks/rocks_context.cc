#include "engine/storage/rocks/rocks_context.h"

#include <rocksdb/sst_file_reader.h>
#include <rocksdb/version.h>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"
#include "engine/storage/rocks/rocks_options.h"

namespace rockhop {

RocksContext::RocksContext(const HeldFolder& index, const StoreFolders& folders,
                           std::shared_ptr<rocksdb::Cache> block_cache)
    : folder(index.files(), index / folders.store),
      staging(index / folders.staging),
      guarded(GuardFileSystem(folder, staging, recorded_reads)),
      env(guarded.system),
      cache(std::move(block_cache)),
      options(DatabaseOptions(&env)) {}

rocksdb::Options RocksContext::OptionsFor(bool filters) const {
  return {options, FamilyOptions(cache, filters)};
}

rocksdb::Status RocksContext::VerifyTable(const std::string& path) const {
  // Without the block cache, so that every block comes from the file.
  rocksdb::SstFileReader reader({options, FamilyOptions(MakeBlockCache(0), true)});
  rocksdb::ReadOptions reads;
  reads.readahead_size = 256 * kKiB;
  rocksdb::Status status = reader.Open(path);
  if (status.ok()) status = reader.VerifyChecksum(reads);
  if (!status.ok()) return status;
  // The one field that no checksum covers. It is never set.
  const auto& properties = reader.GetTableProperties()->user_collected_properties;
  const auto sequence = properties.find("rocksdb.external_sst_file.global_seqno");
  const bool unset =
      sequence == properties.end() || sequence->second.find_first_not_of('\0') == std::string::npos;
  return unset ? status : rocksdb::Status::Corruption(path, "has a sequence number");
}

// RocksDB names the file for a bad block, but not for every bad footer. While opening, it reports
// any failure to read an SST file as corruption, and a missing one under LevelDB's suffix.
void RocksContext::CheckRead(const rocksdb::Status& status) const {
  if (status.ok()) return;
  std::string why = status.ToString();
  if (const size_t at = why.find(".ldb"); at != std::string::npos) why.replace(at, 4, ".sst");
  const auto says = [&](const char* words) { return why.find(words) != std::string::npos; };
  if (says("IO error") && !says("No such file")) Fail(Code::kIoError, "{}: {}", folder.path(), why);
  std::string damaged = folder.path();
  if (!says(".sst")) {
    for (const std::string& name : folder.files().List(folder.path())) {
      if (name.ends_with(".sst") && !VerifyTable(folder / name).ok()) damaged = folder / name;
    }
  }
  if (damaged == folder.path() && !status.IsCorruption() && !says("No such file")) {
    CheckIo(status, folder.path());
  }
  Fail(Code::kCorruption, "{} is damaged; restore a backup: {}", damaged, why);
}

RocksDatabase::RocksDatabase(const RocksContext& context, const rocksdb::DBOptions& options,
                             Access access, bool pin_indexes) {
  const std::string& path = context.folder.path();
  if (Exiting()) Fail(Code::kIoError, "{} cannot be opened while the process exits", path);
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  for (const Family family : kAllFamilies) {
    families.emplace_back(FamilyName(family), FamilyOptions(context.cache, true, pin_indexes));
  }
  families.emplace_back(rocksdb::kDefaultColumnFamilyName, families.back().options);

#if ROCKSDB_MAJOR >= 10
  std::unique_ptr<rocksdb::DB> opened;
#else
  rocksdb::DB* opened = nullptr;
#endif
  const rocksdb::Status status =
      access == Access::kRead
          ? rocksdb::DB::OpenForReadOnly(options, path, families, &handles_, &opened)
          : rocksdb::DB::Open(options, path, families, &handles_, &opened);
  db_ = std::unique_ptr<rocksdb::DB>(std::move(opened));  // NOLINT(performance-move-const-arg)
  WatchExit();
  context.CheckRead(status);
}

RocksDatabase::~RocksDatabase() {
  if (Exiting() || forks_ != ForkCount()) {
    [[maybe_unused]] const rocksdb::DB* const abandoned = db_.release();
    return;
  }
  for (rocksdb::ColumnFamilyHandle* handle : handles_) {
    db_->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
  }
  db_->Close().PermitUncheckedError();  // Every ingest is durable already.
}

}  // namespace rockhop
