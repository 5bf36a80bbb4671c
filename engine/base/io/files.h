// The one seam to the disk. The log, the store and scratch files all go through a
// rocksdb::FileSystem, so a test that wraps it sees, fails or loses every I/O call.

#ifndef ROCKHOP_ENGINE_BASE_IO_FILES_H_
#define ROCKHOP_ENGINE_BASE_IO_FILES_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/io/posix_system.h"

namespace rocksdb {
class FileSystem;
class FSRandomAccessFile;
class FSRandomRWFile;
class FSWritableFile;
class Status;
}  // namespace rocksdb

namespace rockhop {

// Throws a RocksDB failure as an Error that names `subject`.
void CheckIo(const rocksdb::Status& status, std::string_view subject);

// Every call here and in the file classes throws an Error that names the path.
class Files {
 public:
  using System = std::shared_ptr<rocksdb::FileSystem>;
  using Wrap = std::function<System(System)>;

  // The real file system, behind `wrap` if that is given. HeldFolder makes the ones with anchors.
  explicit Files(Wrap wrap = {}, std::vector<Anchor> anchors = {});

  const System& system() const { return parts_->system; }
  const Wrap& wrap() const { return parts_->wrap; }
  const std::vector<Anchor>& anchors() const { return parts_->anchors; }

  bool Exists(const std::string& path) const;
  bool IsFolder(const std::string& path) const;  // A link is none, so no walk follows one.
  uint64_t SecondsSinceWrite(const std::string& path) const;
  uint64_t Size(const std::string& path) const;
  uint64_t TreeSize(const std::string& path) const;  // Skips files that vanish meanwhile.
  std::vector<std::string> List(const std::string& folder) const;  // Names, sorted.
  std::string ReadAll(const std::string& path) const;

  // These are durable only after SyncFolder on the parent.
  void WriteSynced(const std::string& path, std::string_view bytes) const;
  void MakeFolder(const std::string& path) const;
  void Rename(const std::string& from, const std::string& to) const;
  void Exchange(const std::string& one, const std::string& other) const;  // Atomically.
  // Returns false, having done nothing, where the system makes no such hard link.
  bool Link(const std::string& from, const std::string& to) const;
  void Copy(const std::string& from, const std::string& to) const;
  void Remove(const std::string& path) const;
  void RemoveEmptyFolder(const std::string& path) const;
  // Others may remove files from it meanwhile.
  void RemoveTree(const std::string& path) const;
  void SyncFolder(const std::string& path) const;

 private:
  struct Parts {
    Wrap wrap;
    std::vector<Anchor> anchors;
    System system;
  };

  std::shared_ptr<const Parts> parts_;
};

class ReadFile {
 public:
  ReadFile(const Files& files, std::string path);
  ~ReadFile();

  // Replaces `out` with up to `count` bytes: fewer only at the end of the file.
  void Read(uint64_t offset, size_t count, std::string& out) const;

 private:
  std::string path_;
  std::unique_ptr<rocksdb::FSRandomAccessFile> file_;
};

// Unbuffered: appended bytes survive the death of the process.
class AppendFile {
 public:
  // Keeps the first `keep` bytes of the file. With 0 it need not exist.
  AppendFile(const Files& files, std::string path, uint64_t keep = 0);
  ~AppendFile();

  uint64_t size() const { return size_; }
  void Append(std::string_view bytes);
  void Sync();

 private:
  std::string path_;
  uint64_t size_;
  std::unique_ptr<rocksdb::FSWritableFile> file_;
};

// A file without a name, so its space comes back however the process ends.
// Threads may read and write distinct ranges at once.
class ScratchFile {
 public:
  // A kill between creating and unlinking leaves an empty file whose name starts so.
  static constexpr std::string_view kPrefix = "rockhop-scratch-";

  ScratchFile(const Files& files, const std::string& folder);
  ~ScratchFile();

  void Write(uint64_t offset, const void* bytes, size_t count);
  void Read(uint64_t offset, void* bytes, size_t count) const;

 private:
  std::string subject_;
  std::unique_ptr<rocksdb::FSRandomRWFile> file_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_FILES_H_
