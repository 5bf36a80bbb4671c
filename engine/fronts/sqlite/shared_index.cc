#include "engine/fronts/sqlite/shared_index.h"

#include <filesystem>
#include <map>
#include <mutex>
#include <random>

#include "engine/base/files.h"
#include "engine/base/text.h"

namespace rockhop::sqlite {
namespace {

constexpr const char* kStampFile = "/sqlite-schema";

struct OpenIndexes {
  struct Entry {
    std::optional<SharedIndex> index;
    int users = 0;
  };

  // The last user closes an index under this lock, so the next does not find it still in use.
  std::mutex mutex;
  std::map<std::string, Entry> by_folder;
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
  std::unique_lock lock(open.mutex);
  OpenIndexes::Entry& entry = open.by_folder[folder];
  if (entry.users++ == 0) entry.index.emplace(file, folder);
  lock.unlock();
  return {&*entry.index, [&open, folder](const SharedIndex* index) {
            if (index->inherited()) return;
            const std::lock_guard closing(open.mutex);
            if (--open.by_folder[folder].users == 0) open.by_folder.erase(folder);
          }};
}

SharedIndex::~SharedIndex() {
  db_.reset();
  if (file_.empty()) static_cast<void>(Db::Destroy(folder_));
}

void SharedIndex::Open(const Options& options, Patience& patience) {
  if (db_) return;
  const Status status =
      patience.WhileInUse([&] { return Guard([&] { db_ = Check(Db::Open(folder_, options)); }); });
  if (status.code() == Code::kNotFound || status.code() == Code::kCorruption) return;
  Check(status);
  const Result<std::string> bytes = Guard([&] { return Files().ReadAll(folder_ + kStampFile); });
  stamp_ = bytes.ok() ? SchemaStamp::Decode(*bytes) : std::nullopt;
}

void SharedIndex::Destroy(Patience& patience) {
  db_.reset();
  stamp_.reset();
  ++generation_;
  Check(patience.WhileInUse([&] { return Db::Destroy(folder_); }));
}

// A stamp that is lost or torn costs one comparison, so it is not synced.
void SharedIndex::SetStamp(const std::optional<SchemaStamp>& stamp) {
  if (!stamp) ++generation_;
  if (stamp == stamp_) return;
  stamp_ = stamp;
  static_cast<void>(Guard(
      [&] { AppendFile(Files(), folder_ + kStampFile).Append(stamp ? stamp->Encode() : ""); }));
}

}  // namespace rockhop::sqlite
