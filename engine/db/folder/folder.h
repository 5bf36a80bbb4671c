// The folder of a finished index: its identity, and its writer's lock.

#ifndef ROCKHOP_ENGINE_DB_FOLDER_FOLDER_H_
#define ROCKHOP_ENGINE_DB_FOLDER_FOLDER_H_

#include <cstdint>
#include <string>

#include "engine/base/io/file_lock.h"
#include "engine/graph/meta.h"
#include "wal/format.h"

namespace rockhop {

inline constexpr uint32_t kFormatVersion = 3;
inline constexpr const char* kIdentityFile = "ROCKHOP";
inline constexpr const char* kUnfinishedFile = "ROCKHOP.unfinished";
inline constexpr const char* kUpgradedFile = "ROCKHOP.upgraded";
inline constexpr const char* kCommitCounterFile = "ROCKHOP.news";

// The contents of kIdentityFile.
std::string EncodeIdentity(uint64_t identity);

// Throws Code::kNotFound, with advice, if `path` is no folder.
HeldFolder HoldIndexFolder(const Files& files, const std::string& path);
inline constexpr std::string_view kOneWriter = "an index takes one writer at a time";
// A writer has the lock of an index's folder alone. Sharing it keeps writers away.
FileLock LockIndexFolder(const HeldFolder& folder, FileLock::Mode mode);

struct Identity {
  uint32_t version;
  uint64_t number;
};

// A finished index.
class IndexFolder {
 public:
  explicit IndexFolder(const HeldFolder& folder);

  const HeldFolder& held() const { return folder_; }
  const std::string& path() const { return folder_.path(); }
  uint32_t version() const { return identity_.version; }
  uint64_t identity() const { return identity_.number; }
  // Says durably that the index has the current format, which every older one is a case of. It must
  // come before any checkpoint or news, so that an older release refuses what it cannot read or
  // keep up. Needs the lock.
  void Upgrade();

  // They reach log_path() too, if it exists.
  const Files& log_files() const { return log_.files(); }
  std::string log_path() const { return log_.path() == path() ? folder_ / "log" : log_.path(); }
  // Where the log goes on from a checkpoint.
  wal::SegmentStart LogStart(const Meta& meta) const {
    return {identity_.number, meta.segment, meta.graph.sequence + 1};
  }

 private:
  HeldFolder folder_;
  Identity identity_;
  HeldFolder log_;  // Or the index's folder, if the log is missing.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLDER_FOLDER_H_
