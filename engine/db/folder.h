// The folder of a finished index: its lock and its identity.

#ifndef ROCKHOP_ENGINE_DB_FOLDER_H_
#define ROCKHOP_ENGINE_DB_FOLDER_H_

#include <cstdint>
#include <string>

#include "engine/base/file_lock.h"
#include "engine/store/meta.h"
#include "wal/format.h"

namespace rockhop {

inline constexpr uint32_t kFormatVersion = 2;
inline constexpr const char* kIdentityFile = "ROCKHOP";
inline constexpr const char* kUnfinishedFile = "ROCKHOP.unfinished";
inline constexpr const char* kUpgradedFile = "ROCKHOP.upgraded";

// The contents of kIdentityFile.
std::string EncodeIdentity(uint64_t identity);

// Throws Code::kNotFound, with advice, if `path` is no folder.
HeldFolder HoldIndexFolder(const Files& files, const std::string& path);
// Readers share the lock of an index's folder, and a writer has it alone.
FileLock LockIndexFolder(const HeldFolder& folder, FileLock::Mode mode);

struct Identity {
  uint32_t version;
  uint64_t number;
};

// A finished index, locked.
class IndexFolder {
 public:
  IndexFolder(const HeldFolder& folder, FileLock::Mode mode);

  const HeldFolder& held() const { return folder_; }
  const std::string& path() const { return folder_.path(); }
  uint32_t version() const { return identity_.version; }
  // Says durably that the index has the current format, which every older one is a case of. It must
  // come before any checkpoint, so that an older release refuses what it cannot read.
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
  FileLock lock_;
  Identity identity_;
  HeldFolder log_;  // Or the index's folder, if the log is missing.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLDER_H_
