#include "engine/fronts/postgres/worker/launcher.h"

#include <filesystem>

#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/shared/slot.h"
#include "engine/fronts/postgres/worker/worker.h"

namespace rockhop::postgres {
namespace {

// A worker that stops is started again after a pause, which doubles with each failure. A query
// that waits for it ends the pause.
constexpr std::chrono::seconds kFirstPause{1};
constexpr int kMostDoublings = 8;
// An index that keeps failing loses its slot, or the server's WAL would pile up.
constexpr int kFailuresThatCostTheSlot = 3;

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

void FindIndexes() {
  std::vector<IndexId> ids = ListSlots();
  std::error_code missing;
  for (const auto& folder : std::filesystem::directory_iterator(kIndexesFolder, missing)) {
    if (const std::optional<IndexId> id = IndexId::FromName(folder.path().filename()))
      ids.push_back(*id);
  }
  const Registry registry;
  for (const IndexId& id : ids) {
    if (registry.Find({}) != nullptr) registry.FindOrAdd(id);
  }
}

// Looks after one entry of the registry.
class Keeper {
 public:
  explicit Keeper(Entry& entry) : entry_(entry) {}

  void Tend() {
    const bool has_just_stopped = ForgetStoppedWorker();
    const Entry seen = Look();
    if (seen.id == IndexId()) return;
    if (worker_ != nullptr || seen.worker != 0) {
      if (seen.dropped) Stop(seen);
      return;
    }
    if (seen.dropped) return Remove(seen.id);
    if (has_just_stopped) Pause(seen);
    if (seen.asked == seen.answered && Clock::now() < next_start_) return;
    if (!DatabaseExists(seen.id.database)) return Remove(seen.id);
    Start(seen);
  }

 private:
  using Clock = std::chrono::steady_clock;

  Entry Look() const {
    const Registry registry(LW_SHARED);
    return entry_;
  }

  bool ForgetStoppedWorker() {
    pid_t process = 0;
    if (worker_ == nullptr ||
        Call([&] { return GetBackgroundWorkerPid(worker_, &process); }) != BGWH_STOPPED) {
      return false;
    }
    pfree(std::exchange(worker_, nullptr));
    return true;
  }

  void Pause(const Entry& seen) {
    next_start_ = Clock::now() + kFirstPause * (1 << std::min(seen.failures, kMostDoublings));
    if (seen.failures >= kFailuresThatCostTheSlot) DropSlot(seen.id);
  }

  void Start(const Entry& seen) {
    BackgroundWorker worker = DescribeWorker(seen.id);
    MemoryContextSwitchTo(TopMemoryContext);
    if (Call([&] { return RegisterDynamicBackgroundWorker(&worker, &worker_); })) return;
    const Refusal failure{ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
                          "it needs a background worker; raise max_worker_processes"};
    {
      const Registry registry;
      entry_.SetError(failure);
      entry_.answered = seen.asked;
      ++entry_.failures;
    }
    Registry::Announce();
    Pause(Look());
  }

  // A worker may be from an earlier launcher.
  void Stop(const Entry& seen) {
    if (worker_ != nullptr) {
      Call([&] { TerminateBackgroundWorker(worker_); });
    } else {
      kill(seen.worker, SIGTERM);
    }
  }

  void Remove(const IndexId& id) {
    Registry().BeginGeneration(entry_, State::kStarting);
    DropSlot(id);
    std::error_code failure;
    std::filesystem::remove_all(id.Folder(), failure);
    if (failure)
      Report(WARNING, fmt::format("could not remove {}: {}", id.Folder(), failure.message()));
    next_start_ = {};
    {
      const Registry registry;
      entry_ = {};
    }
    Registry::Announce();
  }

  Entry& entry_;
  BackgroundWorkerHandle* worker_ = nullptr;
  Clock::time_point next_start_;
};

}  // namespace

void RegisterLauncher() {
  BackgroundWorker launcher{};
  launcher.bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
  launcher.bgw_start_time = BgWorkerStart_RecoveryFinished;
  launcher.bgw_restart_time = static_cast<int>(kFirstPause.count());
  strlcpy(launcher.bgw_type, "rockhop launcher", BGW_MAXLEN);
  strlcpy(launcher.bgw_name, "rockhop launcher", BGW_MAXLEN);
  strlcpy(launcher.bgw_library_name, "rockhop", BGW_MAXLEN);
  strlcpy(launcher.bgw_function_name, "rockhop_launcher", BGW_MAXLEN);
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
  FindIndexes();
  const std::span<Entry> entries = Registry().entries();
  std::vector<Keeper> keepers(entries.begin(), entries.end());
  while (ShutdownRequestPending == 0) {
    for (Keeper& keeper : keepers) keeper.Tend();
    Rest(kFirstPause);
  }
}

}  // namespace rockhop::postgres
