#include "engine/base/io/scratch_folders.h"

#include <atomic>
#include <filesystem>

#include "engine/base/error.h"

namespace rockhop {

namespace {

std::string Absolute(const std::string& path) {
  return path.empty() ? path : std::filesystem::absolute(path).string();
}

std::string SystemTempFolder() {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::temp_directory_path(error);
  return error ? "/tmp" : Absolute(path);
}

// Removes the empty scratch files that a kill can leave, as far as it may.
void RemoveStaleScratch(const HeldFolder& folder) {
  // Another process may be between creating its file and opening it.
  constexpr uint64_t kStaleSeconds = 10;
  const Files& files = folder.files();
  static_cast<void>(Guard([&] {
    for (const std::string& name : files.List(folder.path())) {
      if (!name.starts_with(ScratchFile::kPrefix)) continue;
      if (files.SecondsSinceWrite(folder / name) > kStaleSeconds) files.Remove(folder / name);
    }
  }));
}

const HeldFolder& BestForScratch(const std::vector<HeldFolder>& folders) {
  const HeldFolder* in_memory = nullptr;
  for (const HeldFolder& folder : folders) {
    if (!folder.CanWrite()) continue;
    if (!folder.IsInMemory()) return folder;
    if (in_memory == nullptr) in_memory = &folder;
  }
  return in_memory != nullptr ? *in_memory : folders.front();
}

// Says it at the first spill: most work has none.
std::function<void()> WarnOfSpillingToMemory(const NoteCallback& note, const std::string& folder) {
  return [note, folder, said = std::make_shared<std::atomic<bool>>(false)] {
    if (said->exchange(true)) return;
    note(fmt::format(
        "note: spilling to {}, which is in memory, so the memory budget will not hold; give a "
        "--temp-dir on a disk",
        folder));
  };
}

}  // namespace

ScratchFolders::ScratchFolders(const Resources& resources)
    : temp_dir(Absolute(resources.temp_dir)),
      temporary_folders{SystemTempFolder(), "/var/tmp"},
      note(resources.note) {
  if (!temp_dir.empty() && !files.Exists(temp_dir + "/.")) {
    Fail(Code::kInvalidArgument, "the --temp-dir {} is not a folder", resources.temp_dir);
  }
}

ScratchSpace ScratchFolders::ChooseScratch(const HeldFolder& index, bool writer) const {
  std::vector<HeldFolder> folders;
  if (temp_dir.empty()) {
    for (const std::string& path : temporary_folders) {
      static_cast<void>(Guard([&] { folders.emplace_back(files, path); }));  // It may be missing.
    }
    folders.insert(writer ? folders.begin() : folders.end(), index);
  } else {
    folders.emplace_back(files, temp_dir);
  }
  const HeldFolder& best = BestForScratch(folders);
  if (writer) RemoveStaleScratch(best);
  ScratchSpace space{best.files(), best.path(), {}};
  if (note && best.IsInMemory()) space.on_spill = WarnOfSpillingToMemory(note, best.path());
  return space;
}

}  // namespace rockhop
