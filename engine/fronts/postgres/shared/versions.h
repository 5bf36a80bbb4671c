// What differs between PostgreSQL 15, 16, 17 and 18. No other file asks for the version.
//
// These call the server, so those that can raise its errors belong inside Call (boundary.h).

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VERSIONS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VERSIONS_H_

#include "engine/fronts/postgres/shared/server.h"

static_assert(PG_VERSION_NUM >= 150000 && PG_VERSION_NUM < 190000);

extern "C" {
#if PG_VERSION_NUM >= 160000
#include <varatt.h>
#endif
}

namespace rockhop::postgres {

inline constexpr bool kStandbysCanDecode = PG_VERSION_NUM >= 160000;

#if PG_VERSION_NUM >= 160000

inline bool OwnsTable(Oid table) {
  return object_ownercheck(RelationRelationId, table, GetUserId());
}
inline bool OwnsDatabase(Oid database) {
  return object_ownercheck(DatabaseRelationId, database, GetUserId());
}
inline bool MayUseSchema(Oid schema) {
  return object_aclcheck(NamespaceRelationId, schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}

inline Oid TableOfCounts(const PgStat_TableStatus& counts) { return counts.id; }

// A slot can lose its catalog rows as well as its WAL.
inline bool IsInvalidated(const ReplicationSlotPersistentData& slot) {
  return slot.invalidated != RS_INVAL_NONE;
}

#else

inline bool OwnsTable(Oid table) { return pg_class_ownercheck(table, GetUserId()); }
inline bool OwnsDatabase(Oid database) { return pg_database_ownercheck(database, GetUserId()); }
inline bool MayUseSchema(Oid schema) {
  return pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}

inline Oid TableOfCounts(const PgStat_TableStatus& counts) { return counts.t_id; }

inline bool IsInvalidated(const ReplicationSlotPersistentData& slot) {
  return XLogRecPtrIsInvalid(slot.restart_lsn);
}

#endif

#if PG_VERSION_NUM >= 170000

// Of a decoded change. Null stays null.
inline HeapTuple RowOf(HeapTuple row) { return row; }
inline const auto& TransactionCounters() { return *TransamVariables; }
inline void CreateEphemeralSlot(const char* name) {
  ReplicationSlotCreate(name, /*db_specific=*/true, RS_EPHEMERAL, /*two_phase=*/false,
                        /*failover=*/false, /*synced=*/false);
}

#else

inline HeapTuple RowOf(ReorderBufferTupleBuf* row) {
  return row != nullptr ? &row->tuple : nullptr;
}
inline const auto& TransactionCounters() { return *ShmemVariableCache; }
inline void CreateEphemeralSlot(const char* name) {
  ReplicationSlotCreate(name, /*db_specific=*/true, RS_EPHEMERAL, /*two_phase=*/false);
}

#endif

#if PG_VERSION_NUM >= 180000

// It waits for the slot's holder, and takes one that is invalidated too.
inline void TakeSlot(const char* name) {
  ReplicationSlotAcquire(name, /*nowait=*/false, /*error_if_invalid=*/false);
}
// The WAL has no value for such a column.
inline bool IsVirtualColumn(Oid table, AttrNumber column) {
  return get_attgenerated(table, column) == ATTRIBUTE_GENERATED_VIRTUAL;
}

#else

inline void TakeSlot(const char* name) { ReplicationSlotAcquire(name, /*nowait=*/false); }
inline bool IsVirtualColumn(Oid /*table*/, AttrNumber /*column*/) { return false; }

#endif

// It rises under the lock that a snapshot needs, as a transaction becomes visible.
inline uint64_t CountEndedTransactions() {
  return __atomic_load_n(&TransactionCounters().xactCompletionCount, __ATOMIC_SEQ_CST);
}

// This transaction's own counts for a table, or null. Newer servers' find_tabstat_entry gives a
// copy without the subtransactions, which are what matters here.
inline const PgStat_TableStatus* PendingCountsOf(Oid table) {
  const PgStat_EntryRef* const entry =
      pgstat_fetch_pending_entry(PGSTAT_KIND_RELATION, MyDatabaseId, table);
  return entry != nullptr ? static_cast<const PgStat_TableStatus*>(entry->pending) : nullptr;
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_VERSIONS_H_
