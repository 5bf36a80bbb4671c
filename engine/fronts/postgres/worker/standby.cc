#include "engine/fronts/postgres/worker/standby.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {
namespace {

namespace fs = std::filesystem;

constexpr char kSlotsFolder[] = "pg_replslot";
constexpr std::chrono::seconds kTimeBetweenListings{2};

fs::path StandbysMark() { return fs::path(DataDir) / kIndexesFolder / "made_on_standby"; }

bool SendsWal() {
  const std::span senders(WalSndCtl->walsnds, max_wal_senders);
  return std::ranges::any_of(senders, [](const WalSnd& sender) { return sender.pid != 0; });
}

void Discard() {
  const fs::path data = DataDir;
  const bool is_standby = fs::exists(data / STANDBY_SIGNAL_FILE);
  const bool in_recovery = is_standby || fs::exists(data / RECOVERY_SIGNAL_FILE);
  if (!in_recovery && !IsBinaryUpgrade) return;
  if (is_standby && EnableHotStandby && fs::exists(StandbysMark())) return;
  for (const IndexId& id : IndexesWithFolderIn(data / kSlotsFolder)) {
    const fs::path slot = data / kSlotsFolder / id.Name();
    // The server drops its own slots by this rename, and removes such folders when it starts.
    const fs::path dropped = slot.string() + ".tmp";
    fs::remove_all(dropped);
    fs::rename(slot, dropped);
    Report(LOG, fmt::format("Rockhop dropped its replication slot \"{}\", since the server is {}",
                            id.Name(), in_recovery ? "in recovery" : "being upgraded"));
  }
  for (const IndexId& id : IndexesWithFolderIn(data / kIndexesFolder)) {
    const std::vector<fs::path> contents(fs::directory_iterator(id.Folder()), {});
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

void MarkIndexesAsTheStandbys() {
  fs::create_directories(StandbysMark().parent_path());
  if (!std::ofstream(StandbysMark()))
    Refuse(ERRCODE_IO_ERROR, "could not write {}", StandbysMark().string());
}

void UnmarkIndexesAsTheStandbys() {
  const fs::path mark = StandbysMark();
  if (fs::exists(mark)) Call([&] { durable_unlink(mark.c_str(), ERROR); });
}

void HelpStandbysToMakeSlots() {
  static std::chrono::steady_clock::time_point next_listing;
  const auto now = std::chrono::steady_clock::now();
  if (!kStandbysCanDecode || now < next_listing || !SendsWal()) return;
  if (std::ranges::none_of(Registry(LW_SHARED).entries(), &Entry::is_live)) return;
  next_listing = now + kTimeBetweenListings;
  Call(LogStandbySnapshot);
}

}  // namespace rockhop::postgres
