#include "engine/fronts/postgres/worker/standby.h"

#include <filesystem>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {
namespace {

namespace fs = std::filesystem;

constexpr char kSlotsFolder[] = "pg_replslot";

std::vector<fs::path> FoldersOfIndexesIn(const fs::path& parent) {
  std::vector<fs::path> folders;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, missing)) {
    if (IndexId::FromName(entry.path().filename())) folders.push_back(entry.path());
  }
  return folders;
}

void Discard() {
  const fs::path data = DataDir;
  const bool in_recovery =
      fs::exists(data / STANDBY_SIGNAL_FILE) || fs::exists(data / RECOVERY_SIGNAL_FILE);
  if (!in_recovery && !IsBinaryUpgrade) return;
  for (const fs::path& slot : FoldersOfIndexesIn(data / kSlotsFolder)) {
    // The server drops its own slots by this rename, and removes such folders when it starts.
    const fs::path dropped = slot.string() + ".tmp";
    fs::remove_all(dropped);
    fs::rename(slot, dropped);
    Report(LOG,
           fmt::format("Rockhop dropped its replication slot \"{}\", since the server is {}",
                       slot.filename().string(), in_recovery ? "in recovery" : "being upgraded"));
  }
  for (const fs::path& folder : FoldersOfIndexesIn(data / kIndexesFolder)) {
    const std::vector<fs::path> contents(fs::directory_iterator(folder), {});
    for (const fs::path& entry : contents) fs::remove_all(entry);
  }
}

}  // namespace

void DiscardIndexesIfUnfollowed() {
  try {
    Discard();
  } catch (const fs::filesystem_error& error) {
    Report(WARNING, fmt::format("Rockhop could not discard its indexes: {}", error.what()));
  }
}

}  // namespace rockhop::postgres
