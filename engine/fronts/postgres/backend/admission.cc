#include "engine/fronts/postgres/backend/admission.h"

#include <algorithm>

#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

bool MaySelect(Oid table) {
  return Call([&] {
    return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
           MayUseSchema(get_rel_namespace(table));
  });
}

bool HidesRows(Oid table) {
  return Call([&] { return check_enable_rls(table, InvalidOid, true); }) == RLS_ENABLED;
}

// The statistics forget a savepoint that is rolled back. Locks would not do, since AGE gives its
// own up early.
bool HasWrittenTo(const Member& member) {
  const PgStat_TableStatus* const counts = Call([&] { return PendingCountsOf(member.table); });
  return counts != nullptr && counts->trans != nullptr;
}

bool IsBeingWritten(const Member& member) {
  int writers = 0;
  Call([&] {
    LOCKTAG tag;
    SET_LOCKTAG_RELATION(tag, MyDatabaseId, member.table);
    GetLockConflicts(&tag, ShareLock, &writers);
  });
  return writers > 0;
}

// Whether `snapshot` may miss a committed transaction that is no newer than `newest_xid`.
bool MayMiss(::Snapshot snapshot, uint64_t newest_xid) {
  if (newest_xid >= WideXid(snapshot->xmax)) return true;
  return std::ranges::any_of(RunningXids(snapshot), [&](TransactionId running) {
    return WideXid(running) <= newest_xid && Call([&] { return TransactionIdDidCommit(running); });
  });
}

}  // namespace

void CheckCanFollowHere() {
  if (!kStandbysCanDecode && RecoveryInProgress()) {
    Refuse(
        ERRCODE_FEATURE_NOT_SUPPORTED,
        "a Rockhop index cannot follow its table on a standby before PostgreSQL 16, which is the "
        "first that can decode the WAL there; ask the primary");
  }
}

bool MayRead(const Definition& definition) {
  return std::ranges::all_of(definition.tables, MaySelect) &&
         std::ranges::none_of(definition.tables, HidesRows);
}

void CheckMayRead(const Definition& definition) {
  for (const Oid table : definition.tables) {
    if (!MaySelect(table)) {
      Refuse(ERRCODE_INSUFFICIENT_PRIVILEGE,
             "permission denied for the Rockhop index \"{}\": it needs SELECT on {}",
             definition.name, QualifiedName(table));
    }
    if (HidesRows(table)) {
      Refuse(ERRCODE_INSUFFICIENT_PRIVILEGE,
             "permission denied for the Rockhop index \"{}\": row-level security applies to {}",
             definition.name, QualifiedName(table));
    }
  }
}

void CheckOwnership(const Definition& definition) {
  for (const Oid table : definition.tables) {
    if (!Call([&] { return OwnsTable(table); }))
      Refuse(ERRCODE_INSUFFICIENT_PRIVILEGE, "must be owner of table {}", QualifiedName(table));
  }
}

void CheckCommitted(const Definition& definition) {
  if (!definition.committed && TransactionIdIsValid(GetTopTransactionIdIfAny())) {
    Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "the Rockhop index \"{}\" is loaded when this transaction commits", definition.name);
  }
}

void CheckNoOwnWrites(const Definition& definition, const Shape& shape) {
  if (!TransactionIdIsValid(GetTopTransactionIdIfAny())) return;
  if (!pgstat_track_counts || std::ranges::any_of(shape.members, HasWrittenTo)) {
    Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "this transaction {} the table of the Rockhop index \"{}\", which has only committed "
           "rows; commit first",
           pgstat_track_counts ? "has written to" : "may, with track_counts off, have written to",
           definition.name);
  }
}

// A predicate lock tells the server of later writers. Those that are under way would go unnoticed.
void DeclareRead(const Definition& definition, const Shape& shape) {
  if (!IsolationIsSerializable()) return;
  for (const Member& member : shape.members) {
    Call([&] {
      Relation relation = table_open(member.table, AccessShareLock);
      PredicateLockRelation(relation, GetTransactionSnapshot());
      table_close(relation, NoLock);
    });
    if (IsBeingWritten(member)) {
      Refuse(ERRCODE_T_R_SERIALIZATION_FAILURE,
             "could not serialize access to the Rockhop index \"{}\": another transaction is "
             "writing to its table",
             definition.name);
    }
  }
}

void CheckNotPastSnapshot(const Definition& definition, uint64_t newest_xid) {
  if (IsolationUsesXactSnapshot() && MayMiss(Call(GetTransactionSnapshot), newest_xid)) {
    Refuse(ERRCODE_T_R_SERIALIZATION_FAILURE,
           "the Rockhop index \"{}\" is newer than this transaction's snapshot; run the "
           "transaction again",
           definition.name);
  }
}

}  // namespace rockhop::postgres
