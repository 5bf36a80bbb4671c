#include "engine/fronts/postgres/backend/waiting.h"

#include <algorithm>

#include "engine/base/timing.h"
#include "engine/fronts/postgres/shared/index_limit.h"

namespace rockhop::postgres {

namespace {

// The server's own waits end the process at once if the postmaster dies. After a commit that
// would be a PANIC, so this one leaves it to the next check for interrupts.
void SleepOnLatch(std::chrono::milliseconds time) {
  const int events = Call([&] {
    return WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_POSTMASTER_DEATH, time.count(),
                     PG_WAIT_EXTENSION);
  });
  ResetLatch(MyLatch);
  if ((events & WL_POSTMASTER_DEATH) == 0) return;
  ProcDiePending = 1;
  InterruptPending = 1;
}

// It reads no catalog, and so serves after a commit too.
std::span<const int32> BlockersOf(pid_t process) {
  const ArrayType* const blockers = Call([&] {
    return DatumGetArrayTypeP(DirectFunctionCall1(pg_blocking_pids, Int32GetDatum(process)));
  });
  if (ARR_NDIM(blockers) == 0) return {};
  return {reinterpret_cast<const int32*>(ARR_DATA_PTR(blockers)),
          static_cast<size_t>(ARR_DIMS(blockers)[0])};
}

// A load that is queued waits for the others of its database.
std::vector<pid_t> ProcessesAwaitedBy(const IndexId& id) {
  const Registry registry(LW_SHARED);
  const Entry* const entry = registry.Find(id);
  const WorkerEntry* const worker = registry.FindWorker(id.database);
  if (entry == nullptr || worker == nullptr) return {};
  std::vector<pid_t> processes;
  if (worker->busy_with == IndexId() || worker->busy_with == id)
    processes.push_back(worker->process);
  if (entry->loader != 0) processes.push_back(entry->loader);
  if (!entry->load_is_queued) return processes;
  for (const Entry& other : registry.entries()) {
    if (other.id.database == id.database && other.loader != 0) processes.push_back(other.loader);
  }
  return processes;
}

}  // namespace

bool Await(const std::function<bool(const Registry&)>& done,
           const std::function<bool()>& meanwhile) {
  constexpr std::chrono::milliseconds kPatience{20};
  Clock::time_point due = Clock::now() + kPatience;
  for (bool willing = true; willing;) {
    Registry::Listen();
    const bool is_done = done(Registry());
    if (!is_done) SleepOnLatch(kPatience);
    Registry::StopListening();
    if (is_done) return true;
    CheckForInterrupts();
    if (!meanwhile || Clock::now() < due) continue;
    WithScratchMemory([&] { willing = meanwhile(); });
    due = Clock::now() + kPatience;
  }
  return false;
}

bool AwaitRound(const IndexId& id, const std::function<bool()>& meanwhile) {
  uint64_t ticket = 0;
  AdmitIndex(id);
  {
    const Registry registry;
    Entry* const entry = registry.Find(id);
    if (entry == nullptr) return true;
    ticket = ++entry->asked;
  }
  Registry(LW_SHARED).WakeWorker(id.database);
  const auto answered = [&](const Registry& registry) {
    const Entry* const entry = registry.Find(id);
    return entry == nullptr || entry->answered >= ticket || entry->asked < ticket;
  };
  return Await(answered, meanwhile);
}

bool WorkerWaitsForUs(const IndexId& id) {
  std::vector<pid_t> reached = ProcessesAwaitedBy(id);
  for (size_t next = 0; next < reached.size(); ++next) {
    for (const pid_t process : BlockersOf(reached[next])) {
      if (process == MyProcPid) return true;
      if (std::ranges::count(reached, process) == 0) reached.push_back(process);
    }
  }
  return false;
}

}  // namespace rockhop::postgres
