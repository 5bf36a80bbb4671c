#include "engine/fronts/postgres/worker/worker.h"

#include "engine/fronts/postgres/worker/database_follower.h"

namespace rockhop::postgres {
namespace {

// Without a query that waits, this bounds the lag.
constexpr std::chrono::milliseconds kTimeBetweenRounds{100};

WorkerEntry* own_entry = nullptr;
DatabaseFollower* running_follower = nullptr;
bool outcome_is_known = false;

// It is told to those who had asked before the attempt began.
void NoteWorkerFailure(const Refusal& failure) {
  const Registry registry;
  ++own_entry->failures;
  for (Entry& entry : registry.entries()) {
    if (entry.id.database == own_entry->database) entry.Fail(failure, entry.taken);
  }
}

// A FATAL error ends the process without running destructors.
void Detach(int /*status*/, Datum /*argument*/) {
  Enter([] {
    if (running_follower != nullptr) running_follower->StopAnswering();
    if (!outcome_is_known && ShutdownRequestPending == 0)
      NoteWorkerFailure({ERRCODE_INTERNAL_ERROR, "its worker stopped; see the server's log"});
  });
  {
    const Registry registry;
    for (Entry& entry : registry.entries()) {
      if (entry.standing.worker != MyProcPid) continue;
      entry.standing.worker = 0;
      entry.memory.budget = 0;
      if (entry.loader != 0) kill(entry.loader, SIGTERM);
    }
    own_entry->process = 0;
    own_entry->latch = nullptr;
    own_entry->busy_with = {};
    registry.WakeLauncher();
  }
  Registry::Announce();
}

bool Attach(Oid database) {
  const Registry registry;
  WorkerEntry* const worker = registry.FindWorker(database);
  if (worker == nullptr || worker->process != 0) return false;
  own_entry = worker;
  worker->process = MyProcPid;
  worker->latch = MyLatch;
  for (Entry& entry : registry.entries()) {
    if (entry.id.database == database) entry.taken = entry.asked;
  }
  return true;
}

void FollowUntilStopped(DatabaseFollower& follower) {
  if (!follower.Begin()) return;
  while (ShutdownRequestPending == 0) {
    follower.Round();
    Call([] { pgstat_report_stat(false); });
    Rest(follower.IsAsked() ? std::chrono::milliseconds(0) : kTimeBetweenRounds);
  }
}

}  // namespace

void RunWorker() {
  const Oid database = OwnAssignment().id.database;
  if (!Attach(database)) return;
  try {
    ConnectToDatabase(database, Detach);
    Decoder::AllowInThisProcess();
    DatabaseFollower follower(*own_entry);
    running_follower = &follower;
    FollowUntilStopped(follower);
    running_follower = nullptr;
  } catch (...) {
    running_follower = nullptr;
    if (ShutdownRequestPending != 0) return;
    NoteWorkerFailure(DescribeException());
    outcome_is_known = true;
    throw;
  }
  outcome_is_known = true;
}

}  // namespace rockhop::postgres
