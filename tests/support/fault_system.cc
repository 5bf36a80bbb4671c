#include "tests/support/fault_system.h"

#include <rocksdb/file_system.h>

namespace rockhop::test {

using rocksdb::FileOptions;
using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;
using rocksdb::Slice;

struct FaultSystem::State {
  explicit State(const std::string& root) : disk(root) {}

  // Does `real`, unless the call is to fail, and then `track` if that succeeded.
  template <class Real, class Track = void (*)()>
  IOStatus Run(
      Call call, const std::string& path, Real real, Track track = [] {}) {
    std::unique_lock lock(mutex);
    if (const auto look = observe) {
      lock.unlock();
      look(call, path);
      lock.lock();
    }
    const Fault fault = dead ? Fault::kIoError : decide ? decide(call, path, disk) : Fault::kNone;
    if (fault == Fault::kNoSpace) return IOStatus::NoSpace("injected", path);
    if (fault == Fault::kIoError) return IOStatus::IOError("injected", path);
    IOStatus status = real();
    if (status.ok()) track();
    return status;
  }

  std::mutex mutex;
  Disk disk;
  std::function<Fault(Call, const std::string&, const Disk&)> decide;
  std::function<void(Call, const std::string&)> observe;
  bool dead = false;
};

namespace {

// What every wrapped file knows.
struct Handle {
  std::shared_ptr<FaultSystem::State> state;
  std::string path;
  Disk::File file;

  IOStatus Sync() const {
    return state->Run(Call::kSync, path, IOStatus::OK, [&] { Disk::Sync(file); });
  }
};

class Writable final : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  Writable(std::unique_ptr<FSWritableFile> real, Handle handle)
      : FSWritableFileOwnerWrapper(std::move(real)), handle_(std::move(handle)) {}

  // In two calls, so that a failure can leave half of it.
  IOStatus Append(const Slice& data, const IOOptions& options, IODebugContext* debug) override {
    const std::string_view all = data.ToStringView();
    const size_t half = handle_.path.ends_with(".wal") ? all.size() / 2 : 0;
    for (const std::string_view part : {all.substr(0, half), all.substr(half)}) {
      if (part.empty()) continue;
      IOStatus status = handle_.state->Run(
          Call::kWrite, handle_.path, [&] { return target()->Append(part, options, debug); },
          [&] { Disk::Append(handle_.file, part); });
      if (!status.ok()) return status;
    }
    return IOStatus::OK();
  }
  IOStatus Append(const Slice& data, const IOOptions& options,
                  const rocksdb::DataVerificationInfo& /*info*/, IODebugContext* debug) override {
    return Append(data, options, debug);
  }
  IOStatus Truncate(uint64_t size, const IOOptions& options, IODebugContext* debug) override {
    return handle_.state->Run(
        Call::kWrite, handle_.path, [&] { return target()->Truncate(size, options, debug); },
        [&] { Disk::Truncate(handle_.file, size); });
  }
  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return handle_.Sync();
  }
  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return handle_.Sync();
  }

 private:
  Handle handle_;
};

class Readable final : public rocksdb::FSRandomAccessFileOwnerWrapper {
 public:
  Readable(std::unique_ptr<FSRandomAccessFile> real, Handle handle)
      : FSRandomAccessFileOwnerWrapper(std::move(real)), handle_(std::move(handle)) {}

  IOStatus Read(uint64_t offset, size_t count, const IOOptions& options, Slice* result,
                char* scratch, IODebugContext* debug) const override {
    return handle_.state->Run(Call::kRead, handle_.path, [&] {
      return target()->Read(offset, count, options, result, scratch, debug);
    });
  }
  IOStatus MultiRead(rocksdb::FSReadRequest* requests, size_t count, const IOOptions& options,
                     IODebugContext* debug) override {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the base class goes through Read.
    return FSRandomAccessFile::MultiRead(requests, count, options, debug);
  }

 private:
  Handle handle_;
};

class Scratch final : public rocksdb::FSRandomRWFileOwnerWrapper {
 public:
  Scratch(std::unique_ptr<FSRandomRWFile> real, Handle handle)
      : FSRandomRWFileOwnerWrapper(std::move(real)), handle_(std::move(handle)) {}

  IOStatus Write(uint64_t offset, const Slice& data, const IOOptions& options,
                 IODebugContext* debug) override {
    return handle_.state->Run(Call::kWrite, handle_.path, [&] {
      return FSRandomRWFileOwnerWrapper::Write(offset, data, options, debug);
    });
  }
  IOStatus Read(uint64_t offset, size_t count, const IOOptions& options, Slice* result,
                char* scratch, IODebugContext* debug) const override {
    return handle_.state->Run(Call::kRead, handle_.path, [&] {
      return FSRandomRWFileOwnerWrapper::Read(offset, count, options, result, scratch, debug);
    });
  }

 private:
  Handle handle_;
};

class Folder final : public rocksdb::FSDirectoryWrapper {
 public:
  Folder(std::unique_ptr<FSDirectory> real, Handle handle)
      : FSDirectoryWrapper(std::move(real)), handle_(std::move(handle)) {}

  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return handle_.Sync();
  }
  IOStatus FsyncWithDirOptions(const IOOptions& /*options*/, IODebugContext* /*debug*/,
                               const rocksdb::DirFsyncOptions& /*why*/) override {
    return handle_.Sync();
  }

 private:
  Handle handle_;
};

