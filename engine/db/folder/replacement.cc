#include "engine/db/folder/replacement.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "engine/base/error.h"
#include "engine/db/folder/new_folder.h"
#include "engine/db/follow/commit_counters.h"
#include "engine/storage/rocks/store_folders.h"

namespace rockhop {
namespace {

namespace fs = std::filesystem;

fs::path WithoutLinks(const std::string& path) {
  std::error_code error;
  fs::path real = fs::canonical(path, error);
  if (error) Fail(Code::kIoError, "{}: {}", path, error.message());
  return real;
}

std::string SpareBeside(const fs::path& index) {
  return index.parent_path() / fmt::format(".{}.rockhop-spare", index.filename().string());
}

bool IsPartOfAnIndex(std::string_view name) {
  constexpr std::string_view kNames[] = {kIdentityFile, kUnfinishedFile, kUpgradedFile,
                                         kCommitCounterFile, "log"};
  return std::ranges::count(kNames, name) > 0 || IsStoreFolder(name) ||
         name.starts_with("damaged-") || name.starts_with(ScratchFile::kPrefix);
}

void CopyPermissions(const HeldFolder& from, const HeldFolder& to) {
  struct stat about {};
  if (fstat(from.descriptor(), &about) != 0) return;
  // Only some users may give a folder away, and not every file system has modes.
  [[maybe_unused]] const int owned = fchownat(to.descriptor(), ".", about.st_uid, about.st_gid, 0);
  fchmodat(to.descriptor(), ".", about.st_mode & ALLPERMS, 0);
}

}  // namespace

Replacement::Replacement(const Files& files, const std::string& path)
    : target_(WithoutLinks(path)),
      parent_(files, target_.parent_path()),
      old_(parent_.files(), target_),
      spare_(SpareBeside(target_)),
      no_writer_(old_, ".", FileLock::kShared, "close its writer before overwriting it"),
      no_other_replacement_(old_, kIdentityFile, FileLock::kExclusive,
                            "another load is overwriting it") {
  for (const std::string& name : old_.files().List(old_.path())) {
    if (IsPartOfAnIndex(name)) continue;
    Fail(Code::kAlreadyExists, "{} holds {}, which overwriting would remove; move it out first",
         path, name);
  }
  if (!parent_.CanWrite()) {
    Fail(Code::kIoError,
         "overwriting builds beside {}, in a folder that may not be written; destroy the index and "
         "then load",
         path);
  }
  RemoveIndexFolder(parent_.files(), spare_, FileLock::kShared);
  parent_.files().MakeFolder(spare_);
  CopyPermissions(old_, HeldFolder(parent_.files(), spare_));
}

Replacement::~Replacement() {
  if (spare_needed_) return;
  // If this fails, the next replacement removes it.
  static_cast<void>(Guard([&] { RemoveIndexFolder(files(), spare_, FileLock::kShared); }));
}

void Replacement::Swap() {
  const HeldFolder built(files(), spare_);
  // A writer's commits would be lost with the swap, until that is durable.
  const FileLock no_writer_yet = LockIndexFolder(built, FileLock::kShared);
  if (!old_.IsAt(files(), target_)) {
    Fail(Code::kIoError, "{} was moved or replaced during the load", target_.string());
  }
  PostRemoval(old_);
  const Status swapped = Guard([&] { files().Exchange(spare_, target_); });
  if (!swapped.ok()) {
    Fail(
        swapped.code(),
        "{} is unchanged: a mount point, and a folder on some file systems, cannot be swapped, and "
        "must be destroyed and then loaded ({})",
        target_.string(), swapped.message());
  }
  spare_needed_ = true;  // A power loss may bring the old index back.
  built.files().SyncFolder(built / "..");
  spare_needed_ = false;
}

void DestroyIndex(const Files& files, const std::string& path) {
  if (!files.Exists(path)) return;
  const std::string spare = SpareBeside(WithoutLinks(path));
  RemoveIndexFolder(files, path, FileLock::kExclusive);
  RemoveIndexFolder(files, spare, FileLock::kExclusive);
}

}  // namespace rockhop
