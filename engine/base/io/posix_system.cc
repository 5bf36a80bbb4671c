#include "engine/base/io/posix_system.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>

#include "engine/base/io/posix_files.h"
#include "engine/base/process/process.h"

namespace rockhop {
namespace {

using rocksdb::FileOptions;
using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

constexpr mode_t kFileMode = 0644;
constexpr mode_t kFolderMode = 0755;

bool WasRemoved(int folder) {
  struct stat about {};
  return folder >= 0 && fstat(folder, &about) == 0 && about.st_nlink == 0;
}

class PosixSystem final : public rocksdb::FileSystem {
 public:
  explicit PosixSystem(std::vector<Anchor> anchors) : anchors_(std::move(anchors)) {}

  const char* Name() const override { return "RockhopPosixSystem"; }

  IOStatus NewSequentialFile(const std::string& path, const FileOptions& /*options*/,
                             std::unique_ptr<rocksdb::FSSequentialFile>* file,
                             IODebugContext* /*debug*/) override {
    return Open(path, O_RDONLY, MakeSequentialFile, file);
  }
  IOStatus NewRandomAccessFile(const std::string& path, const FileOptions& /*options*/,
                               std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                               IODebugContext* /*debug*/) override {
    return Open(path, O_RDONLY, MakeRandomAccessFile, file);
  }
  IOStatus NewWritableFile(const std::string& path, const FileOptions& /*options*/,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* /*debug*/) override {
    return Open(path, O_WRONLY | O_CREAT | O_TRUNC, MakeWritableFile, file);
  }
  IOStatus ReopenWritableFile(const std::string& path, const FileOptions& /*options*/,
                              std::unique_ptr<rocksdb::FSWritableFile>* file,
                              IODebugContext* /*debug*/) override {
    return Open(path, O_WRONLY, MakeWritableFile, file);
  }
  IOStatus NewRandomRWFile(const std::string& path, const FileOptions& /*options*/,
                           std::unique_ptr<rocksdb::FSRandomRWFile>* file,
                           IODebugContext* /*debug*/) override {
    return Open(path, O_RDWR, MakeReadWriteFile, file);
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* folder,
                        IODebugContext* /*debug*/) override {
    return At(path, [&](int base, const char* name) {
      int (*sync)(int) = fsync;
      int opened = openat(base, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      if (opened < 0 && errno == EACCES && base >= 0) {
        // A parent that may not be listed is synced with the whole of its child's file system.
        sync = syncfs;
        opened = openat(base, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      }
      if (opened >= 0) *folder = MakeDirectory({Descriptor(opened), path}, sync);
      return opened;
    });
  }

  IOStatus GetChildren(const std::string& path, const IOOptions& /*options*/,
                       std::vector<std::string>* names, IODebugContext* /*debug*/) override {
    names->clear();
    IOStatus status = At(path, [&](int base, const char* name) {
      dirent** entries = nullptr;
      const int count = scandirat(base, name, &entries, nullptr, nullptr);
      for (int i = 0; i < count; ++i) {
        const std::string_view child = entries[i]->d_name;
        if (child != "." && child != "..") names->emplace_back(child);
        std::free(entries[i]);
      }
      if (count >= 0) std::free(entries);
      return count;
    });
    return status.IsPathNotFound() ? IOStatus::NotFound(status.ToString()) : status;
  }

  IOStatus FileExists(const std::string& path, const IOOptions& /*options*/,
                      IODebugContext* /*debug*/) override {
    struct stat about {};
    const IOStatus status = Describe(path, 0, about);
    return status.IsPathNotFound() ? IOStatus::NotFound() : status;
  }
  IOStatus IsDirectory(const std::string& path, const IOOptions& /*options*/, bool* is_folder,
                       IODebugContext* /*debug*/) override {
    struct stat about {};
    IOStatus status = Describe(path, AT_SYMLINK_NOFOLLOW, about);
    if (is_folder != nullptr) *is_folder = S_ISDIR(about.st_mode);
    return status;
  }
  IOStatus GetFileSize(const std::string& path, const IOOptions& /*options*/, uint64_t* size,
                       IODebugContext* /*debug*/) override {
    struct stat about {};
    IOStatus status = Describe(path, 0, about);
    *size = about.st_size;
    return status;
  }
  IOStatus GetFileModificationTime(const std::string& path, const IOOptions& /*options*/,
                                   uint64_t* seconds, IODebugContext* /*debug*/) override {
    struct stat about {};
    IOStatus status = Describe(path, 0, about);
    *seconds = about.st_mtime;
    return status;
  }

  IOStatus CreateDir(const std::string& path, const IOOptions& /*options*/,
                     IODebugContext* /*debug*/) override {
    return At(path, [](int base, const char* name) { return mkdirat(base, name, kFolderMode); });
  }
  IOStatus CreateDirIfMissing(const std::string& path, const IOOptions& options,
                              IODebugContext* debug) override {
    const IOStatus made = CreateDir(path, options, debug);
    struct stat about {};
    return Describe(path, 0, about).ok() && S_ISDIR(about.st_mode) ? IOStatus::OK() : made;
  }
  IOStatus DeleteFile(const std::string& path, const IOOptions& /*options*/,
                      IODebugContext* /*debug*/) override {
    return At(path, [](int base, const char* name) { return unlinkat(base, name, 0); });
  }
  IOStatus DeleteDir(const std::string& path, const IOOptions& /*options*/,
                     IODebugContext* /*debug*/) override {
    return At(path, [](int base, const char* name) { return unlinkat(base, name, AT_REMOVEDIR); });
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* /*debug*/) override {
    const Location target = Locate(anchors_, to);
    const unsigned flags = options.property_bag.contains(kExchangeProperty) ? RENAME_EXCHANGE : 0;
    return At(from, [&](int base, const char* name) {
      return renameat2(base, name, target.folder, target.name.c_str(), flags);
    });
  }
  IOStatus LinkFile(const std::string& from, const std::string& to, const IOOptions& /*options*/,
                    IODebugContext* /*debug*/) override {
    const Location target = Locate(anchors_, to);
    bool impossible = false;
    const IOStatus status = At(from, [&](int base, const char* name) {
      const int linked = linkat(base, name, target.folder, target.name.c_str(), 0);
      impossible = linked < 0 && (errno == EXDEV || errno == ENOTSUP || errno == EPERM);
      return linked;
    });
    return impossible ? IOStatus::NotSupported("a hard link to", from) : status;
  }

  IOStatus LockFile(const std::string& /*path*/, const IOOptions& /*options*/,
                    rocksdb::FileLock** lock, IODebugContext* /*debug*/) override {
    *lock = new rocksdb::FileLock;
    return IOStatus::OK();
  }
  IOStatus UnlockFile(rocksdb::FileLock* lock, const IOOptions& /*options*/,
                      IODebugContext* /*debug*/) override {
    delete lock;
    return IOStatus::OK();
  }
  IOStatus GetAbsolutePath(const std::string& path, const IOOptions& /*options*/,
                           std::string* absolute, IODebugContext* /*debug*/) override {
    *absolute = path;
    return IOStatus::OK();
  }
  IOStatus GetTestDirectory(const IOOptions& /*options*/, std::string* /*path*/,
                            IODebugContext* /*debug*/) override {
    return IOStatus::NotSupported();
  }

 private:
  // Runs call(folder, name), a system call that returns a negative number if it fails.
  template <class SystemCall>
  IOStatus At(const std::string& path, SystemCall call) const {
    if (!anchors_.empty() && forks_ != ForkCount()) return InheritedFailure(path);
    const Location location = Locate(anchors_, path);
    if (call(location.folder, location.name.c_str()) >= 0) return IOStatus::OK();
    const int cause = errno;
    if (cause == ENOENT && WasRemoved(location.folder)) return RemovedFailure(path);
    return PosixFailure(path, cause);
  }

  template <class File>
  IOStatus Open(const std::string& path, int flags, std::unique_ptr<File> (*make)(OpenFile),
                std::unique_ptr<File>* file) const {
    return At(path, [&](int base, const char* name) {
      const int opened = TEMP_FAILURE_RETRY(openat(base, name, flags | O_CLOEXEC, kFileMode));
      if (opened >= 0) *file = make({Descriptor(opened), path});
      return opened;
    });
  }

  // What lies below a file is missing too.
  IOStatus Describe(const std::string& path, int flags, struct stat& about) const {
    return At(path, [&](int base, const char* name) {
      const int result = fstatat(base, name, &about, flags);
      if (result < 0 && errno == ENOTDIR) errno = ENOENT;
      return result;
    });
  }

  const std::vector<Anchor> anchors_;
  const uint64_t forks_ = ForkCount();
};

}  // namespace

Location Locate(const std::vector<Anchor>& anchors, const std::string& path) {
  if (anchors.empty()) return {AT_FDCWD, path};
  const Anchor* best = nullptr;
  for (const Anchor& anchor : anchors) {
    const size_t size = anchor.label.size();
    const bool below = path.starts_with(anchor.label) && (path.size() == size || path[size] == '/');
    if (below && (best == nullptr || size > best->label.size())) best = &anchor;
  }
  if (best == nullptr) return {-1, "."};
  const size_t start = path.find_first_not_of('/', best->label.size());
  return {best->folder->get(), start == std::string::npos ? "." : path.substr(start)};
}

std::shared_ptr<rocksdb::FileSystem> MakePosixSystem(std::vector<Anchor> anchors) {
  return std::make_shared<PosixSystem>(std::move(anchors));
}

}  // namespace rockhop
