#include "engine/db/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <filesystem>
#include <random>
#include <system_error>

#include "engine/base/coding.h"
#include "wal/writer.h"

namespace rockhop {
namespace {

constexpr std::string_view kMagic = "ROCKHOPI";
constexpr const char* kIdentityFile = "ROCKHOP";
constexpr const char* kUnfinishedFile = "ROCKHOP.unfinished";

std::string In(const std::string& folder, std::string_view name) {
  return fmt::format("{}/{}", folder, name);
}

uint64_t ReadIdentity(const Files& files, const std::string& folder) {
  const std::string path = In(folder, kIdentityFile);
  if (!files.Exists(path)) {
    if (files.Exists(In(folder, kUnfinishedFile))) {
      Fail(Code::kNotFound, "{} holds an unfinished load; run the load again", folder);
    }
    Fail(Code::kNotFound, "{} is not a Rockhop index: it has no {} file", folder, kIdentityFile);
  }
  // Every version starts with the magic and the version, and ends with a checksum.
  const std::string bytes = files.ReadAll(path);
  const size_t checked = bytes.size() - std::min(bytes.size(), sizeof(uint64_t));
  if (!bytes.starts_with(kMagic) || checked < kMagic.size() ||
      LoadFixed<uint64_t>(&bytes[checked]) != Hash({bytes.data(), checked})) {
    Fail(Code::kCorruption, "{} is damaged; restore a backup", path);
  }
  Decoder in(std::string_view(bytes).substr(kMagic.size()), "the index's identity");
  if (const auto version = in.Fixed<uint32_t>(); version != kFormatVersion) {
    Fail(Code::kUnsupportedFormat,
         "{} has format version {}, and this release reads version {}; use a newer Rockhop", folder,
         version, kFormatVersion);
  }
  return in.Fixed<uint64_t>();
}

// Returns whether it had to make the folder.
bool EnsureFolder(const Files& files, const std::string& path) {
  if (!files.Exists(path)) {
    files.MakeFolder(path);
    return true;
  }
  if (!files.IsFolder(path))
    Fail(Code::kAlreadyExists, "{} is a file; an index needs a new folder", path);
  return false;
}

}  // namespace

FolderLock::FolderLock(const std::string& path, bool exclusive)
    : descriptor_(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  if (descriptor_ < 0) {
    const int cause = errno;
    if (cause == ENOENT || cause == ENOTDIR) {
      Fail(Code::kNotFound, "there is no index at {}; make one with load or create", path);
    }
    Fail(Code::kIoError, "{}: {}", path, std::generic_category().message(cause));
  }
  if (flock(descriptor_, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0) return;
  const int cause = errno;
  close(descriptor_);
  if (cause != EWOULDBLOCK)
    Fail(Code::kIoError, "cannot lock {}: {}", path, std::generic_category().message(cause));
  Fail(Code::kInUse, "{} is in use: an index takes many readers or one writer at a time", path);
}

FolderLock::~FolderLock() { close(descriptor_); }

IndexFolder::IndexFolder(const Files& files, const std::string& path, bool exclusive)
    : path_(path), lock_(path, exclusive), identity_(ReadIdentity(files, path)) {}

NewIndexFolder::NewIndexFolder(const Files& files, const std::string& path)
    : files_(files), path_(path), created_(EnsureFolder(files, path)), lock_(path, true) {
  const std::vector<std::string> names = files.List(path);
  const auto has = [&](const char* name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  if (has(kIdentityFile)) {
    Fail(Code::kAlreadyExists, "{} is an index already; add to it with insert, or remove it first",
         path);
  }
  if (!names.empty() && !has(kUnfinishedFile)) {
    Fail(Code::kAlreadyExists, "{} holds other files; an index needs a new or empty folder", path);
  }
  files.WriteSynced(In(path, kUnfinishedFile), "");
  files.SyncFolder(path);
  Empty();
}

void NewIndexFolder::Empty() const {
  for (const std::string& name : files_.List(path_)) {
    if (name != kUnfinishedFile) files_.RemoveTree(In(path_, name));
  }
}

// The marker goes last, so that the next load recognises whatever a failure here leaves.
NewIndexFolder::~NewIndexFolder() {
  if (finished_) return;
  static_cast<void>(Guard([&] {
    if (files_.Exists(In(path_, kIdentityFile)))
      files_.Rename(In(path_, kIdentityFile), In(path_, kUnfinishedFile));
    Empty();
    files_.SyncFolder(path_);
    files_.RemoveTree(created_ ? path_ : In(path_, kUnfinishedFile));
  }));
}

void NewIndexFolder::Finish(const Meta& meta) {
  std::random_device random;
  const uint64_t identity = uint64_t{random()} << 32 | random();
  files_.MakeFolder(In(path_, "log"));
  wal::CreateSegment(files_, In(path_, "log"), {identity, meta.segment, meta.graph.sequence + 1});

  std::string bytes(kMagic);
  PutFixed(bytes, kFormatVersion);
  PutFixed(bytes, identity);
  PutFixed(bytes, Hash(bytes));
  files_.WriteSynced(In(path_, kUnfinishedFile), bytes);
  files_.SyncFolder(path_);
  files_.Rename(In(path_, kUnfinishedFile), In(path_, kIdentityFile));
  files_.SyncFolder(path_);
  files_.SyncFolder(In(path_, ".."));
  finished_ = true;
}

void DestroyIndexFolder(const Files& files, const std::string& path) {
  if (!files.Exists(path)) return;
  if (files.Exists(In(path, kIdentityFile))) {
    const FolderLock lock(path, true);
    files.Rename(In(path, kIdentityFile), In(path, kUnfinishedFile));
  }
  { const NewIndexFolder emptied(files, path); }
  files.RemoveTree(path);
}

void RemoveStaleScratch(const Files& files, const std::string& folder) {
  static_cast<void>(Guard([&] {
    for (const std::string& name : files.List(folder)) {
      if (!name.starts_with(ScratchFile::kPrefix)) continue;
      // Another process may be between creating its file and opening it.
      const auto age = std::filesystem::file_time_type::clock::now() -
                       std::filesystem::last_write_time(In(folder, name));
      if (age > std::chrono::seconds(10)) files.Remove(In(folder, name));
    }
  }));
}

}  // namespace rockhop
