#include "engine/db/environment.h"

#include <algorithm>
#include <atomic>
#include <filesystem>

#include "engine/base/error.h"
#include "engine/base/machine.h"
#include "engine/store/graph_state.h"

namespace rockhop {
namespace {

constexpr int kMaxThreads = 1024;

size_t CheckedMemory(uint64_t asked) {
  if (asked == 0) return std::max<size_t>(Budget::kLeast, DefaultMemoryBudget());
  if (asked < Budget::kLeast) {
    Fail(Code::kInvalidArgument, "a memory budget of {} bytes is below the least, 64M", asked);
  }
  return std::min<uint64_t>(asked, std::max<size_t>(Budget::kLeast, 4 * UsableMemory()));
}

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

Budget::Budget(size_t bytes)
    : total(bytes),
      block_cache(std::min(bytes / 16, 1024 * kMiB)),
      bulk(bytes - 2 * std::min(block_cache, 16 * kMiB)),
      queries(std::min(bytes / 5, 4096 * kMiB)),
      batch(std::min(bytes / 8, 2048 * kMiB)),
      repair(std::min(bytes / 16, 256 * kMiB)),
      pages(bytes - block_cache - queries - batch - repair),
      reader_pages(batch + repair) {}

bool Budget::CanServe(const GraphInfo& graph) const {
  return CacheTableBytes(graph) + least_ring <= pages;
}

bool Budget::CanServeWithCore(GraphInfo graph) const {
  graph.core.exists = true;
  graph.core.chunks = graph.chunks;
  return CanServe(graph);
}

void Budget::Require(std::string_view job, const std::function<bool(const Budget&)>& fits) const {
  if (fits(*this)) return;
  size_t enough = std::max(total, kLeast);
  while (!fits(Budget(enough))) enough = RoundUp(enough + enough / 32, kMiB);
  Fail(Code::kMemoryBudget, "{} does not fit in a memory budget of {}; --memory {} would do", job,
       SizeOption(total), SizeOption(enough));
}

Environment::Environment(const Resources& resources)
    : threads(resources.threads > 0 ? resources.threads : UsableCores()),
      budget(CheckedMemory(resources.memory)),
      temp_dir(Absolute(resources.temp_dir)),
      temporary_folders{SystemTempFolder(), "/var/tmp"},
      note(resources.note) {
  if (resources.threads < 0 || resources.threads > kMaxThreads) {
    Fail(Code::kInvalidArgument, "{} threads were asked for; the limit is 1 to {}",
         resources.threads, kMaxThreads);
  }
  if (!temp_dir.empty() && !files.Exists(temp_dir + "/.")) {
    Fail(Code::kInvalidArgument, "the --temp-dir {} is not a folder", resources.temp_dir);
  }
}

ScratchSpace Environment::ChooseScratch(const HeldFolder& index, bool writer) const {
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
