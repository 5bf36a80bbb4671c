#include "engine/fronts/postgres/waiting.h"

#include <algorithm>

#include "engine/fronts/postgres/values.h"

namespace rockhop::postgres {

bool Await(const std::function<bool(const Registry&)>& done,
           const std::function<bool()>& meanwhile) {
  constexpr std::chrono::milliseconds kPatience{20};
  using Clock = std::chrono::steady_clock;
  Clock::time_point due = Clock::now() + kPatience;
  bool willing = true;
  while (willing && !done(Registry())) {
    Registry::AwaitAnnouncement(kPatience);
    if (!meanwhile || Clock::now() < due) continue;
    Registry::StopAwaiting();
    WithScratchMemory([&] { willing = meanwhile(); });
    due = Clock::now() + kPatience;
  }
  Registry::StopAwaiting();
  return willing;
}

bool AwaitRound(const IndexId& id, const std::function<bool()>& meanwhile) {
  uint64_t ticket = 0;
  Latch* worker = nullptr;
  {
    const Registry registry;
    Entry& entry = registry.FindOrAdd(id);
    ticket = ++entry.asked;
    worker = entry.worker_latch;
    if (worker == nullptr) registry.WakeLauncher();
  }
  if (worker != nullptr) SetLatch(worker);
  const auto answered = [&](const Registry& registry) {
    const Entry* const entry = registry.Find(id);
    return entry == nullptr || entry->answered >= ticket || entry->asked < ticket;
  };
  return Await(answered, meanwhile);
}

bool WorkerWaitsForUs(const IndexId& id) {
  std::vector<pid_t> reached;
  if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(id))
    reached.push_back(entry->worker);
  for (size_t next = 0; next < reached.size(); ++next) {
    const Datum blockers =
        Call([&] { return DirectFunctionCall1(pg_blocking_pids, Int32GetDatum(reached[next])); });
    for (const NullableDatum blocker : Elements(blockers)) {
      const pid_t process = DatumGetInt32(blocker.value);
      if (process == MyProcPid) return true;
      if (std::ranges::count(reached, process) == 0) reached.push_back(process);
    }
  }
  return false;
}

}  // namespace rockhop::postgres
