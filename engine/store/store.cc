#include "engine/store/store.h"

#include <rocksdb/convenience.h>
#include <rocksdb/db.h>
#include <rocksdb/sst_file_reader.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/utilities/checkpoint.h>

#include <chrono>
#include <thread>

#include "engine/base/error.h"
#include "engine/base/memory.h"
#include "engine/store/guarded_system.h"
#include "engine/store/rocks_options.h"

namespace rockhop {
namespace {

constexpr uint64_t kMaxSstBytes = 128 * kMiB;
constexpr int kMaxLevelZeroFiles = 8;

std::string StorePath(const std::string& folder) { return folder + "/store"; }

// RocksDB starts a log of its own at each opening and drops it at a flush, which never comes.
// Nothing is ever written to one.
void RemoveRocksLogs(const Files& files, const std::string& store) {
  for (const std::string& name : files.List(store)) {
    if (name.ends_with(".log")) files.Remove(fmt::format("{}/{}", store, name));
  }
}

bool IsSound(const std::string& file, const rocksdb::Options& options) {
  rocksdb::SstFileReader reader(options);
  if (!reader.Open(file).ok() || !reader.VerifyChecksum().ok()) return false;
  // The one field that no checksum covers. It is never set.
  const auto& properties = reader.GetTableProperties()->user_collected_properties;
  const auto sequence = properties.find("rocksdb.external_sst_file.global_seqno");
  return sequence == properties.end() ||
         sequence->second.find_first_not_of('\0') == std::string::npos;
}

}  // namespace

struct Store::Rocks {
  ~Rocks() {
    if (!db) return;
    if (reads.snapshot != nullptr) db->ReleaseSnapshot(reads.snapshot);
    for (rocksdb::ColumnFamilyHandle* handle : handles) {
      db->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
    }
    db->Close().PermitUncheckedError();  // Every ingest is durable already.
  }

  rocksdb::ColumnFamilyHandle* Handle(Family family) const {
    return handles[static_cast<int>(family)];
  }
  rocksdb::Options Options(Family family, bool filters) const {
    return {options, FamilyOptions(family, cache, filters)};
  }

  rocksdb::ReadOptions Reads(Family family) const {
    rocksdb::ReadOptions chosen = reads;
    chosen.fill_cache = !pinned || family == Family::kKeys;
    return chosen;
  }

  // Reads what ingesting will read of a file: its first and its last key.
  void Rehearse(const SstFile& file) {
    rocksdb::SstFileReader reader({options, FamilyOptions(file.family, MakeBlockCache(0), false)});
    CheckIo(reader.Open(file.path), file.path);
    rehearsal.recording = true;
    const std::unique_ptr<rocksdb::Iterator> it(reader.NewIterator({}));
    it->SeekToFirst();
    if (it->status().ok()) it->SeekToLast();
    rehearsal.recording = false;
    CheckIo(it->status(), file.path);
  }

