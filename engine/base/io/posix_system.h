// The real file system, reached through folders that are held open.
//
// A path is only a label here. "g/log/1.wal" means "log/1.wal" in the folder that was called "g"
// when it was opened, whatever has that name now. RocksDB's own file system goes by names, and so
// follows a changed working folder or a moved link into another index.

#ifndef ROCKHOP_ENGINE_BASE_IO_POSIX_SYSTEM_H_
#define ROCKHOP_ENGINE_BASE_IO_POSIX_SYSTEM_H_

#include <memory>
#include <string>
#include <vector>

#include "engine/base/io/descriptor.h"

namespace rocksdb {
class FileSystem;
}  // namespace rocksdb

namespace rockhop {

struct Anchor {
  std::string label;  // Without a slash at its end.
  std::shared_ptr<const Descriptor> folder;
};

// A path as the *at system calls take it.
struct Location {
  int folder;  // AT_FDCWD without anchors, and -1 if the path is under none of them.
  std::string name;
};

// Under the anchor with the longest label.
Location Locate(const std::vector<Anchor>& anchors, const std::string& path);

// With this in IOOptions::property_bag, RenameFile swaps its two paths.
inline constexpr const char* kExchangeProperty = "rockhop.exchange";

// With anchors, it reaches nothing outside them, and nothing at all in a forked child.
// IsDirectory does not follow a link. LockFile does nothing: an index has a lock of its own.
std::shared_ptr<rocksdb::FileSystem> MakePosixSystem(std::vector<Anchor> anchors);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_POSIX_SYSTEM_H_
