#include "engine/fronts/postgres/shared/replica_identity.h"

#include <algorithm>

namespace rockhop::postgres {
namespace {

// It is missing until the extension has been updated from its first version.
Oid ChangesTable() { return ExtensionTable("changed_identities"); }

// Calls visit(changes, row, table) for each row of that table.
template <class Visit>
void ForEachChange(LOCKMODE lock, Visit visit) {
  const Oid table = ChangesTable();
  if (!OidIsValid(table)) return;
  Relation changes = Call([&] { return try_table_open(table, lock); });
  if (changes == nullptr) return;
  SysScanDesc scan =
      Call([&] { return systable_beginscan(changes, InvalidOid, false, nullptr, 0, nullptr); });
  while (HeapTuple row = Call([&] { return systable_getnext(scan); })) {
    bool is_null = false;
    const Datum changed = ColumnOf(row, 1, RelationGetDescr(changes), &is_null);
    visit(changes, row, DatumGetObjectId(changed));
  }
  Call([&] {
    systable_endscan(scan);
    table_close(changes, NoLock);
  });
}

bool IdentityWasChanged(Oid table) {
  return std::ranges::count(TablesWithChangedIdentity(), table) > 0;
}

void RememberChangedIdentity(Oid table) {
  const Oid changes = ChangesTable();
  if (!OidIsValid(changes) || IdentityWasChanged(table)) return;
  Call([&] {
    Relation relation = table_open(changes, RowExclusiveLock);
    Datum value = ObjectIdGetDatum(table);
    bool is_null = false;
    CatalogTupleInsert(relation, heap_form_tuple(RelationGetDescr(relation), &value, &is_null));
    table_close(relation, NoLock);
    CommandCounterIncrement();
  });
}

bool HasFullIdentity(Oid table) {
  const std::optional<FormData_pg_class> form = ReadClass(table);
  return form && form->relreplident == REPLICA_IDENTITY_FULL;
}

// Between DEFAULT and FULL this is all that ALTER TABLE does. Unlike that, it works while the table
// has an open cursor or a deferred trigger.
void SetIdentity(Oid table, char identity) {
  Call([&] {
    Relation classes = table_open(RelationRelationId, RowExclusiveLock);
    HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));
    if (row == nullptr) ereport(ERROR, errmsg("the table with OID %u has been dropped", table));
    reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->relreplident = identity;
    CatalogTupleUpdate(classes, &row->t_self, row);
    table_close(classes, RowExclusiveLock);
    CommandCounterIncrement();
  });
}

// It asks the executor's own check, whose rules differ between the server's versions.
bool PublicationsAllow(Oid table, CmdType command) {
  const std::optional<Refusal> failure = TryInSubtransaction([&] {
    Call([&] {
      Relation relation = try_table_open(table, AccessShareLock);
      if (relation == nullptr) return;
      CheckCmdReplicaIdentity(relation, command);
      table_close(relation, AccessShareLock);
    });
  });
  if (!failure) return true;
  if (failure->sqlstate == ERRCODE_INVALID_COLUMN_REFERENCE ||
      failure->sqlstate == ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE) {
    return false;
  }
  throw Refusal(*failure);
}

// Returns false, having changed nothing, if an UPDATE or a DELETE would then fail.
bool TryToChangeIdentity(Oid table, char from, char to) {
  const bool allowed_updates = PublicationsAllow(table, CMD_UPDATE);
  const bool allowed_deletes = PublicationsAllow(table, CMD_DELETE);
  SetIdentity(table, to);
  const bool breaks_updates = allowed_updates && !PublicationsAllow(table, CMD_UPDATE);
  const bool breaks_deletes = allowed_deletes && !PublicationsAllow(table, CMD_DELETE);
  if (!breaks_updates && !breaks_deletes) return true;
  SetIdentity(table, from);
  return false;
}

}  // namespace

bool SetFullIdentity(Oid table) {
  if (!TryToChangeIdentity(table, REPLICA_IDENTITY_DEFAULT, REPLICA_IDENTITY_FULL)) return false;
  RememberChangedIdentity(table);
  return true;
}

void RestoreIdentity(Oid table) {
  if (!IdentityWasChanged(table)) return;
  ForgetChangedIdentity(table);
  if (!HasFullIdentity(table)) return;
  if (TryToChangeIdentity(table, REPLICA_IDENTITY_FULL, REPLICA_IDENTITY_DEFAULT)) return;
  Report(NOTICE, fmt::format("{} keeps REPLICA IDENTITY FULL, which a publication needs",
                             QualifiedName(table)));
}

std::vector<Oid> TablesWithChangedIdentity() {
  std::vector<Oid> tables;
  ForEachChange(AccessShareLock, [&](Relation /*changes*/, HeapTuple /*row*/, Oid table) {
    tables.push_back(table);
  });
  return tables;
}

void ForgetChangedIdentity(Oid table) {
  ForEachChange(RowExclusiveLock, [&](Relation changes, HeapTuple row, Oid changed) {
    if (changed == table) Call([&] { CatalogTupleDelete(changes, &row->t_self); });
  });
  Call(CommandCounterIncrement);
}

void YieldIdentityToPublications(Oid table) {
  if (!HasFullIdentity(table)) return;
  if (PublicationsAllow(table, CMD_UPDATE) && PublicationsAllow(table, CMD_DELETE)) return;
  if (!IdentityWasChanged(table)) {
    Report(WARNING, fmt::format("UPDATE and DELETE now fail on {}, which has a Rockhop index: its "
                                "publication does not allow REPLICA IDENTITY FULL; {}",
                                QualifiedName(table), kIdentityAdvice));
    return;
  }
  Call([&] { LockRelationOid(table, AccessExclusiveLock); });
  RestoreIdentity(table);
  Report(WARNING,
         fmt::format("Rockhop has taken REPLICA IDENTITY FULL off {}, since its publication does "
                     "not allow it. Each UPDATE or DELETE now makes its index load again; {}",
                     QualifiedName(table), kIdentityAdvice));
}

}  // namespace rockhop::postgres