class System final : public rocksdb::FileSystemWrapper {
 public:
  System(const Files::System& real, std::shared_ptr<FaultSystem::State> state)
      : FileSystemWrapper(real), state_(std::move(state)), disk_(state_->disk) {}

  const char* Name() const override { return "FaultSystem"; }

  IOStatus NewWritableFile(const std::string& path, const FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    return Wrap<Writable>(path, file, [&] {
      IOStatus status = target()->NewWritableFile(path, options, file, debug);
      if (status.ok()) Disk::Truncate(disk_.Open(path, false), 0);
      return status;
    });
  }
  IOStatus ReopenWritableFile(const std::string& path, const FileOptions& options,
                              std::unique_ptr<rocksdb::FSWritableFile>* file,
                              IODebugContext* debug) override {
    return Wrap<Writable>(path, file,
                          [&] { return target()->ReopenWritableFile(path, options, file, debug); });
  }
  IOStatus NewRandomAccessFile(const std::string& path, const FileOptions& options,
                               std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                               IODebugContext* debug) override {
    return Wrap<Readable>(
        path, file, [&] { return target()->NewRandomAccessFile(path, options, file, debug); });
  }
  IOStatus NewRandomRWFile(const std::string& path, const FileOptions& options,
                           std::unique_ptr<rocksdb::FSRandomRWFile>* file,
                           IODebugContext* debug) override {
    return Wrap<Scratch>(path, file,
                         [&] { return target()->NewRandomRWFile(path, options, file, debug); });
  }
  IOStatus NewDirectory(const std::string& path, const IOOptions& options,
                        std::unique_ptr<rocksdb::FSDirectory>* folder,
                        IODebugContext* debug) override {
    return Wrap<Folder>(path, folder,
                        [&] { return target()->NewDirectory(path, options, folder, debug); });
  }
  IOStatus NewSequentialFile(const std::string& path, const FileOptions& options,
                             std::unique_ptr<rocksdb::FSSequentialFile>* file,
                             IODebugContext* debug) override {
    return state_->Run(Call::kOpen, path,
                       [&] { return target()->NewSequentialFile(path, options, file, debug); });
  }
  IOStatus GetChildren(const std::string& path, const IOOptions& options,
                       std::vector<std::string>* names, IODebugContext* debug) override {
    return state_->Run(Call::kRead, path,
                       [&] { return target()->GetChildren(path, options, names, debug); });
  }

  IOStatus CreateDir(const std::string& path, const IOOptions& options,
                     IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, path, [&] { return target()->CreateDir(path, options, debug); },
        [&] { disk_.Open(path, true); });
  }
  IOStatus CreateDirIfMissing(const std::string& path, const IOOptions& options,
                              IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, path, [&] { return target()->CreateDirIfMissing(path, options, debug); },
        [&] { disk_.Open(path, true); });
  }
  IOStatus DeleteFile(const std::string& path, const IOOptions& options,
                      IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, path, [&] { return target()->DeleteFile(path, options, debug); },
        [&] { disk_.Remove(path); });
  }
  IOStatus DeleteDir(const std::string& path, const IOOptions& options,
                     IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, path, [&] { return target()->DeleteDir(path, options, debug); },
        [&] { disk_.Remove(path); });
  }
  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, to, [&] { return target()->RenameFile(from, to, options, debug); },
        [&] {
          if (options.property_bag.contains(kExchangeProperty)) {
            disk_.Exchange(from, to);
          } else {
            disk_.Link(from, to, false);
          }
        });
  }
  IOStatus LinkFile(const std::string& from, const std::string& to, const IOOptions& options,
                    IODebugContext* debug) override {
    return state_->Run(
        Call::kChange, to, [&] { return target()->LinkFile(from, to, options, debug); },
        [&] { disk_.Link(from, to, true); });
  }

 private:
  template <class Wrapper, class File, class Open>
  IOStatus Wrap(const std::string& path, std::unique_ptr<File>* file, Open open) {
    return state_->Run(Call::kOpen, path, open, [&] {
      *file = std::make_unique<Wrapper>(
          std::move(*file),
          Handle{state_, path, disk_.Open(path, std::is_same_v<Wrapper, Folder>)});
    });
  }

  std::shared_ptr<FaultSystem::State> state_;
  Disk& disk_;
};

}  // namespace

FaultSystem::FaultSystem(const std::string& root) : state_(std::make_shared<State>(root)) {}

Files FaultSystem::files() const {
  return Files([state = state_](const Files::System& real) {
    return std::make_shared<System>(real, state);
  });
}

void FaultSystem::Intercept(std::function<Fault(Call, const std::string&, const Disk&)> decide) {
  const std::lock_guard lock(state_->mutex);
  state_->decide = std::move(decide);
}

void FaultSystem::Observe(std::function<void(Call, const std::string&)> observe) {
  const std::lock_guard lock(state_->mutex);
  state_->observe = std::move(observe);
}

void FaultSystem::SetDead(bool dead) {
  const std::lock_guard lock(state_->mutex);
  state_->dead = dead;
}

}  // namespace rockhop::test
