#include "engine/fronts/postgres/after_commit.h"

#include <algorithm>

#include "engine/fronts/postgres/waiting.h"

namespace rockhop::postgres {
namespace {

struct Errand {
  enum Kind { kLoad, kRemove };

  Kind kind;
  IndexId id;
  SubTransactionId from;
};

std::vector<Errand> errands;
object_access_hook_type next_access_hook = nullptr;

// The server has switched its timer off by now, and raises no errors.
bool IsStillWilling() {
  const bool timed_out =
      StatementTimeout > 0 && TimestampDifferenceExceeds(GetCurrentStatementStartTimestamp(),
                                                         GetCurrentTimestamp(), StatementTimeout);
  return !timed_out && !IsCancelled();
}

bool Load(const IndexId& id) {
  if (!AwaitRound(id, IsStillWilling)) return false;
  std::string error;
  if (const Registry registry(LW_SHARED); const Entry* entry = registry.Find(id))
    error = entry->error;
  if (!error.empty()) Report(WARNING, "the new Rockhop index cannot answer yet: " + error);
  return true;
}

bool Remove(const IndexId& id) {
  if (const Registry registry; Entry* entry = registry.Find(id)) {
    entry->dropped = true;
    registry.WakeLauncher();
  }
  return Await([&](const Registry& registry) { return registry.Find(id) == nullptr; },
               IsStillWilling);
}

void RunErrands() {
  bool finished = true;
  for (const Errand& errand : std::exchange(errands, {})) {
    try {
      if (!(errand.kind == Errand::kLoad ? Load(errand.id) : Remove(errand.id))) finished = false;
    } catch (const Refusal& refusal) {
      Report(WARNING, refusal.message);
    }
  }
  if (finished) return;
  QueryCancelPending = 0;
  Report(WARNING, "the transaction has committed, and Rockhop goes on in the background");
}

// This is the first moment at which the transaction holds no lock, and is over for all others.
void OnRelease(ResourceReleasePhase phase, bool committed, bool top_level, void* /*argument*/) {
  if (errands.empty() || phase != RESOURCE_RELEASE_AFTER_LOCKS || !committed || !top_level) return;
  if (CurrentResourceOwner == TopTransactionResourceOwner) Enter(RunErrands);
}

void OnTransactionEnd(XactEvent event, void* /*argument*/) {
  if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE) errands.clear();
}

void OnSubtransactionEnd(SubXactEvent event, SubTransactionId ended, SubTransactionId /*parent*/,
                         void* /*argument*/) {
  if (event == SUBXACT_EVENT_ABORT_SUB)
    std::erase_if(errands, [&](const Errand& errand) { return errand.from >= ended; });
}

std::vector<Entry> EntriesOf(Oid database) {
  std::vector<Entry> found;
  const Registry registry(LW_SHARED);
  for (const Entry& entry : registry.entries()) {
    if (entry.id.database == database) found.push_back(entry);
  }
  return found;
}

// They and their slots would keep the database from being dropped. The lock that this transaction
// has on it keeps new ones out.
void StopWorkers(Oid database) {
  for (const Entry& seen : EntriesOf(database)) {
    if (seen.worker == 0) continue;
    kill(seen.worker, SIGTERM);
    Await([&](const Registry& registry) {
      return std::ranges::count(registry.entries(), seen.worker, &Entry::worker) == 0;
    });
  }
}

void RemoveAllAfterCommit(Oid database) {
  for (const Entry& entry : EntriesOf(database)) RemoveAfterCommit(entry.id);
}

void OnAccess(ObjectAccessType access, Oid catalog, Oid object, int part, void* argument) {
  if (next_access_hook != nullptr) next_access_hook(access, catalog, object, part, argument);
  if (access != OAT_DROP) return;
  if (catalog == DatabaseRelationId && object != MyDatabaseId) {
    Enter([&] {
      StopWorkers(object);
      RemoveAllAfterCommit(object);
    });
  }
  if (catalog == ExtensionRelationId && object == get_extension_oid("rockhop", true))
    Enter([] { RemoveAllAfterCommit(MyDatabaseId); });
}

}  // namespace

void LoadAfterCommit(const IndexId& id) {
  errands.push_back({Errand::kLoad, id, GetCurrentSubTransactionId()});
}

void RemoveAfterCommit(const IndexId& id) {
  errands.push_back({Errand::kRemove, id, GetCurrentSubTransactionId()});
}

void WatchCommits() {
  next_access_hook = std::exchange(object_access_hook, OnAccess);
  Call([] {
    RegisterXactCallback(OnTransactionEnd, nullptr);
    RegisterSubXactCallback(OnSubtransactionEnd, nullptr);
    RegisterResourceReleaseCallback(OnRelease, nullptr);
  });
}

}  // namespace rockhop::postgres
