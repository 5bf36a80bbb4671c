#include "engine/fronts/sqlite/shared_index.h"

#include <filesystem>
#include <map>
#include <random>

#include "engine/base/io/files.h"
#include "engine/base/mutex.h"
#include "engine/base/text.h"
#include "engine/fronts/sqlite/definition.h"

namespace rockhop::sqlite {
namespace {

constexpr const char* kStampFile = "/sqlite-schema";
// A process that has applied so many noted changes without logging them opens the index again,
// which costs it its cache. That keeps the stored index well within what the shadow table holds.
constexpr uint64_t kMostUnloggedNotes = 10000;

struct OpenIndexes {
  struct Entry {
    std::optional<SharedIndex> index;
    int users = 0;
  };

  // The last user closes an index under this lock, so the next does not find it still in use.
  Mutex mutex;
  std::map<std::string, Entry> by_folder ROCKHOP_GUARDED_BY(mutex);
};

std::string TemporaryFolder() {
  std::random_device random;
  return std::filesystem::absolute(std::filesystem::temp_directory_path()) /
         fmt::format("rockhop-sqlite-{:08x}{:08x}", random(), random());
}

std::string FolderBeside(const std::string& file, const std::string& table) {
  std::string folder = file + "-rockhop-";
  for (const char c : Lowercase(table)) {
    const bool plain = IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z');
    folder += plain ? std::string(1, c) : fmt::format("%{:02x}", static_cast<uint8_t>(c));
  }
  return folder;
}

}  // namespace

std::shared_ptr<SharedIndex> SharedIndex::Of(const std::string& file, const std::string& table) {
  static const auto* const indexes = new PerProcess<OpenIndexes>;
  OpenIndexes& open = indexes->Get();
  const std::string folder = file.empty() ? TemporaryFolder() : FolderBeside(file, table);
  MutexLock lock(open.mutex);
  OpenIndexes::Entry& entry = open.by_folder[folder];
  if (entry.users++ == 0) entry.index.emplace(file, folder);
  lock.Unlock();
  return {&*entry.index, [&open, folder](const SharedIndex* index) {
            if (index->inherited()) return;
            const MutexLock closing(open.mutex);
            if (--open.by_folder[folder].users == 0) open.by_folder.erase(folder);
          }};
}

SharedIndex::~SharedIndex() {
  db_.reset();
  if (file_.empty()) static_cast<void>(Db::Destroy(folder_));
}

void SharedIndex::Open(const Options& options) {
  const Status status = Guard([&] {
    mutex_.AssumeHeld();
    Options of_table = options;
    of_table.drop_lone_vertices = true;
    db_ = Check(SharedDb::Open(folder_, of_table));
  });
  damaged_ = status.code() == Code::kCorruption;
  if (status.code() == Code::kNotFound || damaged_) return;
  Check(status);

  const Result<std::string> bytes = Guard([&] { return Files().ReadAll(folder_ + kStampFile); });
  const std::optional<StoredStamp> stored = bytes.ok() ? StoredStamp::Decode(*bytes) : std::nullopt;
  if (stored && stored->index_identity == db_->GetRevision().identity &&
      stored->position <= position()) {
    stamp_ = stored->schema;
  }
}

void SharedIndex::Follow(uint64_t wanted, const Options& options, BusyHandler& busy) {
  const bool long_unlogged =
      standing().unlogged && wanted > last_logged_ + (kMostUnloggedNotes << kTokenBits);
  if (standing().removed || long_unlogged) Close();
  if (db_ && position() != wanted) {
    const Status status = db_->CatchUp({.cancelled = [&] { return busy.Interrupted(); }});
    busy.CheckInterrupt();
    if (!status.ok()) Close();
  }
  if (!db_) Open(options);
  if (!standing().unlogged) last_logged_ = position();
}

void SharedIndex::Close() {
  db_.reset();
  stamp_.reset();
  damaged_ = false;
  ++generation_;
}

void SharedIndex::Discard() {
  const bool in_the_way = damaged_ || !standing().removed;
  Close();
  if (in_the_way) Check(Db::Destroy(folder_));
}

void SharedIndex::Destroy(BusyHandler& busy) {
  Close();
  Check(busy.WhileInUse([&] { return Db::Destroy(folder_); }));
}

Status SharedIndex::WriteNext(const Batch& batch) {
  const Result<bool> logged = db_->TryWriteNext(batch);
  if (!logged.ok()) return logged.status();
  return *logged ? Status() : db_->WriteUnlogged(batch);
}

void SharedIndex::GoBack(const Batch& batch) {
  ++generation_;
  Check(db_->WriteUnlogged(batch));
}

// A stamp that is lost or torn costs one comparison, so it is not synced. What was compared
// unlogged says nothing of the stored index.
void SharedIndex::SetStamp(const std::optional<SchemaStamp>& stamp) {
  if (!stamp) ++generation_;
  if (stamp && stamp == stamp_) return;
  stamp_ = stamp;
  if (stamp && standing().unlogged) return;
  const std::string bytes =
      stamp ? StoredStamp{*stamp, db_->GetRevision().identity, position()}.Encode() : "";
  static_cast<void>(Guard([&] { AppendFile(Files(), folder_ + kStampFile).Append(bytes); }));
}

}  // namespace rockhop::sqlite
