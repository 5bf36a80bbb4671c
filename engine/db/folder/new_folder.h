// Making an index's folder, and removing one. Either leaves a marker while it is under way, so
// that what a crash leaves is neither opened as an index nor taken for a user's files.

#ifndef ROCKHOP_ENGINE_DB_FOLDER_NEW_FOLDER_H_
#define ROCKHOP_ENGINE_DB_FOLDER_NEW_FOLDER_H_

#include <string>

#include "engine/db/folder/folder.h"

namespace rockhop {

// An index in the making. Until Finish it cannot be opened, the destructor removes it, and what a
// crash leaves of it is cleared by the next one at the same path.
class NewIndexFolder {
 public:
  NewIndexFolder(const Files& files, const std::string& path);
  ~NewIndexFolder();

  const HeldFolder& held() const { return folder_; }
  // Adds an empty log that follows the store's checkpoint, and publishes the index durably.
  void Finish(const Meta& meta);

 private:
  Files files_;
  std::string absolute_path_;
  bool created_;
  HeldFolder folder_;
  FileLock lock_;
  bool finished_ = false;
};

// Removes the index at `path`, finished or not, under a lock of this mode. A link or a mount point
// is left, with an empty folder behind it. Refuses any other folder that holds files.
void RemoveIndexFolder(const Files& files, const std::string& path, FileLock::Mode mode);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLDER_NEW_FOLDER_H_
