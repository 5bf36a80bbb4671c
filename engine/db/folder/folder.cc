#include "engine/db/folder/folder.h"

#include <algorithm>

#include "engine/base/coding.h"

namespace rockhop {
namespace {

constexpr std::string_view kMagic = "ROCKHOPI";

Identity ReadIdentity(const HeldFolder& folder) {
  const std::string path = folder / kIdentityFile;
  if (!folder.files().Exists(path)) {
    if (folder.files().Exists(folder / kUnfinishedFile)) {
      Fail(Code::kNotFound, "{} holds an unfinished load; run the load again", folder.path());
    }
    Fail(Code::kNotFound, "{} is not a Rockhop index: it has no {} file", folder.path(),
         kIdentityFile);
  }
  // Every version starts with the magic and the version, and ends with a checksum.
  const std::string bytes = folder.files().ReadAll(path);
  const size_t checked = bytes.size() - std::min(bytes.size(), sizeof(uint64_t));
  if (!bytes.starts_with(kMagic) || checked < kMagic.size() ||
      LoadFixed<uint64_t>(&bytes[checked]) != Hash({bytes.data(), checked})) {
    Fail(Code::kCorruption, "{} is damaged; restore a backup", path);
  }
  Decoder in(std::string_view(bytes).substr(kMagic.size()), "the index's identity");
  const auto version = in.Fixed<uint32_t>();
  if (version == 0 || version > kFormatVersion) {
    Fail(Code::kUnsupportedFormat,
         "{} has format version {}, and this release reads up to {}; use a newer Rockhop",
         folder.path(), version, kFormatVersion);
  }
  return {version, in.Fixed<uint64_t>()};
}

// Held apart from the index's folder, in case that is emptied and filled with another index.
HeldFolder HoldLog(const HeldFolder& folder) {
  return folder.files().Exists(folder / "log") ? HeldFolder(folder.files(), folder / "log")
                                               : folder;
}

}  // namespace

std::string EncodeIdentity(uint64_t identity) {
  std::string bytes(kMagic);
  PutFixed(bytes, kFormatVersion);
  PutFixed(bytes, identity);
  PutFixed(bytes, Hash(bytes));
  return bytes;
}

HeldFolder HoldIndexFolder(const Files& files, const std::string& path) {
  Result<HeldFolder> folder = Guard([&] { return HeldFolder(files, path); });
  if (folder.status().code() == Code::kNotFound) {
    Fail(Code::kNotFound, "there is no index at {}; make one with load or create", path);
  }
  return Check(std::move(folder));
}

FileLock LockIndexFolder(const HeldFolder& folder, FileLock::Mode mode) {
  return {folder, ".", mode, kOneWriter};
}

IndexFolder::IndexFolder(const HeldFolder& folder)
    : folder_(folder), identity_(ReadIdentity(folder)), log_(HoldLog(folder)) {}

void IndexFolder::Upgrade() {
  if (identity_.version == kFormatVersion) return;
  const Files& files = folder_.files();
  files.WriteSynced(folder_ / kUpgradedFile, EncodeIdentity(identity_.number));
  files.Rename(folder_ / kUpgradedFile, folder_ / kIdentityFile);
  files.SyncFolder(folder_.path());
  identity_.version = kFormatVersion;
}

}  // namespace rockhop
