#include "engine/fronts/postgres/shared/slot.h"

#include <algorithm>

namespace rockhop::postgres {
namespace {

bool SlotExists(const std::string& name) {
  return Call([&] { return SearchNamedReplicationSlot(name.c_str(), true); }) != nullptr;
}

// A transaction can have its commit in the WAL and still be running for snapshots.
void AwaitRunningTransactions() {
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

std::optional<XLogRecPtr> AcquireSlot(const IndexId& id) {
  const std::string name = id.Name();
  if (!SlotExists(name)) return std::nullopt;
  Call([&] { TakeSlot(name.c_str()); });
  const ReplicationSlotPersistentData& slot = MyReplicationSlot->data;
  if (slot.database == id.database && !IsInvalidated(slot) &&
      std::string_view(NameStr(slot.plugin)) == kPluginName) {
    return slot.confirmed_flush;
  }
  Call(ReplicationSlotRelease);
  DropSlot(id);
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

void DropSlot(const IndexId& id) {
  const std::string name = id.Name();
  if (SlotExists(name)) Call([&] { ReplicationSlotDrop(name.c_str(), false); });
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