  Rehearsal rehearsal;
  std::unique_ptr<rocksdb::Env> env;
  std::shared_ptr<rocksdb::Cache> cache;
  rocksdb::DBOptions options;
  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;
  rocksdb::ReadOptions reads;
  bool pinned = false;
};

Store::Store(const Files& files, const std::string& folder, Mode mode, size_t cache_bytes)
    : files_(files),
      path_(StorePath(folder)),
      staging_(folder + "/staging"),
      rocks_(std::make_unique<Rocks>()) {
  rocks_->env = MakeEnv(GuardFileSystem(files, staging_, rocks_->rehearsal));
  rocks_->cache = MakeBlockCache(cache_bytes);
  rocks_->options = DatabaseOptions(rocks_->env.get());
  rocks_->options.create_if_missing = mode == Mode::kCreate;
  rocks_->options.create_missing_column_families = mode == Mode::kCreate;

  // Index blocks are a hundredth of the files. A reader's files do not grow, so if it can pin them
  // all, its pages can bypass the block cache, which is only in their way.
  rocks_->pinned =
      mode == Mode::kRead && files.TreeSize(path_) / 64 <= std::min(cache_bytes, 8 * kMiB);
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  for (int i = 0; i < kFamilies; ++i) {
    const auto family = static_cast<Family>(i);
    families.emplace_back(
        FamilyName(family),
        FamilyOptions(family, rocks_->cache, true, rocks_->pinned && family != Family::kKeys));
  }
  families.emplace_back(rocksdb::kDefaultColumnFamilyName, families.back().options);

  if (mode != Mode::kCreate && !files.Exists(path_ + "/CURRENT")) {
    Fail(Code::kCorruption, "{}/CURRENT is missing", path_);
  }
  if (mode == Mode::kWrite) RemoveRocksLogs(files, path_);
  rocksdb::DB* db = nullptr;
  const rocksdb::Status opened =
      mode == Mode::kRead
          ? rocksdb::DB::OpenForReadOnly(rocks_->options, path_, families, &rocks_->handles, &db)
          : rocksdb::DB::Open(rocks_->options, path_, families, &rocks_->handles, &db);
  rocks_->db.reset(db);
  CheckRead(opened);
  if (mode == Mode::kRead) return;
  files.RemoveTree(staging_);
  files.MakeFolder(staging_);
  Publish();
}

Store::~Store() = default;

// RocksDB names the file for a bad block, but not for every bad footer. While opening, it reports
// any failure to read an SST file as corruption, and a missing one under LevelDB's suffix.
void Store::CheckRead(const rocksdb::Status& status) const {
  if (status.ok()) return;
  std::string why = status.ToString();
  if (const size_t at = why.find(".ldb"); at != std::string::npos) why.replace(at, 4, ".sst");
  const auto says = [&](const char* words) { return why.find(words) != std::string::npos; };
  if (says("IO error") && !says("No such file")) Fail(Code::kIoError, "{}: {}", path_, why);
  std::string damaged = path_;
  for (const std::string& name : says(".sst") ? std::vector<std::string>() : files_.List(path_)) {
    if (!name.ends_with(".sst")) continue;
    const std::string file = fmt::format("{}/{}", path_, name);
    if (!IsSound(file, rocks_->Options(Family::kMeta, true))) damaged = file;
  }
  if (damaged == path_ && !status.IsCorruption() && !says("No such file")) CheckIo(status, path_);
  Fail(Code::kCorruption, "{} is damaged; restore a backup: {}", damaged, why);
}

void Store::Get(Family family, std::string_view key, std::string& value) const {
  value.clear();
  const rocksdb::Status status =
      rocks_->db->Get(rocks_->Reads(family), rocks_->Handle(family), key, &value);
  if (!status.IsNotFound()) CheckRead(status);
}

void Store::MultiGet(std::span<const StoreKey> keys,
                     const std::function<void(size_t, std::string_view)>& visit) const {
  std::vector<rocksdb::Slice> slices;
  slices.reserve(keys.size());
  for (const StoreKey& key : keys) slices.emplace_back(key.bytes());
  std::vector<rocksdb::PinnableSlice> values(keys.size());
  std::vector<rocksdb::Status> statuses(keys.size());
  rocks_->db->MultiGet(rocks_->Reads(keys[0].family()), rocks_->Handle(keys[0].family()),
                       keys.size(), slices.data(), values.data(), statuses.data());
  for (size_t i = 0; i < keys.size(); ++i) {
    if (!statuses[i].IsNotFound()) CheckRead(statuses[i]);
    visit(i, statuses[i].ok() ? values[i].ToStringView() : std::string_view());
  }
}

void Store::Scan(Family family, std::string_view prefix,
                 const std::function<bool(std::string_view, std::string_view)>& visit) const {
  rocksdb::ReadOptions options = rocks_->reads;
  options.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> it(
      rocks_->db->NewIterator(options, rocks_->Handle(family)));
  it->Seek(prefix);
  while (it->Valid() && it->key().starts_with(prefix) &&
         visit(it->key().ToStringView(), it->value().ToStringView())) {
    it->Next();
  }
  CheckRead(it->status());
}

Meta Store::ReadMeta() const {
  std::string bytes;
  Get(Family::kMeta, kMetaKey, bytes);
  if (bytes.empty()) Fail(Code::kCorruption, "{} is damaged: it does not describe a graph", path_);
  return Meta::Decode(bytes);
}

void Store::Ingest(std::vector<SstFile> files, const Meta& meta) {
  SstBuilder description(*this, Family::kMeta, SstBuilder::Layer::kBottom);
  description.Put(kMetaKey, meta.Encode());
  description.Finish(files);

  std::vector<rocksdb::IngestExternalFileArg> families(kFamilies);
  rocks_->rehearsal.blocks.clear();
  for (SstFile& file : files) {
    rocks_->Rehearse(file);
    rocksdb::IngestExternalFileArg& family = families[static_cast<int>(file.family)];
    family.column_family = rocks_->Handle(file.family);
    family.options.move_files = true;
    family.options.write_global_seqno = false;
    family.external_files.push_back(std::move(file.path));
  }
  std::erase_if(families, [](const auto& family) { return family.external_files.empty(); });
  AwaitCompactions();
  CheckIo(rocks_->db->IngestExternalFiles(families), path_);
}

// Closing cancels compactions, and ingesting never stalls for them, so a series of short-lived
// writers would otherwise pile up files without end.
void Store::AwaitCompactions() const {
  using Properties = rocksdb::DB::Properties;
  for (rocksdb::ColumnFamilyHandle* family : rocks_->handles) {
    const auto number = [&](const std::string& property) {
      std::string value = "0";
      rocks_->db->GetProperty(family, property, &value);
      return std::stoi(value);
    };
    for (int idle = 0;
         idle < 100 && number(Properties::kNumFilesAtLevelPrefix + "0") > kMaxLevelZeroFiles;) {
      idle = number(Properties::kNumRunningCompactions) > 0 ? 0 : idle + 1;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
}

void Store::Publish() {
  const rocksdb::Snapshot* old = std::exchange(rocks_->reads.snapshot, rocks_->db->GetSnapshot());
  if (old != nullptr) rocks_->db->ReleaseSnapshot(old);
}

void Store::VerifyChecksums() const {
  rocksdb::ReadOptions options;
  options.fill_cache = false;
  options.readahead_size = 256 * kKiB;
  CheckRead(rocks_->db->VerifyChecksum(options));
}

void Store::CopyTo(const std::string& folder) const {
  rocksdb::Checkpoint* created = nullptr;
  CheckIo(rocksdb::Checkpoint::Create(rocks_->db.get(), &created), path_);
  const std::unique_ptr<rocksdb::Checkpoint> checkpoint(created);
  CheckIo(checkpoint->CreateCheckpoint(StorePath(folder), 0), folder);
  files_.SyncFolder(StorePath(folder));
}

SstBuilder::SstBuilder(const Store& store, Family family, Layer layer)
    : store_(store), family_(family), layer_(layer) {}

SstBuilder::~SstBuilder() = default;

void SstBuilder::Put(std::string_view key, std::string_view value) {
  if (value.empty() && layer_ == Layer::kBottom) return;
  if (!writer_) {
    const rocksdb::Options options = store_.rocks_->Options(family_, layer_ == Layer::kUpper);
    writer_ = std::make_unique<rocksdb::SstFileWriter>(rocksdb::EnvOptions(options), options,
                                                       store_.rocks_->Handle(family_), false);
    files_.push_back({family_, fmt::format("{}/{}.sst", store_.staging_, store_.next_file_++), 0});
    CheckIo(writer_->Open(files_.back().path), files_.back().path);
  }
  CheckIo(value.empty() ? writer_->Delete(key) : writer_->Put(key, value), files_.back().path);
  if (writer_->FileSize() >= kMaxSstBytes) CloseFile();
}

void SstBuilder::CloseFile() {
  rocksdb::ExternalSstFileInfo info;
  CheckIo(writer_->Finish(&info), files_.back().path);
  files_.back().bytes = info.file_size;
  writer_.reset();
}

void SstBuilder::Finish(std::vector<SstFile>& files) {
  if (writer_) CloseFile();
  files.insert(files.end(), files_.begin(), files_.end());
  files_.clear();
}

}  // namespace rockhop
