#include "engine/base/io/held_folder.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "engine/base/error.h"

namespace rockhop {
namespace {

// RocksDB tidies the paths that it is given, so a label must be tidy already.
std::string LabelOf(const std::string& path) {
  std::string label = std::filesystem::path(path).lexically_normal();
  if (label.ends_with('/')) label.pop_back();
  return label;
}

Files Holding(const Files& files, const std::string& path) {
  const Location location = Locate(files.anchors(), path);
  const int opened =
      openat(location.folder, location.name.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
  if (opened < 0) {
    const int cause = errno;
    Fail(cause == ENOENT || cause == ENOTDIR ? Code::kNotFound : Code::kIoError, "{}: {}", path,
         std::generic_category().message(cause));
  }
  std::vector<Anchor> anchors = files.anchors();
  anchors.push_back({LabelOf(path), std::make_shared<Descriptor>(opened)});
  return Files(files.wrap(), std::move(anchors));
}

}  // namespace

HeldFolder::HeldFolder(const Files& files, const std::string& path)
    : files_(Holding(files, path)) {}

std::string HeldFolder::operator/(std::string_view name) const {
  return fmt::format("{}/{}", path(), name);
}

bool HeldFolder::IsAt(const Files& files, const std::string& path) const {
  const Location location = Locate(files.anchors(), path);
  struct stat here {};
  struct stat there {};
  return fstat(descriptor(), &here) == 0 &&
         fstatat(location.folder, location.name.c_str(), &there, 0) == 0 &&
         here.st_dev == there.st_dev && here.st_ino == there.st_ino;
}

bool HeldFolder::CanWrite() const {
  return faccessat(descriptor(), ".", W_OK | X_OK, AT_EACCESS) == 0;
}

bool HeldFolder::CanListParent() const {
  return faccessat(descriptor(), "..", R_OK, AT_EACCESS) == 0;
}

bool HeldFolder::IsInMemory() const {
  struct statfs about {};
  return fstatfs(descriptor(), &about) == 0 &&
         (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

uint64_t HeldFolder::FreeBytes() const {
  struct statfs about {};
  if (fstatfs(descriptor(), &about) != 0 || about.f_blocks == 0) return UINT64_MAX;
  return about.f_bavail *
         static_cast<uint64_t>(about.f_frsize > 0 ? about.f_frsize : about.f_bsize);
}

bool HeldFolder::SharesDiskWith(const HeldFolder& other) const {
  struct stat here {};
  struct stat there {};
  return fstat(descriptor(), &here) == 0 && fstat(other.descriptor(), &there) == 0 &&
         here.st_dev == there.st_dev;
}

void HeldFolder::ShareFile(std::string_view name, const HeldFolder& other) const {
  // The two may have been opened under one name. No tidy label ends in a dot.
  const Anchor target{other / ".", other.anchor().folder};
  const Files both(files_.wrap(), {anchor(), target});
  const std::string to = fmt::format("{}/{}", target.label, name);
  if (!both.Link(*this / name, to)) both.Copy(*this / name, to);
}

}  // namespace rockhop
