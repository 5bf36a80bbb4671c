#include "engine/fronts/postgres/worker/launcher.h"

#include <algorithm>
#include <filesystem>

#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/background_process.h"
#include "engine/fronts/postgres/worker/provenance_file.h"
#include "engine/fronts/postgres/worker/retry_clock.h"
#include "engine/fronts/postgres/worker/standby.h"

namespace rockhop::postgres {
namespace {

constexpr std::chrono::seconds kLauncherPeriod{1};

bool DatabaseExists(Oid database) {
  bool exists = false;
  InTransaction([&] {
    Call([&] {
      GetTransactionSnapshot();
      ScanKeyData key;
      ScanKeyInit(&key, Anum_pg_database_oid, BTEqualStrategyNumber, F_OIDEQ,
                  ObjectIdGetDatum(database));
      Relation databases = table_open(DatabaseRelationId, AccessShareLock);
      TableScanDesc scan = table_beginscan_catalog(databases, 1, &key);
      exists = heap_getnext(scan, ForwardScanDirection) != nullptr;
      table_endscan(scan);
      table_close(databases, AccessShareLock);
    });
  });
  return exists;
}

// A standby follows only the indexes that it has been asked about.
void FindIndexes() {
  std::vector<IndexId> ids = ListSlots();
  for (const IndexId& id : IndexesWithFolderIn(kIndexesFolder)) {
    if (!RecoveryInProgress() || HasStamp(id)) ids.push_back(id);
  }
  const Registry registry;
  for (const IndexId& id : ids) registry.FindOrAdd(id);
}

// The replay of DROP DATABASE would fail at a slot that is in use, and takes this lock first.
void DropSlotsOf(Oid database) {
  if (!RecoveryInProgress()) return DropSlots(database);
  InTransaction([&] {
    Call([&] { LockSharedObject(DatabaseRelationId, database, 0, AccessShareLock); });
    DropSlots(database);
  });
}

void RemoveIndex(const IndexId& id) {
  std::error_code failure;
  std::filesystem::remove_all(id.Folder(), failure);
  if (failure)
    Report(WARNING, fmt::format("could not remove {}: {}", id.Folder(), failure.message()));
  if (const Registry registry; Entry* entry = registry.Find(id)) *entry = {};
  Registry::Announce();
}

void RemoveDroppedIndexes(const std::vector<Entry>& indexes) {
  for (const Entry& index : indexes) {
    if (!index.dropped) continue;
    if (index.loader != 0) {
      kill(index.loader, SIGTERM);
    } else if (index.standing.worker == 0) {
      RemoveIndex(index.id);
    }
  }
}

// Looks after one database.
class Keeper {
 public:
  explicit Keeper(WorkerEntry& entry) : entry_(entry) {}

  void Tend() {
    const bool is_running = worker_.IsRunning();
    const auto [database, process, failures] = Look();
    if (!OidIsValid(database)) return;
    const std::vector<Entry> indexes = EntriesOf(database);
    const bool is_needed = std::ranges::any_of(indexes, &Entry::is_live);
    if (is_running || process != 0)
      return is_needed ? RemoveDroppedIndexes(indexes) : Stop(process);
    if (!is_needed) return Clear(database, indexes);
    RemoveDroppedIndexes(indexes);
    if (std::exchange(was_started_, false)) Pause(database, failures);
    const auto is_awaited = [](const Entry& index) {
      return index.is_live() && index.asked > index.answered;
    };
    if (!retry_.MayTry(std::ranges::any_of(indexes, is_awaited))) return;
    if (!DatabaseExists(database)) return DropAll(database);
    Start(database);
  }

 private:
  std::tuple<Oid, pid_t, int> Look() const {
    const Registry registry(LW_SHARED);
    return {entry_.database, entry_.process, entry_.failures};
  }

  void Pause(Oid database, int failures) {
    if (failures == 0) retry_.NoteSuccess();
    while (retry_.failures() < failures) retry_.NoteFailure();
    retry_.Pause();
    if (failures >= RetryClock::kFailuresThatCostTheWal) DropSlotsOf(database);
  }

  void Start(Oid database) {
    was_started_ = true;
    if (worker_.Start("worker", {.id = {database}})) return;
    const Refusal failure{ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
                          "it needs a background worker; raise max_worker_processes"};
    {
      const Registry registry;
      ++entry_.failures;
      for (Entry& index : registry.entries()) {
        if (index.id.database == database) index.Fail(failure, index.asked);
      }
    }
    Registry::Announce();
  }

  // A worker may be from an earlier launcher.
  void Stop(pid_t process) {
    if (worker_.IsRunning()) return worker_.Stop();
    if (process != 0) kill(process, SIGTERM);
  }

  static void DropAll(Oid database) {
    const Registry registry;
    for (Entry& index : registry.entries()) {
      if (index.id.database == database) index.dropped = true;
    }
    registry.WakeLauncher();
  }

  // The slot goes before the last index, for which drop_index waits.
  void Clear(Oid database, const std::vector<Entry>& indexes) {
    DropSlotsOf(database);
    RemoveDroppedIndexes(indexes);
    was_started_ = false;
    retry_.NoteSuccess();
    const Registry registry;
    const auto is_left = [&](const Entry& index) { return index.id.database == database; };
    entry_.failures = 0;
    if (std::ranges::none_of(registry.entries(), is_left)) entry_.database = InvalidOid;
  }

  WorkerEntry& entry_;
  ChildProcess worker_;
  bool was_started_ = false;
  RetryClock retry_;
};

}  // namespace

void RegisterLauncher() {
  BackgroundWorker launcher = DescribeProcess("launcher");
  launcher.bgw_restart_time = static_cast<int>(kLauncherPeriod.count());
  Call([&] { RegisterBackgroundWorker(&launcher); });
}

void RunLauncher() {
  Call([] {
    pqsignal(SIGHUP, SignalHandlerForConfigReload);
    pqsignal(SIGTERM, SignalHandlerForShutdownRequest);
    BackgroundWorkerUnblockSignals();
    BackgroundWorkerInitializeConnection(nullptr, nullptr, 0);
    on_shmem_exit([](int /*status*/, Datum /*argument*/) { Registry().SetLauncher(nullptr); }, 0);
  });
  Registry().SetLauncher(MyLatch);
  const std::span<WorkerEntry> databases = Registry().workers();
  std::vector<Keeper> keepers(databases.begin(), databases.end());
  std::optional<bool> was_standby;
  while (ShutdownRequestPending == 0) {
    const bool is_standby = RecoveryInProgress();
    if (std::exchange(was_standby, is_standby) != is_standby) {
      if (!is_standby) UnmarkIndexesAsTheStandbys();
      FindIndexes();
    }
    for (Keeper& keeper : keepers) keeper.Tend();
    if (!is_standby) HelpStandbysToMakeSlots();
    Rest(kLauncherPeriod);
  }
}

}  // namespace rockhop::postgres
