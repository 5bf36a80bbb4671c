#include "engine/fronts/postgres/worker/worker.h"

#include "engine/fronts/postgres/backend/descriptors.h"
#include "engine/fronts/postgres/shared/filter.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/worker/follower.h"

namespace rockhop::postgres {
namespace {

// Without a query that waits, this bounds the lag.
constexpr std::chrono::milliseconds kTimeBetweenRounds{100};

// Whatever the database or the server has set.
constexpr std::pair<const char*, const char*> kWorkerSettings[] = {
    {"default_transaction_isolation", "read committed"},
    {"default_transaction_read_only", "off"},
    {"lock_timeout", "0"},
    {"row_security", "off"},
    {"jit", "off"}};

Entry* own_entry = nullptr;
uint64_t ticket = 0;  // The last that was drawn before the current attempt began.
bool outcome_is_known = false;

void NoteFailure(const Refusal& failure) {
  const Registry registry;
  own_entry->SetError(failure);
  own_entry->answered = ticket;
  ++own_entry->failures;
}

// It runs after the slot has been released.
void Detach(int /*status*/, Datum /*argument*/) {
  if (!outcome_is_known && ShutdownRequestPending == 0)
    Enter([] {
      NoteFailure({ERRCODE_INTERNAL_ERROR, "its worker stopped; see the server's log"});
    });
  {
    const Registry registry;
    if (own_entry->standing.state != State::kFailed) own_entry->standing.state = State::kStarting;
    own_entry->worker = 0;
    own_entry->worker_latch = nullptr;
    registry.WakeLauncher();
  }
  Registry::Announce();
}

bool Attach(const IndexId& id) {
  const Registry registry;
  Entry* const entry = registry.Find(id);
  if (entry == nullptr || entry->worker != 0 || entry->dropped) return false;
  own_entry = entry;
  entry->worker = MyProcPid;
  entry->worker_latch = MyLatch;
  ticket = entry->asked;
  registry.BeginGeneration(*entry, State::kStarting);
  return true;
}

// An error, unlike the server's own way to end a process, unwinds the stack and closes the index.
void StopWithAnError(int signal) {
  SignalHandlerForShutdownRequest(signal);
  StatementCancelHandler(signal);
}

void Connect(const IndexId& id) {
  Call([&] {
    on_shmem_exit(Detach, 0);
    pqsignal(SIGHUP, SignalHandlerForConfigReload);
    pqsignal(SIGTERM, StopWithAnError);
    BackgroundWorkerUnblockSignals();
    BackgroundWorkerInitializeConnectionByOid(id.database, InvalidOid, BGWORKER_BYPASS_ALLOWCONN);
    for (const auto& [name, value] : kWorkerSettings)
      SetConfigOption(name, value, PGC_SUSET, PGC_S_OVERRIDE);
    for (const auto& [name, value] : kFilterSettings)
      SetConfigOption(name, value, PGC_SUSET, PGC_S_OVERRIDE);
  });
  Decoder::AllowInThisProcess();
  ReserveWorkerDescriptors();
}

uint64_t LastTicket() {
  const Registry registry(LW_SHARED);
  return own_entry->asked;
}

void FollowUntilStopped(const IndexId& id) {
  Follower follower(id, *own_entry);
  while (ShutdownRequestPending == 0) {
    ticket = LastTicket();
    follower.Round(ticket);
    Call([] { pgstat_report_stat(false); });
    Rest(LastTicket() > ticket ? std::chrono::milliseconds(0) : kTimeBetweenRounds);
  }
}

void Retire(const IndexId& id) {
  Call(AbortOutOfAnyTransaction);
  InTransaction([&] {
    LockDefinitions();
    if (const std::optional<Definition> definition = FindDefinition(id))
      RemoveDefinition(*definition);
    Call([] { PushActiveSnapshot(GetTransactionSnapshot()); });
    UndoUnneededPreparations();
    Call(PopActiveSnapshot);
  });
  const Registry registry;
  own_entry->dropped = true;
}

}  // namespace

BackgroundWorker DescribeWorker(const IndexId& id) {
  BackgroundWorker worker{};
  worker.bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
  worker.bgw_start_time = BgWorkerStart_RecoveryFinished;
  worker.bgw_restart_time = BGW_NEVER_RESTART;
  worker.bgw_notify_pid = MyProcPid;
  strlcpy(worker.bgw_type, "rockhop worker", BGW_MAXLEN);
  strlcpy(worker.bgw_name, ("rockhop worker for " + id.Name()).c_str(), BGW_MAXLEN);
  strlcpy(worker.bgw_library_name, "rockhop", BGW_MAXLEN);
  strlcpy(worker.bgw_function_name, "rockhop_worker", BGW_MAXLEN);
  std::memcpy(worker.bgw_extra, &id, sizeof id);
  return worker;
}

void RunWorker() {
  IndexId id;
  std::memcpy(&id, MyBgworkerEntry->bgw_extra, sizeof id);
  if (!Attach(id)) return;
  try {
    Connect(id);
    FollowUntilStopped(id);
  } catch (const IndexIsGone&) {
    Retire(id);
  } catch (...) {
    if (ShutdownRequestPending != 0) return;
    NoteFailure(DescribeException());
    outcome_is_known = true;
    throw;
  }
  outcome_is_known = true;
}

}  // namespace rockhop::postgres
