#include "engine/fronts/postgres/backend/after_commit.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/fronts/postgres/backend/waiting.h"

namespace rockhop::postgres {
namespace {

struct Errand {
  enum Kind { kLoad, kRemove };
  Kind kind;
  IndexId id;
  SubTransactionId from;
};

std::vector<Errand> errands;

bool IsToBeRemoved(const IndexId& id) {
  return std::ranges::any_of(errands, [&](const Errand& errand) {
    return errand.kind == Errand::kRemove && errand.id == id;
  });
}

// Not if the same transaction has dropped the index again.
bool LoadsIndex(const Errand& errand) {
  return errand.kind == Errand::kLoad && !IsToBeRemoved(errand.id);
}

// The server has switched its timer off by now, and holds interrupts.
bool IsStillWilling() {
  const bool timed_out =
      StatementTimeout > 0 && TimestampDifferenceExceeds(GetCurrentStatementStartTimestamp(),
                                                         GetCurrentTimestamp(), StatementTimeout);
  return !timed_out && !IsCancelled();
}

// These two return false if they have given up waiting.

bool Load(const IndexId& id) {
  // The connection may still hold advisory locks, for which an open transaction may be waiting.
  if (!AwaitRound(id, [&] { return IsStillWilling() && !WorkerWaitsForUs(id); })) return false;
  std::string error;
  if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(id))
    error = entry->error.message;
  if (!error.empty()) Refuse(ERRCODE_DATA_EXCEPTION, "{}", error);
  return true;
}

bool Remove(const IndexId& id) {
  if (const Registry registry; Entry* entry = registry.Find(id)) {
    entry->dropped = true;
    registry.WakeWorker(id.database);
    registry.WakeLauncher();
  }
  return Await([&](const Registry& registry) { return registry.Find(id) == nullptr; },
               IsStillWilling);
}

// Removals come first, since they make room under the limit.
void RunErrands() {
  bool finished = true;
  for (const Errand& errand : errands) {
    if (errand.kind == Errand::kRemove && !Remove(errand.id)) finished = false;
  }
  for (const Errand& errand : errands) {
    if (!LoadsIndex(errand)) continue;
    try {
      if (!Load(errand.id)) finished = false;
    } catch (const Refusal& refusal) {
      Report(WARNING, "the new Rockhop index cannot answer yet: " + refusal.message);
    }
  }
  if (finished) return;
  QueryCancelPending = 0;
  Report(WARNING, "the transaction has committed, and Rockhop goes on in the background");
}

// What is left that can fail, such as an allocation, only ends the wait. The callers' context is
// kept out of the messages, because the client's encoding may not hold it.
void RunErrandsWithoutErrors() noexcept {
  const uint32 held_interrupts = InterruptHoldoffCount;
  const uint32 held_cancels = QueryCancelHoldoffCount;
  ErrorContextCallback* const error_context = std::exchange(error_context_stack, nullptr);
  MemoryContext memory = CurrentMemoryContext;
  try {
    RunErrands();
  } catch (...) {
    // A server's error has reset the counts, and may have left a lock held.
    InterruptHoldoffCount = held_interrupts;
    QueryCancelHoldoffCount = held_cancels;
    LWLockReleaseAll();
    Registry::StopListening();
    MemoryContextSwitchTo(memory);
  }
  error_context_stack = error_context;
  errands.clear();
}

// This is the first moment at which the transaction holds no lock, and is over for all others.
void OnRelease(ResourceReleasePhase phase, bool committed, bool top_level, void* /*argument*/) {
  if (errands.empty() || phase != RESOURCE_RELEASE_AFTER_LOCKS || !committed || !top_level) return;
  if (CurrentResourceOwner == TopTransactionResourceOwner) RunErrandsWithoutErrors();
}

void OnTransactionEnd(XactEvent event, void* /*argument*/) {
  if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE) errands.clear();
}

void OnSubtransactionEnd(SubXactEvent event, SubTransactionId ended, SubTransactionId /*parent*/,
                         void* /*argument*/) {
  if (event == SUBXACT_EVENT_ABORT_SUB)
    std::erase_if(errands, [&](const Errand& errand) { return errand.from >= ended; });
}

}  // namespace

void LoadAfterCommit(const IndexId& id) {
  errands.push_back({Errand::kLoad, id, GetCurrentSubTransactionId()});
}

void RemoveAfterCommit(const IndexId& id) {
  errands.push_back({Errand::kRemove, id, GetCurrentSubTransactionId()});
}

void RemoveAllAfterCommit(Oid database) {
  for (const Entry& entry : EntriesOf(database)) RemoveAfterCommit(entry.id);
}

size_t CountIndexesAfterCommit() {
  const auto stays = [](const Entry& entry) { return entry.is_live() && !IsToBeRemoved(entry.id); };
  const Registry registry(LW_SHARED);
  return std::ranges::count_if(errands, LoadsIndex) +
         std::ranges::count_if(registry.entries(), stays);
}

void WatchCommits() {
  Call([] {
    RegisterXactCallback(OnTransactionEnd, nullptr);
    RegisterSubXactCallback(OnSubtransactionEnd, nullptr);
    RegisterResourceReleaseCallback(OnRelease, nullptr);
  });
}

}  // namespace rockhop::postgres
