#include "engine/fronts/postgres/shared/slot.h"

#include <algorithm>

#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

void DropSlot(const IndexId& id) {
  const std::string name = id.Name();
  Call([&] {
    if (SearchNamedReplicationSlot(name.c_str(), /*need_lock=*/true) != nullptr)
      ReplicationSlotDrop(name.c_str(), /*nowait=*/false);
  });
}

// Makes it this process's. Nothing if it is of no use.
std::optional<XLogRecPtr> Take(const IndexId& id) {
  const std::string name = id.Name();
  Call([&] { TakeSlot(name.c_str()); });
  const ReplicationSlotPersistentData& slot = MyReplicationSlot->data;
  const bool is_ours =
      slot.database == id.database && std::string_view(NameStr(slot.plugin)) == kPluginName;
  if (!is_ours || IsInvalidated(slot) || !WalReaches(slot.confirmed_flush)) return std::nullopt;
  return slot.confirmed_flush;
}

// A transaction can have its commit in the WAL and still be running for snapshots. On a standby,
// what has been replayed is over.
void AwaitRunningTransactions() {
  if (RecoveryInProgress()) return;
  Call([] {
    const TransactionId next = ReadNextTransactionId();
    for (;;) {
      const TransactionId oldest = GetOldestActiveTransactionId();
      if (!TransactionIdPrecedes(oldest, next)) return;
      XactLockTableWait(oldest, nullptr, nullptr, XLTW_None);
    }
  });
}

// Empty for each free one.
std::vector<std::string> SlotNames() {
  std::vector<std::string> names(max_replication_slots);
  for (int i = 0; i < max_replication_slots; ++i) {
    NameData name;
    if (Call([&] { return ReplicationSlotName(i, &name); })) names[i] = NameStr(name);
  }
  return names;
}

}  // namespace

XLogReaderRoutine LocalWal() { return {read_local_xlog_page, wal_segment_open, wal_segment_close}; }

std::optional<XLogRecPtr> AcquireSlot() {
  const std::vector<IndexId> slots = SlotsOf(MyDatabaseId);
  std::optional<IndexId> kept;
  XLogRecPtr least = UINT64_MAX;
  for (const IndexId& id : slots) {
    const std::optional<XLogRecPtr> confirmed = Take(id);
    Call(ReplicationSlotRelease);
    if (!confirmed || *confirmed >= least) continue;
    kept = id;
    least = *confirmed;
  }
  for (const IndexId& id : slots) {
    if (id != kept) DropSlot(id);
  }
  if (!kept) return std::nullopt;
  if (const std::optional<XLogRecPtr> confirmed = Take(*kept)) return confirmed;
  Call(ReplicationSlotRelease);
  DropSlot(*kept);
  return std::nullopt;
}

void CreateSlot(const IndexId& id) {
  const std::string name = id.Name();
  XLogReaderRoutine wal = LocalWal();
  Call([&] {
    CheckLogicalDecodingRequirements();
    CreateEphemeralSlot(name.c_str());
    LogicalDecodingContext* const context = CreateInitDecodingContext(
        kPluginName, NIL, false, InvalidXLogRecPtr, &wal, nullptr, nullptr, nullptr);
    DecodingContextFindStartpoint(context);
    FreeDecodingContext(context);
  });
  AwaitRunningTransactions();
  Call(ReplicationSlotPersist);
}

void DropSlots(Oid database) {
  for (const IndexId& id : SlotsOf(database)) DropSlot(id);
}

std::vector<IndexId> SlotsOf(Oid database) {
  std::vector<IndexId> ids = ListSlots();
  std::erase_if(ids, [&](const IndexId& id) { return id.database != database; });
  return ids;
}

std::vector<IndexId> ListSlots() {
  std::vector<IndexId> ids;
  for (const std::string& name : SlotNames()) {
    if (const std::optional<IndexId> id = IndexId::FromName(name)) ids.push_back(*id);
  }
  return ids;
}

int CountForeignSlots() {
  const auto is_foreign = [](const std::string& name) {
    return !name.empty() && !IndexId::FromName(name);
  };
  return static_cast<int>(std::ranges::count_if(SlotNames(), is_foreign));
}

}  // namespace rockhop::postgres
