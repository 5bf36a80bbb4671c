#include "engine/base/io/posix_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include <cerrno>
#include <system_error>

#include "engine/base/process/process.h"

namespace rockhop {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;
using rocksdb::Slice;

// The system calls that the kinds of file share.
class PosixFile {
 public:
  explicit PosixFile(OpenFile file) : file_(std::move(file)) {}

  int number() const { return file_.descriptor.get(); }
  const std::string& path() const { return file_.path; }

  IOStatus CheckOwned() const {
    return forks_ == ForkCount() ? IOStatus::OK() : InheritedFailure(path());
  }

  // `result` is that of a system call.
  IOStatus Outcome(int64_t result) const {
    return result >= 0 ? IOStatus::OK() : PosixFailure(path(), errno);
  }

  // All zero if it cannot be had.
  struct stat Describe() const {
    struct stat about {};
    fstat(number(), &about);
    return about;
  }

  // Reads fewer bytes only at the end of the file.
  IOStatus Read(uint64_t offset, size_t count, Slice* result, char* scratch) const {
    size_t done = 0;
    while (done < count) {
      const ssize_t got = pread(number(), scratch + done, count - done, offset + done);
      if (got == 0) break;
      if (got < 0 && errno != EINTR) return Outcome(got);
      if (got > 0) done += got;
    }
    *result = Slice(scratch, done);
    return IOStatus::OK();
  }

  IOStatus Write(uint64_t offset, Slice bytes) const {
    if (IOStatus owned = CheckOwned(); !owned.ok()) return owned;
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t put = pwrite(number(), bytes.data() + done, bytes.size() - done, offset + done);
      if (put < 0 && errno != EINTR) return Outcome(put);
      if (put > 0) done += put;
    }
    return IOStatus::OK();
  }

  IOStatus Close() {
    return file_.descriptor.valid() ? Outcome(close(file_.descriptor.Release())) : IOStatus::OK();
  }

 private:
  OpenFile file_;
  uint64_t forks_ = ForkCount();
};

class SequentialFile final : public rocksdb::FSSequentialFile {
 public:
  explicit SequentialFile(OpenFile file) : file_(std::move(file)) {}

  IOStatus Read(size_t count, const IOOptions& /*options*/, Slice* result, char* scratch,
                IODebugContext* /*debug*/) override {
    IOStatus status = file_.Read(offset_, count, result, scratch);
    if (status.ok()) offset_ += result->size();
    return status;
  }
  IOStatus Skip(uint64_t count) override {
    offset_ += count;
    return IOStatus::OK();
  }

 private:
  PosixFile file_;
  uint64_t offset_ = 0;
};

class RandomAccessFile final : public rocksdb::FSRandomAccessFile {
 public:
  explicit RandomAccessFile(OpenFile file) : file_(std::move(file)) {}

  // A read with a timeout never waits for the device. It starts the transfer, and times out.
  IOStatus Read(uint64_t offset, size_t count, const IOOptions& options, Slice* result,
                char* scratch, IODebugContext* /*debug*/) const override {
    if (options.timeout.count() > 0) {
      const iovec into{scratch, count};
      const ssize_t got = preadv2(file_.number(), &into, 1, offset, RWF_NOWAIT);
      *result = Slice(scratch, std::max<ssize_t>(got, 0));
      if (result->size() == count) return IOStatus::OK();
      if (got >= 0 || errno == EAGAIN) {
        posix_fadvise(file_.number(), offset, count, POSIX_FADV_WILLNEED);
        return IOStatus::TimedOut();
      }
    }
    return file_.Read(offset, count, result, scratch);
  }
  // These two are advice, whose failure costs only time.
  IOStatus Prefetch(uint64_t offset, size_t count, const IOOptions& /*options*/,
                    IODebugContext* /*debug*/) override {
    posix_fadvise(file_.number(), offset, count, POSIX_FADV_WILLNEED);
    return IOStatus::OK();
  }
  void Hint(AccessPattern pattern) override {
    posix_fadvise(file_.number(), 0, 0, pattern == kRandom ? POSIX_FADV_RANDOM : POSIX_FADV_NORMAL);
  }

 private:
  PosixFile file_;
};

class WritableFile final : public rocksdb::FSWritableFile {
 public:
  explicit WritableFile(OpenFile file) : file_(std::move(file)) {
    const struct stat about = file_.Describe();
    size_ = about.st_size;
    counts_links_ = about.st_nlink > 0;
  }

