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
  StagedFile(std::unique_ptr<FSRandomAccessFile> file, std::string path, RecordedReads& reads)
      : FSRandomAccessFileOwnerWrapper(std::move(file)), path_(std::move(path)), reads_(reads) {}

  IOStatus Read(uint64_t offset, size_t count, const IOOptions& options, rocksdb::Slice* result,
                char* scratch, IODebugContext* debug) const override {
    if (const auto kept = reads_.blocks.find({path_, offset, count}); kept != reads_.blocks.end()) {
      *result = {scratch, kept->second.copy(scratch, count)};
      return IOStatus::OK();
    }
    IOStatus status = target()->Read(offset, count, options, result, scratch, debug);
    if (status.ok() && reads_.recording) reads_.blocks[{path_, offset, count}] = result->ToString();
    return status;
  }

 private:
  std::string path_;
  RecordedReads& reads_;
};

class LatchedFolder final : public rocksdb::FSDirectoryWrapper {
 public:
  LatchedFolder(std::unique_ptr<FSDirectory> folder, Latch& latch)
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

// Once it has been synced, and so may be in use, each sync replaces it whole by a rename.
class ManifestFile final : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  ManifestFile(std::unique_ptr<FSWritableFile> file, Files files, std::string path, Latch& latch)
      : FSWritableFileOwnerWrapper(std::move(file)),
        files_(std::move(files)),
        path_(std::move(path)),
        latch_(latch) {}

  IOStatus Append(const rocksdb::Slice& bytes, const IOOptions& options,
                  IODebugContext* debug) override {
    contents_ += bytes.ToStringView();
    return synced_ ? IOStatus::OK() : target()->Append(bytes, options, debug);
  }
  IOStatus Append(const rocksdb::Slice& bytes, const IOOptions& options,
                  const rocksdb::DataVerificationInfo& /*info*/, IODebugContext* debug) override {
    return Append(bytes, options, debug);
  }
  IOStatus Sync(const IOOptions& options, IODebugContext* debug) override {
    if (!std::exchange(synced_, true)) return target()->Sync(options, debug);
    const Status replaced = Guard([&] {
      const std::filesystem::path folder = std::filesystem::path(path_).parent_path();
      files_.WriteSynced(folder / "manifest.next", contents_);
      files_.Rename(folder / "manifest.next", path_);
      files_.SyncFolder(folder);
    });
    return replaced.ok() ? IOStatus::OK() : latch_.Pass(IOStatus::IOError(replaced.message()));
  }
  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return Sync(options, debug);
  }

 private:
  Files files_;
  std::string path_;
  Latch& latch_;
  std::string contents_;
  bool synced_ = false;
};

bool IsManifest(const std::filesystem::path& file) {
  return file.filename().string().starts_with("MANIFEST-");
}

// The files that RocksDB gave up between the making of one lease and that of the next. Each batch
// keeps the later ones alive, since its snapshot may read their files too.
struct ObsoleteFiles {
  explicit ObsoleteFiles(Files where) : files(std::move(where)) {}
  ObsoleteFiles(const ObsoleteFiles&) = delete;
  // RocksDB deletes whatever is left when it next opens the store.
  ~ObsoleteFiles() {
    for (const std::string& path : paths) static_cast<void>(Guard([&] { files.Remove(path); }));
  }

  Files files;
  std::vector<std::string> paths;
  std::shared_ptr<ObsoleteFiles> later;
};

class GuardedSystem final : public rocksdb::FileSystemWrapper {
 public:
  GuardedSystem(const Files& files, std::string staging, RecordedReads& reads)
      : FileSystemWrapper(files.system()),
        files_(files),
        staging_(std::move(staging)),
        reads_(reads) {}

  const char* Name() const override { return "GuardedSystem"; }

  IOStatus NewRandomAccessFile(const std::string& path, const rocksdb::FileOptions& options,
                               std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                               IODebugContext* debug) override {
    IOStatus status = target()->NewRandomAccessFile(path, options, file, debug);
    if (status.ok() && path.starts_with(staging_))
      *file = std::make_unique<StagedFile>(std::move(*file), path, reads_);
    return status;
  }

  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    IOStatus status = target()->NewWritableFile(path, options, file, debug);
    if (status.ok() && IsManifest(path)) {
      *file = std::make_unique<ManifestFile>(std::move(*file), files_, path, latch_);
    }
    return status;
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& options,
                        std::unique_ptr<rocksdb::FSDirectory>* folder,
                        IODebugContext* debug) override {
    IOStatus status = target()->NewDirectory(path, options, folder, debug);
    if (status.ok()) *folder = std::make_unique<LatchedFolder>(std::move(*folder), latch_);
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
    const std::string name = file.filename();
    const bool manifest = IsManifest(file);
    if (manifest) {
      const Result<std::string> current =
          Guard([&] { return files_.ReadAll(file.parent_path() / "CURRENT"); });
      if (!current.ok() || *current == name + "\n") return IOStatus::IOError(path, "may be in use");
    }
    const bool table = name.ends_with(".sst") && !path.starts_with(staging_);
    // The name of a file that does not exist may be given to a new one.
    if ((manifest || table) && target()->FileExists(path, options, debug).ok()) {
      const std::lock_guard lock(mutex_);
      if (const std::shared_ptr<ObsoleteFiles> obsolete = newest_.lock()) {
        obsolete->paths.push_back(path);
        return IOStatus::OK();
      }
    }
    return target()->DeleteFile(path, options, debug);
  }

  FileLease Lease() {
    auto batch = std::make_shared<ObsoleteFiles>(files_);
    const std::lock_guard lock(mutex_);
    if (const std::shared_ptr<ObsoleteFiles> earlier = newest_.lock()) earlier->later = batch;
    newest_ = batch;
    return batch;
  }

 private:
  Files files_;
  std::string staging_;
  RecordedReads& reads_;
  Latch latch_;
  std::mutex mutex_;
  std::weak_ptr<ObsoleteFiles> newest_;
};

}  // namespace

GuardedFiles GuardFileSystem(const Files& files, const std::string& staging, RecordedReads& reads) {
  const auto system = std::make_shared<GuardedSystem>(files, staging, reads);
  return {system, [system] { return system->Lease(); }};
}

}  // namespace rockhop
