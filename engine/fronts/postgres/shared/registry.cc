#include "engine/fronts/postgres/shared/registry.h"

#include <algorithm>
#include <memory>

#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/write_clock.h"
#include "engine/fronts/postgres/worker/standby.h"

namespace rockhop::postgres {
namespace {

// The entries and the permits follow it.
struct Shared {
  LWLock* lock;
  ConditionVariable announced;
  Latch* launcher;
  uint64_t generations;
};

Shared* shared = nullptr;
shmem_request_hook_type next_request_hook = nullptr;
shmem_startup_hook_type next_startup_hook = nullptr;

// Each index needs a slot.
std::span<Entry> Entries() {
  return {reinterpret_cast<Entry*>(shared + 1), static_cast<size_t>(max_replication_slots)};
}

std::span<ReaderSlot> Permits() {
  return {reinterpret_cast<ReaderSlot*>(Entries().data() + Entries().size()),
          static_cast<size_t>(MaxReaders())};
}

size_t SharedBytes() {
  return sizeof(Shared) + max_replication_slots * sizeof(Entry) + MaxReaders() * sizeof(ReaderSlot);
}

void RequestMemory() {
  if (next_request_hook != nullptr) next_request_hook();
  RequestAddinShmemSpace(SharedBytes());
  RequestAddinShmemSpace(WriteClockBytes());
  RequestNamedLWLockTranche("rockhop", 1);
}

// The postmaster runs it, also after a crash.
void InitialiseMemory() {
  if (next_startup_hook != nullptr) next_startup_hook();
  AttachWriteClock();
  bool found = false;
  shared = static_cast<Shared*>(ShmemInitStruct("rockhop", SharedBytes(), &found));
  if (found) return;
  Enter(DiscardIndexesIfUnfollowed);
  *shared = {.lock = &GetNamedLWLockTranche("rockhop")->lock};
  ConditionVariableInit(&shared->announced);
  std::ranges::uninitialized_value_construct(Entries());
  std::ranges::uninitialized_value_construct(Permits());
}

}  // namespace

void Entry::SetError(const Refusal& refusal) {
  const std::string& message = refusal.message;
  const int length =
      pg_mbcliplen(message.c_str(), static_cast<int>(message.size()), sizeof error - 1);
  strlcpy(error, message.c_str(), length + 1);
  sqlstate = refusal.sqlstate;
  standing.state = State::kFailed;
}

void Registry::Install() {
  next_request_hook = std::exchange(shmem_request_hook, RequestMemory);
  next_startup_hook = std::exchange(shmem_startup_hook, InitialiseMemory);
}

Registry::Registry(LWLockMode mode) { LWLockAcquire(shared->lock, mode); }
Registry::~Registry() { LWLockRelease(shared->lock); }

std::span<Entry> Registry::entries() const { return Entries(); }
std::span<ReaderSlot> Registry::permits() const { return Permits(); }

Entry* Registry::Find(const IndexId& id) const {
  const auto found = std::ranges::find(Entries(), id, &Entry::id);
  return found != Entries().end() ? &*found : nullptr;
}

Entry& Registry::FindOrAdd(const IndexId& id) const {
  if (Entry* const known = Find(id)) return *known;
  Entry* const free = Find({});
  if (free == nullptr) {
    Refuse(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
           "each Rockhop index needs a replication slot; raise max_replication_slots");
  }
  free->id = id;
  return *free;
}

void Registry::BeginGeneration(Entry& entry, State state) const {
  entry.standing.state = state;
  entry.standing.generation = ++shared->generations;
  for (ReaderSlot& permit : Permits()) {
    if (permit.holder == 0 || permit.id != entry.id) continue;
    permit.recalled = true;
    Nudge(permit.holder);
  }
}

void Registry::SetLauncher(Latch* latch) const { shared->launcher = latch; }

void Registry::WakeLauncher() const {
  if (shared->launcher != nullptr) SetLatch(shared->launcher);
}

void Registry::Announce() { ConditionVariableBroadcast(&shared->announced); }

void Registry::Listen() { ConditionVariablePrepareToSleep(&shared->announced); }

void Registry::StopListening() { ConditionVariableCancelSleep(); }

std::vector<Entry> EntriesOf(Oid database) {
  std::vector<Entry> found;
  const Registry registry(LW_SHARED);
  for (const Entry& entry : registry.entries()) {
    if (entry.id.database == database) found.push_back(entry);
  }
  return found;
}

// An idle backend takes in invalidations inside a transaction of its own.
void Nudge(pid_t connection) { SignalProcess(connection, PROCSIG_CATCHUP_INTERRUPT); }

}  // namespace rockhop::postgres
