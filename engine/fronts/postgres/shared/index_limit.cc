#include "engine/fronts/postgres/shared/index_limit.h"

#include <algorithm>

#include "engine/fronts/postgres/shared/registry.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/slot.h"

namespace rockhop::postgres {
namespace {

// Rockhop's own, and that of logical replication.
constexpr int kLaunchers = 2;
// What the automatic limit leaves free.
constexpr int kSpareWorkers = 2;
constexpr int kSpareSlots = 2;

size_t Limit() {
  const int slots = max_replication_slots - CountForeignSlots();
  if (const std::optional<int> given = MaxIndexes()) return std::min(*given, slots);
  const int workers = max_worker_processes - kLaunchers;
  const int with_spares = std::min(slots - kSpareSlots, workers - kSpareWorkers);
  return std::max(with_spares, std::min(1, slots));
}

void CheckBelow(size_t limit, size_t others) {
  if (others < limit) return;
  Refuse(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
         "this server allows {} Rockhop indexes, each of which takes a replication slot and a "
         "background worker; raise max_replication_slots and max_worker_processes, or set "
         "rockhop.max_indexes",
         limit);
}

}  // namespace

void CheckRoomForIndex(size_t others) { CheckBelow(Limit(), others); }

void AdmitIndex(const IndexId& id) {
  if (Registry(LW_SHARED).Find(id) != nullptr) return;
  const size_t limit = Limit();
  const Registry registry;
  if (registry.Find(id) != nullptr) return;
  CheckBelow(limit, std::ranges::count_if(registry.entries(), &Entry::is_live));
  registry.FindOrAdd(id);
}

}  // namespace rockhop::postgres
