// Replacing an index atomically. The new one is built in a hidden folder beside it, and then the
// two folders swap names. Readers that have the old one open go on with its files.

#ifndef ROCKHOP_ENGINE_DB_FOLDER_REPLACEMENT_H_
#define ROCKHOP_ENGINE_DB_FOLDER_REPLACEMENT_H_

#include <filesystem>
#include <string>

#include "engine/base/io/file_lock.h"

namespace rockhop {

class Replacement {
 public:
  // `path` leads to an index, whole or damaged. Refuses one that has a writer, or that shares its
  // folder with other files.
  Replacement(const Files& files, const std::string& path);
  // Removes the index that did not end up at the path.
  ~Replacement();

  // Where to build: an empty folder.
  const Files& files() const { return parent_.files(); }
  const std::string& path() const { return spare_; }
  // Durably puts what was built in the old index's place.
  void Swap();

 private:
  std::filesystem::path target_;  // Without links.
  HeldFolder parent_;
  HeldFolder old_;
  std::string spare_;
  FileLock no_writer_;
  FileLock no_other_replacement_;
  bool spare_needed_ = false;
};

// Removes the index at `path`, and what a replacement of it that crashed has left.
void DestroyIndex(const Files& files, const std::string& path);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLDER_REPLACEMENT_H_
