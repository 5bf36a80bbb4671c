#include "engine/storage/rocks/ingester.h"

#include <rocksdb/sst_file_reader.h>

#include <chrono>
#include <thread>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"
#include "engine/base/tuning.h"
#include "engine/storage/rocks/rocks_options.h"

namespace rockhop {
namespace {

constexpr int kMaxLevelZeroFiles = 8;
// So many neighbouring files, all below one of these sizes, are merged. With several sizes, a byte
// is rewritten a few times for each, and not at every merge.
constexpr size_t kSmallFilesToMerge = 5;
constexpr uint64_t kSmallFileBytes[] = {256 * kKiB, 2 * kMiB, 16 * kMiB};

// The names of a row of small neighbours that is worth merging, if the level has one.
std::vector<std::string> FindSmallFiles(const rocksdb::LevelMetaData& level) {
  for (const uint64_t small : kSmallFileBytes) {
    std::vector<std::string> row;
    uint64_t bytes = 0;
    for (const rocksdb::SstFileMetaData& file : level.files) {
      if (file.size < small && !file.being_compacted && bytes + file.size <= kMaxSstBytes) {
        row.push_back(file.name);
        bytes += file.size;
      } else if (row.size() < kSmallFilesToMerge) {
        row.clear();
        bytes = 0;
      } else {
        break;
      }
    }
    if (row.size() >= kSmallFilesToMerge) return row;
  }
  return {};
}

// RocksDB compacts at four files above the bottom level, or at kBaseLevelBytes. In a small family,
// each of those files may replace nearly all that lies below it.
bool IsMostlyReplaced(const rocksdb::ColumnFamilyMetaData& layout) {
  const uint64_t bottom = layout.levels.back().size;
  const uint64_t above = layout.size - bottom;
  if (above < tuning.store.least_merged_bytes || above >= kBaseLevelBytes) return false;
  return above * tuning.store.merged_share >= bottom;
}

}  // namespace

Ingester::Ingester(std::shared_ptr<RocksContext> context, bool create)
    : context_(std::move(context)),
      create_(create),
      before_fork_(ForkHook::When::kBeforeForkAndAtExit, [this] { Close(); }) {
  const Files& files = context_->folder.files();
  files.RemoveTree(context_->staging);
  files.MakeFolder(context_->staging);
  const UndisturbedScope scope;
  Open();
}

Ingester::~Ingester() {
  const UndisturbedScope scope;
  Close();
}

const RocksDatabase& Ingester::Open() {
  if (db_) return *db_;
  // RocksDB starts a log of its own at each opening and drops it at a flush, which never comes.
  // Nothing is ever written to one.
  const HeldFolder& folder = context_->folder;
  for (const std::string& name : folder.files().List(folder.path())) {
    if (name.ends_with(".log")) folder.files().Remove(folder / name);
  }
  rocksdb::DBOptions options = context_->options;
  options.create_if_missing = create_;
  options.create_missing_column_families = create_;
  create_ = false;
  return db_.emplace(*context_, options, RocksDatabase::Access::kWrite, false);
}

void Ingester::Close() {
  db_.reset();
  context_->env.StopThread();
}

void Ingester::Ingest(const std::vector<SstFile>& files) {
  for (const Family family : kAllFamilies) AwaitCompactions(family);
  const UndisturbedScope scope;
  const RocksDatabase& db = Open();
  for (const Family family : kAllFamilies) MergeSmallFiles(family);

  std::vector<rocksdb::IngestExternalFileArg> families(kFamilies);
  context_->recorded_reads.blocks.clear();
  for (const SstFile& file : files) {
    RecordReads(file);
    rocksdb::IngestExternalFileArg& family = families[static_cast<int>(file.family)];
    family.column_family = db.Handle(file.family);
    family.options.move_files = true;
    family.options.write_global_seqno = false;
    family.external_files.push_back(file.path);
  }
  std::erase_if(families, [](const auto& family) { return family.external_files.empty(); });
  CheckIo(db->IngestExternalFiles(families), context_->folder.path());
  for (const Family family : kAllFamilies) DropReplacedPages(family);
}

// Reads what ingesting will read of a file: its first and its last key.
void Ingester::RecordReads(const SstFile& file) {
  rocksdb::SstFileReader reader({context_->options, FamilyOptions(MakeBlockCache(0), false)});
  CheckIo(reader.Open(file.path), file.path);
  context_->recorded_reads.recording = true;
  const std::unique_ptr<rocksdb::Iterator> it(reader.NewIterator({}));
  it->SeekToFirst();
  if (it->status().ok()) it->SeekToLast();
  context_->recorded_reads.recording = false;
  CheckIo(it->status(), file.path);
}

// RocksDB puts a file that overlaps nothing, as one of new keys, in the bottom level, where none of
// its own compactions would ever take it.
void Ingester::MergeSmallFiles(Family family) {
  const rocksdb::ColumnFamilyMetaData layout = LayoutOf(family);
  for (const rocksdb::LevelMetaData& level : layout.levels) {
    if (level.level == 0) continue;
    const std::vector<std::string> names = FindSmallFiles(level);
    if (!names.empty()) Merge(family, names, level.level);
  }
}

void Ingester::DropReplacedPages(Family family) {
  const rocksdb::ColumnFamilyMetaData layout = LayoutOf(family);
  if (!IsMostlyReplaced(layout)) return;
  std::vector<std::string> names;
  for (const rocksdb::LevelMetaData& level : layout.levels) {
    for (const rocksdb::SstFileMetaData& file : level.files) names.push_back(file.name);
  }
  Merge(family, names, layout.levels.back().level);
}

rocksdb::ColumnFamilyMetaData Ingester::LayoutOf(Family family) {
  const RocksDatabase& db = Open();
  rocksdb::ColumnFamilyMetaData layout;
  db->GetColumnFamilyMetaData(db.Handle(family), &layout);
  return layout;
}

void Ingester::Merge(Family family, const std::vector<std::string>& names, int level) {
  const RocksDatabase& db = Open();
  rocksdb::CompactionOptions options;
  options.compression = rocksdb::kNoCompression;
  options.output_file_size_limit = kMaxSstBytes;
  const rocksdb::Status merged = db->CompactFiles(options, db.Handle(family), names, level);
  // Those two mean that a compaction has taken one of the files since they were listed.
  if (!merged.IsAborted() && !merged.IsInvalidArgument()) context_->CheckRead(merged);
}

// Closing cancels compactions, and ingesting never stalls for them, so a series of short-lived
// writers would otherwise pile up files without end.
void Ingester::AwaitCompactions(Family family) {
  using Properties = rocksdb::DB::Properties;
  constexpr int kMostIdleLooks = 100;
  const auto number = [&](const std::string& property) {
    const UndisturbedScope scope;
    const RocksDatabase& db = Open();
    std::string value = "0";
    db->GetProperty(db.Handle(family), property, &value);
    return std::stoi(value);
  };
  int idle_looks = 0;
  while (idle_looks < kMostIdleLooks &&
         number(Properties::kNumFilesAtLevelPrefix + "0") > kMaxLevelZeroFiles) {
    idle_looks = number(Properties::kNumRunningCompactions) > 0 ? 0 : idle_looks + 1;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace rockhop
