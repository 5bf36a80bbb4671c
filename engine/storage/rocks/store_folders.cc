#include "engine/storage/rocks/store_folders.h"

#include <algorithm>
#include <optional>

#include "engine/base/error.h"
#include "engine/base/io/folder_marks.h"
#include "engine/base/text.h"

namespace rockhop {
namespace {

std::optional<uint64_t> GenerationOf(std::string_view name) {
  constexpr std::string_view kLater = "store-";
  if (name == "store") return 0;
  if (!name.starts_with(kLater)) return std::nullopt;
  const std::optional<uint64_t> generation = ParseUnsigned(name.substr(kLater.size()));
  if (!generation || StoreFolders::Of(*generation).store != name) return std::nullopt;
  return generation;
}

uint64_t LatestAmong(const std::vector<std::string>& names) {
  uint64_t latest = 0;
  for (const std::string& name : names) latest = std::max(latest, GenerationOf(name).value_or(0));
  return latest;
}

}  // namespace

StoreFolders StoreFolders::Of(uint64_t generation) {
  return {generation == 0 ? "store" : fmt::format("store-{}", generation), "staging"};
}

bool IsStoreFolder(std::string_view name) {
  const StoreFolders unfinished = StoreFolders::Unfinished();
  return GenerationOf(name) || name == StoreFolders::Of(0).staging || name == unfinished.store ||
         name == unfinished.staging;
}

uint64_t LatestGeneration(const HeldFolder& index) {
  return LatestAmong(index.files().List(index.path()));
}

bool RemoveEarlierGenerations(const HeldFolder& index) {
  const Files& files = index.files();
  const std::vector<std::string> names = files.List(index.path());
  const uint64_t latest = LatestAmong(names);
  bool removed_all = true;
  for (const std::string& name : names) {
    if (GenerationOf(name).value_or(latest) == latest) continue;
    if (FolderMarks(HeldFolder(files, index / name)).HeldByAnother(kWholeStoreMark)) {
      removed_all = false;
      continue;
    }
    files.SyncFolder(index.path());  // The writer that renamed the latest may have been killed.
    files.RemoveTree(index / name);
    files.SyncFolder(index.path());
  }
  return removed_all;
}

void RemoveUnfinishedStore(const HeldFolder& index) {
  const StoreFolders unfinished = StoreFolders::Unfinished();
  index.files().RemoveTree(index / unfinished.store);
  index.files().RemoveTree(index / unfinished.staging);
}

}  // namespace rockhop
