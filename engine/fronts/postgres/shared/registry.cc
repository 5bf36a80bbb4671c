#include "engine/fronts/postgres/shared/registry.h"

#include <algorithm>
#include <memory>

#include "engine/fronts/postgres/worker/standby.h"

namespace rockhop::postgres {
namespace {

constexpr int kMostIndexes = 1024;

struct Shared {
  LWLock* lock;
  ::ConditionVariable announced;
  Latch* launcher;
  uint64_t generations;
  size_t entries_ever_used;
};

Shared* shared = nullptr;
std::span<Entry> all_entries;
std::span<WorkerEntry> all_workers;
std::span<Channel> all_channels;
shmem_request_hook_type next_request_hook = nullptr;
shmem_startup_hook_type next_startup_hook = nullptr;

// Each needs a slot.
size_t MostWorkers() { return std::max(max_replication_slots, 1); }

void RequestMemory() {
  if (next_request_hook != nullptr) next_request_hook();
  RequestAddinShmemSpace(sizeof(Shared));
  RequestAddinShmemSpace(Registry::MostIndexes() * sizeof(Entry));
  RequestAddinShmemSpace(MostWorkers() * sizeof(WorkerEntry));
  RequestAddinShmemSpace(MaxBackends * sizeof(Channel));
  RequestAddinShmemSpace(WriteClockBytes());
  RequestNamedLWLockTranche("rockhop", 1);
}

template <class Element>
std::span<Element> AttachArray(const char* name, size_t count) {
  bool found = false;
  void* const memory = ShmemInitStruct(name, count * sizeof(Element), &found);
  const std::span elements(static_cast<Element*>(memory), count);
  if (!found) std::ranges::uninitialized_default_construct(elements);
  return elements;
}

// The postmaster runs it, also after a crash.
void InitialiseMemory() {
  if (next_startup_hook != nullptr) next_startup_hook();
  AttachWriteClock();
  all_entries = AttachArray<Entry>("rockhop indexes", Registry::MostIndexes());
  all_workers = AttachArray<WorkerEntry>("rockhop workers", MostWorkers());
  all_channels = AttachArray<Channel>("rockhop channels", MaxBackends);
  bool found = false;
  shared = static_cast<Shared*>(ShmemInitStruct("rockhop", sizeof(Shared), &found));
  if (found) return;
  Enter(DiscardIndexesIfUnfollowed);
  *shared = {.lock = &GetNamedLWLockTranche("rockhop")->lock};
  ConditionVariableInit(&shared->announced);
}

}  // namespace

void StoredRefusal::Set(const Refusal& refusal) {
  const std::string& text = refusal.message;
  const int length = pg_mbcliplen(text.c_str(), static_cast<int>(text.size()), sizeof message - 1);
  strlcpy(message, text.c_str(), length + 1);
  sqlstate = refusal.sqlstate;
}

void Entry::Fail(const Refusal& refusal, uint64_t ticket) {
  error.Set(refusal);
  standing.state = State::kFailed;
  answered = std::max(answered, ticket);
}

void Registry::Install() {
  next_request_hook = std::exchange(shmem_request_hook, RequestMemory);
  next_startup_hook = std::exchange(shmem_startup_hook, InitialiseMemory);
}

size_t Registry::MostIndexes() { return std::max(kMostIndexes, max_replication_slots); }

Registry::Registry(LWLockMode mode) { LWLockAcquire(shared->lock, mode); }
Registry::~Registry() { LWLockRelease(shared->lock); }

std::span<Entry> Registry::entries() const { return all_entries.first(shared->entries_ever_used); }
std::span<WorkerEntry> Registry::workers() const { return all_workers; }
std::span<Channel> Registry::Channels() { return all_channels; }

Entry* Registry::Find(const IndexId& id) const {
  const std::span<Entry> used = entries();
  const auto found = std::ranges::find(used, id, &Entry::id);
  return found != used.end() ? &*found : nullptr;
}

WorkerEntry* Registry::FindWorker(Oid database) const {
  const auto found = std::ranges::find(all_workers, database, &WorkerEntry::database);
  return found != all_workers.end() ? &*found : nullptr;
}

Entry* Registry::FindOrAdd(const IndexId& id) const {
  if (Entry* const known = Find(id)) return known;
  WorkerEntry* worker = FindWorker(id.database);
  if (worker == nullptr) worker = FindWorker(InvalidOid);
  if (worker == nullptr) return nullptr;
  if (Find({}) == nullptr && shared->entries_ever_used < all_entries.size())
    ++shared->entries_ever_used;
  Entry* const free = Find({});
  if (free == nullptr) return nullptr;
  worker->database = id.database;
  free->id = id;
  return free;
}

void Registry::BeginGeneration(Entry& entry, State state) const {
  entry.standing.state = state;
  entry.standing.generation = ++shared->generations;
}

void Registry::SetLauncher(Latch* latch) const { shared->launcher = latch; }

void Registry::WakeLauncher() const {
  if (shared->launcher != nullptr) SetLatch(shared->launcher);
}

void Registry::WakeWorker(Oid database) const {
  const WorkerEntry* const worker = FindWorker(database);
  if (worker == nullptr || worker->latch == nullptr) return WakeLauncher();
  SetLatch(worker->latch);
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

}  // namespace rockhop::postgres
