#include "engine/base/files.h"

#include <rocksdb/file_system.h>

#include <algorithm>
#include <random>

#include "engine/base/error.h"

namespace rockhop {
namespace {

const rocksdb::IOOptions& Io() {
  static const auto* const options = new rocksdb::IOOptions;
  return *options;
}

rocksdb::FileOptions Plain() {
  rocksdb::FileOptions options;
  options.use_mmap_writes = false;
  options.allow_fallocate = false;
  return options;
}

}  // namespace

void CheckIo(const rocksdb::Status& status, std::string_view subject) {
  if (status.ok()) return;
  Fail(status.IsCorruption() ? Code::kCorruption : Code::kIoError, "{}: {}", subject,
       status.ToString());
}

Files::Files() : system_(rocksdb::FileSystem::Default()) {}

bool Files::Exists(const std::string& path) const {
  const rocksdb::IOStatus status = system_->FileExists(path, Io(), nullptr);
  if (status.IsNotFound()) return false;
  CheckIo(status, path);
  return true;
}

bool Files::IsFolder(const std::string& path) const {
  bool folder = false;
  CheckIo(system_->IsDirectory(path, Io(), &folder, nullptr), path);
  return folder;
}

uint64_t Files::Size(const std::string& path) const {
  uint64_t size = 0;
  CheckIo(system_->GetFileSize(path, Io(), &size, nullptr), path);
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
  CheckIo(system_->GetChildren(folder, Io(), &names, nullptr), folder);
  std::sort(names.begin(), names.end());
  return names;
}

std::string Files::ReadAll(const std::string& path) const {
  const ReadFile file(*this, path);
  std::string bytes;
  file.Read(0, file.size(), bytes);
  return bytes;
}

void Files::WriteSynced(const std::string& path, std::string_view bytes) const {
  AppendFile file(*this, path);
  file.Append(bytes);
  file.Sync();
}

void Files::MakeFolder(const std::string& path) const {
  CheckIo(system_->CreateDirIfMissing(path, Io(), nullptr), path);
}

void Files::Rename(const std::string& from, const std::string& to) const {
  CheckIo(system_->RenameFile(from, to, Io(), nullptr), from);
}

void Files::Remove(const std::string& path) const {
  CheckIo(system_->DeleteFile(path, Io(), nullptr), path);
}

void Files::RemoveTree(const std::string& path) const {
  if (!Exists(path)) return;
  if (!IsFolder(path)) return Remove(path);
  for (const std::string& name : List(path)) RemoveTree(fmt::format("{}/{}", path, name));
  CheckIo(system_->DeleteDir(path, Io(), nullptr), path);
}

void Files::SyncFolder(const std::string& path) const {
  std::unique_ptr<rocksdb::FSDirectory> folder;
  CheckIo(system_->NewDirectory(path, Io(), &folder, nullptr), path);
  CheckIo(folder->Fsync(Io(), nullptr), path);
  CheckIo(folder->Close(Io(), nullptr), path);
}

ReadFile::ReadFile(const Files& files, std::string path)
    : path_(std::move(path)), size_(files.Size(path_)) {
  CheckIo(files.system()->NewRandomAccessFile(path_, Plain(), &file_, nullptr), path_);
}

ReadFile::~ReadFile() = default;

void ReadFile::Read(uint64_t offset, size_t count, std::string& out) const {
  out.resize(std::min<uint64_t>(count, size_ - std::min(offset, size_)));
  rocksdb::Slice read;
  CheckIo(file_->Read(offset, out.size(), Io(), &read, out.data(), nullptr), path_);
  if (read.size() != out.size()) Fail(Code::kIoError, "{}: the file shrank while in use", path_);
}

AppendFile::AppendFile(const Files& files, std::string path, uint64_t keep)
    : path_(std::move(path)), size_(keep) {
  if (keep == 0) {
    CheckIo(files.system()->NewWritableFile(path_, Plain(), &file_, nullptr), path_);
    return;
  }
  CheckIo(files.system()->ReopenWritableFile(path_, Plain(), &file_, nullptr), path_);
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
  const rocksdb::IOStatus opened = files.system()->NewRandomRWFile(path, Plain(), &file_, nullptr);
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
