#include "engine/storage/rocks/guarded_system.h"

#include <rocksdb/file_system.h>

#include <filesystem>

#include "engine/base/error.h"
#include "engine/base/io/folder_marks.h"
#include "engine/base/mutex.h"
#include "engine/base/text.h"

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
    const MutexLock lock(mutex_);
    if (failure_.ok()) failure_ = status;
    return status;
  }
  IOStatus failure() const {
    const MutexLock lock(mutex_);
    return failure_;
  }

 private:
  mutable Mutex mutex_;
  IOStatus failure_ ROCKHOP_GUARDED_BY(mutex_);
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

class GuardedSystem final : public rocksdb::FileSystemWrapper {
 public:
  GuardedSystem(const HeldFolder& store, std::string staging, RecordedReads& reads)
      : FileSystemWrapper(store.files().system()),
        files_(store.files()),
        marks_(store),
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

  // RocksDB's own logs are empty, and a writer removes them under a reader that has listed them.
  IOStatus GetChildren(const std::string& folder, const IOOptions& options,
                       std::vector<std::string>* names, IODebugContext* debug) override {
    IOStatus status = target()->GetChildren(folder, options, names, debug);
    std::erase_if(*names, [](const std::string& name) { return name.ends_with(".log"); });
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
    if (IsManifest(file)) {
      const Result<std::string> current =
          Guard([&] { return files_.ReadAll(file.parent_path() / "CURRENT"); });
      if (!current.ok() || *current == name + "\n") return IOStatus::IOError(path, "may be in use");
    }
    const std::optional<uint64_t> number = StoreFileNumber(name);
    // The name of a file that does not exist may be given to a new one.
    if (number && !path.starts_with(staging_) && IsHeld(*number) &&
        target()->FileExists(path, options, debug).ok()) {
      const MutexLock lock(mutex_);
      put_off_[path] = *number;
      return IOStatus::OK();
    }
    return target()->DeleteFile(path, options, debug);
  }

  void DeleteReleased() {
    const MutexLock lock(mutex_);
    std::erase_if(put_off_, [&](const auto& file) {
      if (IsHeld(file.second)) return false;
      static_cast<void>(Guard([&] { files_.Remove(file.first); }));
      return true;
    });
  }

 private:
  bool IsHeld(uint64_t number) const {
    const Result<bool> held = Guard([&] { return marks_.HeldByAnother(number); });
    return !held.ok() || *held;
  }

  Files files_;
  FolderMarks marks_;
  std::string staging_;
  RecordedReads& reads_;
  Latch latch_;
  Mutex mutex_;
  std::map<std::string, uint64_t> put_off_ ROCKHOP_GUARDED_BY(mutex_);  // With their numbers.
};

}  // namespace

std::optional<uint64_t> StoreFileNumber(std::string_view name) {
  constexpr std::string_view kManifest = "MANIFEST-";
  constexpr std::string_view kTable = ".sst";
  if (name.starts_with(kManifest)) {
    name.remove_prefix(kManifest.size());
  } else if (name.ends_with(kTable)) {
    name.remove_suffix(kTable.size());
  } else {
    return std::nullopt;
  }
  return ParseUnsigned(name);
}

GuardedFiles GuardFileSystem(const HeldFolder& store, const std::string& staging,
                             RecordedReads& reads) {
  const auto system = std::make_shared<GuardedSystem>(store, staging, reads);
  return {system, [system] { system->DeleteReleased(); }};
}

}  // namespace rockhop
