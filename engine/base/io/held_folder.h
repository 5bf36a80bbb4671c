#ifndef ROCKHOP_ENGINE_BASE_IO_HELD_FOLDER_H_
#define ROCKHOP_ENGINE_BASE_IO_HELD_FOLDER_H_

#include <memory>
#include <string>
#include <string_view>

#include "engine/base/io/files.h"

namespace rockhop {

// A folder that stays the same one when it is renamed, when another takes its name, and when the
// working folder changes. Copies share it.
class HeldFolder {
 public:
  // Follows links. Throws Code::kNotFound if `path` is no folder.
  HeldFolder(const Files& files, const std::string& path);

  // They reach this folder, and those that were held on the way to it.
  const Files& files() const { return files_; }
  // What files() and errors call it.
  const std::string& path() const { return anchor().label; }
  std::string operator/(std::string_view name) const;
  int descriptor() const { return anchor().folder->get(); }  // Opened with O_PATH.

  // Whether `path`, as `files` find it now, leads to this folder.
  bool IsAt(const Files& files, const std::string& path) const;
  bool CanWrite() const;
  bool CanListParent() const;
  // Whether its files take memory, as on a tmpfs.
  bool IsInMemory() const;
  // What a user may still write to its file system. UINT64_MAX if that does not say.
  uint64_t FreeBytes() const;
  bool SharesDiskWith(const HeldFolder& other) const;

  // The same folder, for a forked child, which may not use the files() that it inherited.
  HeldFolder Renewed() const { return HeldFolder(Files(files_.wrap(), files_.anchors())); }
  // Gives `other` the file `name` too: by a hard link if possible, and otherwise as a synced copy.
  void ShareFile(std::string_view name, const HeldFolder& other) const;

 private:
  explicit HeldFolder(Files files) : files_(std::move(files)) {}

  const Anchor& anchor() const { return files_.anchors().back(); }

  Files files_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_HELD_FOLDER_H_
