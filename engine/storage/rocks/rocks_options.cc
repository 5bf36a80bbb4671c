#include "engine/storage/rocks/rocks_options.h"

#include <rocksdb/cache.h>
#include <rocksdb/env.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/listener.h>
#include <rocksdb/table.h>
#include <rocksdb/version.h>
#include <sys/resource.h>

#include <algorithm>

#include "engine/base/memory/memory.h"

namespace rockhop {
namespace {

// Errors reach the caller as statuses, so there is no need for LOG files.
class SilentLogger : public rocksdb::Logger {
 public:
  SilentLogger() : Logger(rocksdb::InfoLogLevel::NUM_INFO_LOG_LEVELS) {}
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

// After a failed write the index refuses more until it is reopened, and RocksDB must not retry.
class NoRetries : public rocksdb::EventListener {
 public:
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* retry) override {
    *retry = false;
  }
};

}  // namespace

const char* FamilyName(Family family) {
  constexpr const char* kNames[kFamilies] = {"adjacency", "reverse", "labels", "keys", "meta"};
  return kNames[static_cast<int>(family)];
}

rocksdb::DBOptions DatabaseOptions(rocksdb::Env* env) {
  rocksdb::DBOptions options;
  options.env = env;
  options.db_host_id = "";  // Or every file would carry the machine's name.
  options.info_log = std::make_shared<SilentLogger>();
  options.listeners.push_back(std::make_shared<NoRetries>());
  options.max_bgerror_resume_count = 0;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  // RocksDB refuses a manifest whose unsynced end was garbled by a power loss. At this size each
  // change writes a new manifest and switches to it by rename, so there is never such an end.
  options.max_manifest_file_size = 1;
#if ROCKSDB_MAJOR > 10 || (ROCKSDB_MAJOR == 10 && ROCKSDB_MINOR >= 9)
  options.max_manifest_space_amp_pct = 0;  // As near to that as it comes; see ManifestFile.
#endif
  options.manifest_preallocation_size = 0;
  options.allow_fallocate = false;
  // Its log never holds a write.
  options.wal_recovery_mode = rocksdb::WALRecoveryMode::kSkipAnyCorruptedRecords;
  options.skip_stats_update_on_db_open = true;
  options.max_file_opening_threads = 1;
  options.max_background_jobs = 2;
  options.compaction_readahead_size = 128 * kKiB;
  options.writable_file_max_buffer_size = 256 * kKiB;
  options.table_cache_numshardbits = 1;
  rlimit files{256, 256};
  getrlimit(RLIMIT_NOFILE, &files);
  options.max_open_files = static_cast<int>(std::clamp<rlim_t>(files.rlim_cur / 2, 20, 1024));
  return options;
}

std::shared_ptr<rocksdb::Cache> MakeBlockCache(size_t bytes) {
  // Most of it is reserved for index blocks: pages are cached above, decoded.
  return rocksdb::NewLRUCache(bytes, 2, false, 0.75);
}

rocksdb::ColumnFamilyOptions FamilyOptions(std::shared_ptr<rocksdb::Cache> cache, bool filters,
                                           bool pin_indexes) {
  rocksdb::BlockBasedTableOptions table;
  table.format_version = 5;  // The newest that 7.8 reads.
  table.checksum = rocksdb::kXXH3;
  table.block_size = kKiB;  // About one page to a read.
  table.block_cache = std::move(cache);
  table.index_type = rocksdb::BlockBasedTableOptions::kTwoLevelIndexSearch;
  table.cache_index_and_filter_blocks = true;
  if (pin_indexes) table.metadata_cache_options.partition_pinning = rocksdb::PinningTier::kAll;
  table.max_auto_readahead_size = 128 * kKiB;
  if (filters) {
    table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
    table.partition_filters = true;
  }

  rocksdb::ColumnFamilyOptions options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options.compression = rocksdb::kNoCompression;  // Pages are bit-packed.
  options.write_buffer_size = 64 * kKiB;
  options.level_compaction_dynamic_level_bytes = true;
  options.max_bytes_for_level_base = kBaseLevelBytes;
  options.optimize_filters_for_hits = true;
  options.ttl = 0;  // Age is no reason to rewrite a file.
  options.periodic_compaction_seconds = 0;
  return options;
}

}  // namespace rockhop
