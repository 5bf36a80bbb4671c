#include "engine/db/folder/new_folder.h"

#include <filesystem>
#include <random>

#include "engine/base/error.h"
#include "engine/db/follow/commit_counters.h"
#include "wal/writer.h"

namespace rockhop {
namespace {

// Returns whether it had to make the folder.
bool EnsureFolder(const Files& files, const std::string& path) {
  if (!files.Exists(path)) {
    files.MakeFolder(path);
    return true;
  }
  if (!files.Exists(path + "/.")) {
    Fail(Code::kAlreadyExists, "{} is a file; an index needs a new folder", path);
  }
  return false;
}

bool HasFile(const HeldFolder& folder, const char* name) {
  return folder.files().Exists(folder / name) && !folder.files().IsFolder(folder / name);
}

bool HoldsOtherFiles(const HeldFolder& folder) {
  return !HasFile(folder, kIdentityFile) && !HasFile(folder, kUnfinishedFile) &&
         !folder.files().List(folder.path()).empty();
}

void RemoveAllButMarker(const HeldFolder& folder) {
  for (const std::string& name : folder.files().List(folder.path())) {
    if (name != kUnfinishedFile) folder.files().RemoveTree(folder / name);
  }
}

// The marker comes first and goes last.
void EmptyIndexFolder(const HeldFolder& folder) {
  const Files& files = folder.files();
  if (HasFile(folder, kIdentityFile)) {
    files.Rename(folder / kIdentityFile, folder / kUnfinishedFile);
    files.SyncFolder(folder.path());
  }
  RemoveAllButMarker(folder);
  files.SyncFolder(folder.path());
  files.RemoveTree(folder / kUnfinishedFile);
}

// Only while `path` itself is that folder, and its parent lets it go.
void TryToRemoveEmptyFolder(const HeldFolder& folder, const Files& files, const std::string& path) {
  if (folder.IsAt(files, path)) static_cast<void>(Guard([&] { files.RemoveEmptyFolder(path); }));
}

}  // namespace

NewIndexFolder::NewIndexFolder(const Files& files, const std::string& path)
    : files_(files),
      absolute_path_(std::filesystem::absolute(path.empty() ? "." : path)),
      created_(EnsureFolder(files, path)),
      folder_(files, path),
      lock_(LockIndexFolder(folder_, FileLock::kExclusive)) {
  if (HasFile(folder_, kIdentityFile)) {
    Fail(Code::kAlreadyExists,
         "{} is an index already; add to it with insert, or replace it with load --overwrite",
         path);
  }
  if (HoldsOtherFiles(folder_)) {
    Fail(Code::kAlreadyExists, "{} holds other files; an index needs a new or empty folder", path);
  }
  folder_.files().WriteSynced(folder_ / kUnfinishedFile, "");
  folder_.files().SyncFolder(folder_.path());
  RemoveAllButMarker(folder_);
}

NewIndexFolder::~NewIndexFolder() {
  if (finished_) return;
  const Status emptied = Guard([&] { EmptyIndexFolder(folder_); });
  if (emptied.ok() && created_) TryToRemoveEmptyFolder(folder_, files_, absolute_path_);
}

void NewIndexFolder::Finish(const Meta& meta) {
  const Files& files = folder_.files();
  std::random_device random;
  const uint64_t identity = uint64_t{random()} << 32 | random();
  files.MakeFolder(folder_ / "log");
  wal::CreateSegment(files, folder_ / "log", {identity, meta.segment, meta.graph.sequence + 1});

  files.WriteSynced(folder_ / kCommitCounterFile, FirstCommitCounters(identity));
  files.WriteSynced(folder_ / kUnfinishedFile, EncodeIdentity(identity));
  files.SyncFolder(folder_.path());
  files.Rename(folder_ / kUnfinishedFile, folder_ / kIdentityFile);
  files.SyncFolder(folder_.path());
  files.SyncFolder(folder_ / "..");
  finished_ = true;
}

void RemoveIndexFolder(const Files& files, const std::string& path, FileLock::Mode mode) {
  if (!files.Exists(path)) return;
  if (!files.Exists(path + "/.")) Fail(Code::kAlreadyExists, "{} is a file, not an index", path);
  const HeldFolder folder(files, path);
  const FileLock lock = LockIndexFolder(folder, mode);
  if (HoldsOtherFiles(folder)) {
    Fail(Code::kAlreadyExists, "{} holds other files, and no index; nothing was removed", path);
  }
  if (mode == FileLock::kExclusive) PostRemoval(folder);
  EmptyIndexFolder(folder);
  TryToRemoveEmptyFolder(folder, files, path);
}

}  // namespace rockhop
