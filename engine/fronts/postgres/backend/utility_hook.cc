#include "engine/fronts/postgres/backend/utility_hook.h"

#include <algorithm>
#include <utility>

#include "engine/fronts/postgres/backend/database_commands.h"
#include "engine/fronts/postgres/shared/btree.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/shared/replica_identity.h"
#include "engine/fronts/postgres/shared/write_clock.h"

namespace rockhop::postgres {
namespace {

ProcessUtility_hook_type next_utility_hook = nullptr;

// What is left to do once a statement has run. A server's error may jump past it.
struct FollowUp {
  bool publications_changed = false;
  bool identity_chosen = false;
  bool btrees_dropped = false;
  const RangeVar* table = nullptr;      // That of an ALTER TABLE.
  const RangeVar* partition = nullptr;  // One that it attaches.
  Oid renamed = InvalidOid;
};

Oid FindTable(const RangeVar* name) {
  return Call([&] { return RangeVarGetRelid(name, NoLock, true); });
}

bool HasExtension() { return OidIsValid(ExtensionOid()); }

bool NamesExtension(const DropStmt& drop) {
  if (drop.removeType != OBJECT_EXTENSION) return false;
  for (int i = 0; i < list_length(drop.objects); ++i) {
    if (std::string_view(strVal(list_nth(drop.objects, i))) == "rockhop") return true;
  }
  return false;
}

Oid ExtensionOwner() {
  const Oid extension = ExtensionOid();
  return Call([&] {
    Relation extensions = table_open(ExtensionRelationId, AccessShareLock);
    HeapTuple row = get_catalog_object_by_oid(extensions, Anum_pg_extension_oid, extension);
    table_close(extensions, AccessShareLock);
    if (row == nullptr) return InvalidOid;
    return reinterpret_cast<Form_pg_extension>(GETSTRUCT(row))->extowner;
  });
}

bool NamesExtensionOwner(const DropOwnedStmt& drop) {
  const Oid owner = ExtensionOwner();
  for (int i = 0; i < list_length(drop.roles); ++i) {
    const auto* const role = static_cast<const RoleSpec*>(list_nth(drop.roles, i));
    if (Call([&] { return get_rolespec_oid(role, false); }) == owner) return true;
  }
  return false;
}

bool DropsExtension(const Node* statement) {
  if (!IsA(statement, DropStmt) && !IsA(statement, DropOwnedStmt)) return false;
  const bool names_it =
      IsA(statement, DropStmt)
          ? NamesExtension(*reinterpret_cast<const DropStmt*>(statement))
          : NamesExtensionOwner(*reinterpret_cast<const DropOwnedStmt*>(statement));
  if (!names_it || !HasExtension()) return false;
  const Oid owner = ExtensionOwner();
  return Call([&] { return has_privs_of_role(GetUserId(), owner); });
}

bool HasColumn(const OwnBtree& btree, const char* name) {
  return Call([&] {
    const AttrNumber column = get_attnum(btree.table, name);
    Relation index = index_open(btree.index, AccessShareLock);
    const FormData_pg_index& form = *index->rd_index;
    const bool found =
        std::count(form.indkey.values, form.indkey.values + form.indnatts, column) > 0;
    index_close(index, AccessShareLock);
    return found;
  });
}

// The server would build them again from their SQL. That may not suit the new type, and they would
// no longer be marked as ours. Returns whether there were any.
bool DropBtreesOnColumn(AlterTableStmt& alter, const char* column) {
  if (OwnBtrees().empty()) return false;
  // This checks the user's rights before it takes the lock.
  const Oid table = Call([&] { return AlterTableLookupRelation(&alter, AccessExclusiveLock); });
  if (!OidIsValid(table)) return false;
  const List* const family =
      Call([&] { return find_all_inheritors(table, AccessExclusiveLock, nullptr); });
  bool any = false;
  for (const OwnBtree& btree : OwnBtrees()) {
    if (!list_member_oid(family, btree.table) || !HasColumn(btree, column)) continue;
    DropBtree(btree);
    any = true;
  }
  return any;
}

FollowUp BeforeAlterTable(AlterTableStmt& alter) {
  FollowUp follow_up{.table = alter.relation};
  for (int i = 0; i < list_length(alter.cmds); ++i) {
    const auto& command = *static_cast<const AlterTableCmd*>(list_nth(alter.cmds, i));
    if (command.subtype == AT_ReplicaIdentity) follow_up.identity_chosen = true;
    if (command.subtype == AT_AttachPartition)
      follow_up.partition = reinterpret_cast<const PartitionCmd*>(command.def)->name;
    if (command.subtype == AT_AlterColumnType && DropBtreesOnColumn(alter, command.name))
      follow_up.btrees_dropped = true;
  }
  return follow_up;
}

FollowUp BeforeRename(const RenameStmt& rename) {
  if (rename.renameType != OBJECT_TABLE || !HasExtension()) return {};
  return {.renamed = FindTable(rename.relation)};
}

// A tool that swaps two tables by their names would leave the index on the old one unawares.
void WarnOfRename(Oid table) {
  for (const Definition& definition : ReadDefinitions()) {
    if (std::ranges::count(definition.tables, table) == 0) continue;
    Report(
        WARNING,
        fmt::format("the Rockhop index \"{}\" stays with this table, which is now {}; if another "
                    "table takes its place, drop the index and create it on that one",
                    definition.name, QualifiedName(table)));
  }
}

FollowUp Before(Node* statement) {
  NoteWhetherWritesAreCounted();
  // The server refuses all of these statements then.
  if (XactReadOnly || IsInParallelMode() || IsBinaryUpgrade) return {};
  StopWorkersInTheWayOf(statement);
  if (DropsExtension(statement)) UndoAllPreparations();
  if (IsA(statement, RenameStmt)) return BeforeRename(*reinterpret_cast<RenameStmt*>(statement));
  if (IsA(statement, AlterTableStmt))
    return BeforeAlterTable(*reinterpret_cast<AlterTableStmt*>(statement));
  return {.publications_changed =
              IsA(statement, CreatePublicationStmt) || IsA(statement, AlterPublicationStmt)};
}

std::set<Oid> IndexedTables() {
  std::set<Oid> tables;
  for (const Definition& definition : ReadDefinitions()) {
    if (definition.HasItsTables()) tables.merge(WithDescendants(definition.tables));
  }
  return tables;
}

void MakeBtreesAgain(Oid table) {
  const std::set<Oid> altered = WithDescendants({table});
  for (const Definition& definition : ReadDefinitions()) {
    std::optional<Shape> shape = TryToReadShape(definition);
    if (!shape) continue;
    std::erase_if(shape->members,
                  [&](const Member& member) { return !altered.contains(member.table); });
    PrepareIdleBtrees(definition, *shape);
  }
}

void After(const FollowUp& follow_up) {
  if (OidIsValid(follow_up.renamed)) WarnOfRename(follow_up.renamed);
  if (follow_up.identity_chosen) ForgetChangedIdentity(FindTable(follow_up.table));
  if (follow_up.btrees_dropped) MakeBtreesAgain(FindTable(follow_up.table));
  if (follow_up.publications_changed) {
    for (const Oid table : IndexedTables()) YieldIdentityToPublications(table);
  }
  if (follow_up.partition != nullptr && HasExtension()) {
    // The publications of its new parent now count for it.
    const std::set<Oid> attached = WithDescendants({FindTable(follow_up.partition)});
    for (const Oid table : TablesWithChangedIdentity()) {
      if (attached.contains(table)) YieldIdentityToPublications(table);
    }
  }
}

void OnUtility(PlannedStmt* plan, const char* sql, bool read_only_tree,
               ProcessUtilityContext context, ParamListInfo parameters,
               QueryEnvironment* environment, DestReceiver* receiver, QueryCompletion* completion) {
  const FollowUp follow_up = Enter([&] { return Before(plan->utilityStmt); });
  const ProcessUtility_hook_type run =
      next_utility_hook != nullptr ? next_utility_hook : standard_ProcessUtility;
  run(plan, sql, read_only_tree, context, parameters, environment, receiver, completion);
  Enter([&] { After(follow_up); });
}

}  // namespace

void WatchUtilityStatements() { next_utility_hook = std::exchange(ProcessUtility_hook, OnUtility); }

}  // namespace rockhop::postgres
