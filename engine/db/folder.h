// An index's folder: its lock, its identity, and the step that makes a new one real.

#ifndef ROCKHOP_ENGINE_DB_FOLDER_H_
#define ROCKHOP_ENGINE_DB_FOLDER_H_

#include <cstdint>
#include <string>

#include "engine/base/files.h"
#include "engine/store/meta.h"
#include "wal/format.h"

namespace rockhop {

inline constexpr uint32_t kFormatVersion = 1;

// Locks the folder itself, which needs no right to write. Throws Code::kInUse at once.
class FolderLock {
 public:
  FolderLock(const std::string& path, bool exclusive);
  FolderLock(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

// A finished index, locked.
class IndexFolder {
 public:
  IndexFolder(const Files& files, const std::string& path, bool exclusive);

  const std::string& path() const { return path_; }
  std::string log_path() const { return path_ + "/log"; }
  // Where the log goes on from a checkpoint.
  wal::SegmentStart LogStart(const Meta& meta) const {
    return {identity_, meta.segment, meta.graph.sequence + 1};
  }

 private:
  std::string path_;
  FolderLock lock_;
  uint64_t identity_;
};

// An index in the making. Until Finish it cannot be opened, the destructor removes it, and what a
// crash leaves of it is cleared by the next one at the same path.
class NewIndexFolder {
 public:
  NewIndexFolder(const Files& files, const std::string& path);
  ~NewIndexFolder();

  // Adds an empty log that follows the store's checkpoint, and publishes the index durably.
  void Finish(const Meta& meta);

 private:
  void Empty() const;

  Files files_;
  std::string path_;
  bool created_;
  FolderLock lock_;
  bool finished_ = false;
};

void DestroyIndexFolder(const Files& files, const std::string& path);

// Removes the empty scratch files that a kill can leave in `folder`, as far as it may.
void RemoveStaleScratch(const Files& files, const std::string& folder);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLDER_H_
