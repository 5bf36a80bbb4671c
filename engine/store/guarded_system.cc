#include "engine/store/guarded_system.h"

#include <rocksdb/file_system.h>

#include <filesystem>
#include <mutex>

#include "engine/base/error.h"

namespace rockhop {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

// The first failure after which the store may neither switch manifests nor delete files.
class Latch {
 public:
  IOStatus Pass(IOStatus status) {
    if (status.ok()) return status;
    const std::lock_guard lock(mutex_);
    if (failure_.ok()) failure_ = status;
    return status;
  }
  IOStatus failure() const {
    const std::lock_guard lock(mutex_);
    return failure_;
  }

 private:
  mutable std::mutex mutex_;
  IOStatus failure_;
};

class StagedFile final : public rocksdb::FSRandomAccessFileOwnerWrapper {
 public:
  StagedFile(std::unique_ptr<FSRandomAccessFile> file, std::string path, Rehearsal& rehearsal)
      : FSRandomAccessFileOwnerWrapper(std::move(file)),
        path_(std::move(path)),
        rehearsal_(rehearsal) {}

  IOStatus Read(uint64_t offset, size_t count, const IOOptions& options, rocksdb::Slice* result,
                char* scratch, IODebugContext* debug) const override {
    if (const auto kept = rehearsal_.blocks.find({path_, offset, count});
        kept != rehearsal_.blocks.end()) {
      *result = {scratch, kept->second.copy(scratch, count)};
      return IOStatus::OK();
    }
    IOStatus status = target()->Read(offset, count, options, result, scratch, debug);
    if (status.ok() && rehearsal_.recording)
      rehearsal_.blocks[{path_, offset, count}] = result->ToString();
    return status;
  }

 private:
  std::string path_;
  Rehearsal& rehearsal_;
};

class Folder final : public rocksdb::FSDirectoryWrapper {
 public:
  Folder(std::unique_ptr<FSDirectory> folder, Latch& latch)
      : FSDirectoryWrapper(std::move(folder)), latch_(latch) {}

  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return latch_.Pass(FSDirectoryWrapper::Fsync(options, debug));
  }
  IOStatus FsyncWithDirOptions(const IOOptions& options, IODebugContext* debug,
                               const rocksdb::DirFsyncOptions& why) override {
    return latch_.Pass(FSDirectoryWrapper::FsyncWithDirOptions(options, debug, why));
  }

 private:
  Latch& latch_;
};

class GuardedSystem final : public rocksdb::FileSystemWrapper {
 public:
  GuardedSystem(const Files& files, std::string staging, Rehearsal& rehearsal)
      : FileSystemWrapper(files.system()),
        files_(files),
        staging_(std::move(staging)),
        rehearsal_(rehearsal) {}

  const char* Name() const override { return "GuardedSystem"; }

  IOStatus NewRandomAccessFile(const std::string& path, const rocksdb::FileOptions& options,
                               std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                               IODebugContext* debug) override {
    IOStatus status = target()->NewRandomAccessFile(path, options, file, debug);
    if (status.ok() && path.starts_with(staging_))
      *file = std::make_unique<StagedFile>(std::move(*file), path, rehearsal_);
    return status;
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& options,
                        std::unique_ptr<rocksdb::FSDirectory>* folder,
                        IODebugContext* debug) override {
    IOStatus status = target()->NewDirectory(path, options, folder, debug);
    if (status.ok()) *folder = std::make_unique<Folder>(std::move(*folder), latch_);
    return status;
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    if (!to.ends_with("/CURRENT")) return target()->RenameFile(from, to, options, debug);
    const Status synced =
        Guard([&] { files_.SyncFolder(std::filesystem::path(to).parent_path()); });
    if (!synced.ok()) return IOStatus::IOError(synced.message());
    const IOStatus failure = latch_.failure();
    return failure.ok() ? latch_.Pass(target()->RenameFile(from, to, options, debug)) : failure;
  }

  IOStatus DeleteFile(const std::string& path, const IOOptions& options,
                      IODebugContext* debug) override {
    if (IOStatus failure = latch_.failure(); !failure.ok()) return failure;
    const std::filesystem::path file(path);
    if (const std::string name = file.filename(); name.starts_with("MANIFEST-")) {
      const Result<std::string> current =
          Guard([&] { return files_.ReadAll(file.parent_path() / "CURRENT"); });
      if (!current.ok() || *current == name + "\n") return IOStatus::IOError(path, "may be in use");
    }
    return target()->DeleteFile(path, options, debug);
  }

 private:
  Files files_;
  std::string staging_;
  Rehearsal& rehearsal_;
  Latch latch_;
};

}  // namespace

std::shared_ptr<rocksdb::FileSystem> GuardFileSystem(const Files& files, const std::string& staging,
                                                     Rehearsal& rehearsal) {
  return std::make_shared<GuardedSystem>(files, staging, rehearsal);
}

}  // namespace rockhop
