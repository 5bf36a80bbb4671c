#include "engine/base/io/files.h"

#include <rocksdb/file_system.h>

#include <algorithm>
#include <ctime>
#include <random>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"

namespace rockhop {
namespace {

// Made once, because making them uses statics of RocksDB's that are gone while the process exits.
const rocksdb::FileOptions& DefaultFileOptions() {
  static const auto* const options = new rocksdb::FileOptions;
  return *options;
}

const rocksdb::IOOptions& Io() {
  static const auto* const options = new rocksdb::IOOptions;
  return *options;
}

}  // namespace

void CheckIo(const rocksdb::Status& status, std::string_view subject) {
  if (status.ok()) return;
  const Code code = status.IsCorruption() ? Code::kCorruption : Code::kIoError;
  const std::string_view why = status.getState() != nullptr ? status.getState() : "";
  if (why.starts_with(subject)) Fail(code, "{}", why);
  Fail(code, "{}: {}", subject, status.ToString());
}

Files::Files(Wrap wrap, std::vector<Anchor> anchors) {
  System system = MakePosixSystem(anchors);
  if (wrap) system = wrap(system);
  parts_ = std::make_shared<Parts>(Parts{std::move(wrap), std::move(anchors), std::move(system)});
}

bool Files::Exists(const std::string& path) const {
  const rocksdb::IOStatus status = system()->FileExists(path, Io(), nullptr);
  if (status.IsNotFound()) return false;
  CheckIo(status, path);
  return true;
}

bool Files::IsFolder(const std::string& path) const {
  bool folder = false;
  CheckIo(system()->IsDirectory(path, Io(), &folder, nullptr), path);
  return folder;
}

uint64_t Files::SecondsSinceWrite(const std::string& path) const {
  uint64_t written = 0;
  CheckIo(system()->GetFileModificationTime(path, Io(), &written, nullptr), path);
  return std::max<uint64_t>(std::time(nullptr), written) - written;
}

uint64_t Files::Size(const std::string& path) const {
  uint64_t size = 0;
  CheckIo(system()->GetFileSize(path, Io(), &size, nullptr), path);
  return size;
}

uint64_t Files::TreeSize(const std::string& path) const {
  try {
    if (!IsFolder(path)) return Size(path);
    uint64_t size = 0;
    for (const std::string& name : List(path)) size += TreeSize(fmt::format("{}/{}", path, name));
    return size;
  } catch (const Error&) {
    if (Exists(path)) throw;
    return 0;
  }
}

std::vector<std::string> Files::List(const std::string& folder) const {
  std::vector<std::string> names;
  CheckIo(system()->GetChildren(folder, Io(), &names, nullptr), folder);
  std::sort(names.begin(), names.end());
  return names;
}

std::string Files::ReadAll(const std::string& path) const {
  const ReadFile file(*this, path);
  std::string bytes;
  file.Read(0, Size(path), bytes);
  return bytes;
}

void Files::WriteSynced(const std::string& path, std::string_view bytes) const {
  AppendFile file(*this, path);
  file.Append(bytes);
  file.Sync();
}

void Files::MakeFolder(const std::string& path) const {
  CheckIo(system()->CreateDirIfMissing(path, Io(), nullptr), path);
}

void Files::Rename(const std::string& from, const std::string& to) const {
  CheckIo(system()->RenameFile(from, to, Io(), nullptr), from);
}

void Files::Exchange(const std::string& one, const std::string& other) const {
  rocksdb::IOOptions exchange;
  exchange.property_bag[kExchangeProperty] = "1";
  CheckIo(system()->RenameFile(one, other, exchange, nullptr), one);
}

bool Files::Link(const std::string& from, const std::string& to) const {
  const rocksdb::IOStatus linked = system()->LinkFile(from, to, Io(), nullptr);
  if (linked.IsNotSupported()) return false;
  CheckIo(linked, to);
  return true;
}

void Files::Copy(const std::string& from, const std::string& to) const {
  const ReadFile in(*this, from);
  AppendFile out(*this, to);
  std::string block;
  for (in.Read(0, kMiB, block); !block.empty(); in.Read(out.size(), kMiB, block)) {
    out.Append(block);
  }
  out.Sync();
}

void Files::RemoveEmptyFolder(const std::string& path) const {
  CheckIo(system()->DeleteDir(path, Io(), nullptr), path);
}

void Files::Remove(const std::string& path) const {
  CheckIo(system()->DeleteFile(path, Io(), nullptr), path);
}

void Files::RemoveTree(const std::string& path) const {
  bool folder = false;
  const rocksdb::IOStatus found = system()->IsDirectory(path, Io(), &folder, nullptr);
  if (found.IsPathNotFound()) return;
  CheckIo(found, path);
  if (!folder) {
    const rocksdb::IOStatus removed = system()->DeleteFile(path, Io(), nullptr);
    if (!removed.IsPathNotFound()) CheckIo(removed, path);
    return;
  }
  for (const std::string& name : List(path)) RemoveTree(fmt::format("{}/{}", path, name));
  RemoveEmptyFolder(path);
}

void Files::SyncFolder(const std::string& path) const {
  std::unique_ptr<rocksdb::FSDirectory> folder;
  CheckIo(system()->NewDirectory(path, Io(), &folder, nullptr), path);
  CheckIo(folder->Fsync(Io(), nullptr), path);
  CheckIo(folder->Close(Io(), nullptr), path);
}

ReadFile::ReadFile(const Files& files, std::string path) : path_(std::move(path)) {
  CheckIo(files.system()->NewRandomAccessFile(path_, DefaultFileOptions(), &file_, nullptr), path_);
}

ReadFile::~ReadFile() = default;

void ReadFile::Read(uint64_t offset, size_t count, std::string& out) const {
  out.resize(count);
  rocksdb::Slice read;
  CheckIo(file_->Read(offset, out.size(), Io(), &read, out.data(), nullptr), path_);
  out.resize(read.size());
}

AppendFile::AppendFile(const Files& files, std::string path, uint64_t keep)
    : path_(std::move(path)), size_(keep) {
  if (keep == 0) {
    CheckIo(files.system()->NewWritableFile(path_, DefaultFileOptions(), &file_, nullptr), path_);
    return;
  }
  CheckIo(files.system()->ReopenWritableFile(path_, DefaultFileOptions(), &file_, nullptr), path_);
  CheckIo(file_->Truncate(keep, Io(), nullptr), path_);
}

// Nothing is buffered, so closing has nothing to lose.
AppendFile::~AppendFile() { file_->Close(Io(), nullptr).PermitUncheckedError(); }

void AppendFile::Append(std::string_view bytes) {
  CheckIo(file_->Append(bytes, Io(), nullptr), path_);
  size_ += bytes.size();
}

void AppendFile::Sync() { CheckIo(file_->Sync(Io(), nullptr), path_); }

ScratchFile::ScratchFile(const Files& files, const std::string& folder)
    : subject_(fmt::format("scratch file in {} (see --temp-dir)", folder)) {
  std::random_device random;
  const std::string path = fmt::format("{}/{}{:08x}{:08x}", folder, kPrefix, random(), random());
  { const AppendFile created(files, path); }
  const rocksdb::IOStatus opened =
      files.system()->NewRandomRWFile(path, DefaultFileOptions(), &file_, nullptr);
  files.Remove(path);
  CheckIo(opened, subject_);
}

ScratchFile::~ScratchFile() = default;

void ScratchFile::Write(uint64_t offset, const void* bytes, size_t count) {
  CheckIo(file_->Write(offset, {static_cast<const char*>(bytes), count}, Io(), nullptr), subject_);
}

void ScratchFile::Read(uint64_t offset, void* bytes, size_t count) const {
  rocksdb::Slice read;
  CheckIo(file_->Read(offset, count, Io(), &read, static_cast<char*>(bytes), nullptr), subject_);
  if (read.size() != count) Fail(Code::kIoError, "{}: a read came back short", subject_);
}

}  // namespace rockhop