  using FSWritableFile::Append;
  IOStatus Append(const Slice& bytes, const IOOptions& /*options*/,
                  IODebugContext* /*debug*/) override {
    IOStatus status = file_.Write(size_, bytes);
    if (!status.ok()) return status;
    StartWriteback(size_, size_ + bytes.size());
    size_ += bytes.size();
    return status;
  }
  IOStatus Truncate(uint64_t size, const IOOptions& /*options*/,
                    IODebugContext* /*debug*/) override {
    if (IOStatus owned = file_.CheckOwned(); !owned.ok()) return owned;
    size_ = size;
    return file_.Outcome(ftruncate(file_.number(), size));
  }
  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    if (IOStatus synced = file_.Outcome(fdatasync(file_.number())); !synced.ok()) return synced;
    const bool removed = counts_links_ && file_.Describe().st_nlink == 0;
    return removed ? RemovedFailure(file_.path()) : IOStatus::OK();
  }
  IOStatus Flush(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return IOStatus::OK();
  }
  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return file_.Close();
  }
  uint64_t GetFileSize(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return size_;
  }

 private:
  // One large sync would hold up the log's. This is advice: the next sync reports any failure.
  void StartWriteback(uint64_t size_before, uint64_t size) {
    constexpr uint64_t kPieceBytes = 1 << 20;
    const uint64_t begin = size_before / kPieceBytes * kPieceBytes;
    const uint64_t end = size / kPieceBytes * kPieceBytes;
    if (begin < end) sync_file_range(file_.number(), begin, end - begin, SYNC_FILE_RANGE_WRITE);
  }

  PosixFile file_;
  uint64_t size_ = 0;
  bool counts_links_ = false;  // Some network file systems do not.
};

class ReadWriteFile final : public rocksdb::FSRandomRWFile {
 public:
  explicit ReadWriteFile(OpenFile file) : file_(std::move(file)) {}

  IOStatus Write(uint64_t offset, const Slice& bytes, const IOOptions& /*options*/,
                 IODebugContext* /*debug*/) override {
    return file_.Write(offset, bytes);
  }
  IOStatus Read(uint64_t offset, size_t count, const IOOptions& /*options*/, Slice* result,
                char* scratch, IODebugContext* /*debug*/) const override {
    if (IOStatus owned = file_.CheckOwned(); !owned.ok()) return owned;
    return file_.Read(offset, count, result, scratch);
  }
  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return file_.Outcome(fdatasync(file_.number()));
  }
  IOStatus Flush(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return IOStatus::OK();
  }
  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return file_.Close();
  }

 private:
  PosixFile file_;
};

class Directory final : public rocksdb::FSDirectory {
 public:
  Directory(OpenFile file, int (*sync)(int)) : file_(std::move(file)), sync_(sync) {}

  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return file_.Outcome(sync_(file_.number()));
  }
  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return file_.Close();
  }

 private:
  PosixFile file_;
  int (*sync_)(int);
};

}  // namespace

IOStatus PosixFailure(const std::string& path, int cause) {
  const std::string why = std::generic_category().message(cause);
  if (cause == ENOENT) return IOStatus::PathNotFound(path, why);
  if (cause == ENOSPC) return IOStatus::NoSpace(path, why);
  return IOStatus::IOError(path, why);
}

IOStatus RemovedFailure(const std::string& path) {
  return IOStatus::IOError(path, "removed or replaced while the index was open; open it again");
}

IOStatus InheritedFailure(const std::string& path) {
  return IOStatus::IOError(path, "opened before this process was forked; open the index again");
}

std::unique_ptr<rocksdb::FSSequentialFile> MakeSequentialFile(OpenFile file) {
  return std::make_unique<SequentialFile>(std::move(file));
}

std::unique_ptr<rocksdb::FSRandomAccessFile> MakeRandomAccessFile(OpenFile file) {
  return std::make_unique<RandomAccessFile>(std::move(file));
}

std::unique_ptr<rocksdb::FSWritableFile> MakeWritableFile(OpenFile file) {
  return std::make_unique<WritableFile>(std::move(file));
}

std::unique_ptr<rocksdb::FSRandomRWFile> MakeReadWriteFile(OpenFile file) {
  return std::make_unique<ReadWriteFile>(std::move(file));
}

std::unique_ptr<rocksdb::FSDirectory> MakeDirectory(OpenFile file, int (*sync)(int)) {
  return std::make_unique<Directory>(std::move(file), sync);
}

}  // namespace rockhop
