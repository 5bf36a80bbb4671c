#include "engine/fronts/postgres/shared/index_limit.h"

#include <algorithm>

#include "engine/fronts/postgres/shared/memory_shares.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/slot.h"

namespace rockhop::postgres {
namespace {

// Rockhop's own, and that of logical replication.
constexpr int kLaunchers = 2;
// What the automatic limit leaves free.
constexpr int kSpareWorkers = 2;
constexpr int kSpareSlots = 2;

size_t MostDatabases() {
  const int slots = max_replication_slots - CountForeignSlots();
  if (MaxIndexes()) return slots;
  const int workers = max_worker_processes - kLaunchers;
  const int with_spares = std::min(slots - kSpareSlots, workers - kSpareWorkers);
  return std::max(with_spares, std::min(1, slots));
}

size_t MostIndexes() {
  const std::optional<int> given = MaxIndexes();
  const size_t most = given ? *given : TotalMemory() / kLeastUsefulMemory;
  return std::min(most, Registry::MostIndexes());
}

void CheckRoom(const Registry& registry, size_t other_indexes, size_t most_databases) {
  if (other_indexes >= MostIndexes()) {
    Refuse(
        ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
        "this server allows {} Rockhop indexes; raise rockhop.memory, or set rockhop.max_indexes",
        MostIndexes());
  }
  if (registry.FindWorker(MyDatabaseId) != nullptr) return;
  const size_t free = std::ranges::count(registry.workers(), InvalidOid, &WorkerEntry::database);
  if (registry.workers().size() - free < most_databases) return;
  Refuse(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
         "this server allows Rockhop indexes in {} databases, each of which takes a replication "
         "slot and a background worker; raise max_replication_slots and max_worker_processes",
         most_databases);
}

}  // namespace

void CheckRoomForIndex(size_t others) {
  const size_t most_databases = MostDatabases();
  CheckRoom(Registry(LW_SHARED), others, most_databases);
}

void AdmitIndex(const IndexId& id) {
  if (Registry(LW_SHARED).Find(id) != nullptr) return;
  const size_t most_databases = MostDatabases();
  const Registry registry;
  if (registry.Find(id) != nullptr) return;
  CheckRoom(registry, std::ranges::count_if(registry.entries(), &Entry::is_live), most_databases);
  if (registry.FindOrAdd(id) == nullptr)
    Refuse(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED, "dropped Rockhop indexes are still being removed");
}

}  // namespace rockhop::postgres
