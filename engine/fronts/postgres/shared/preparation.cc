#include "engine/fronts/postgres/shared/preparation.h"

#include <algorithm>
#include <vector>

#include "engine/fronts/postgres/shared/btree.h"
#include "engine/fronts/postgres/shared/owner.h"
#include "engine/fronts/postgres/shared/replica_identity.h"

namespace rockhop::postgres {
namespace {

bool TryLock(Oid table, LOCKMODE mode) {
  return Call([&] { return ConditionalLockRelationOid(table, mode); });
}

void LockExclusively(Oid table) {
  Call([&] { LockRelationOid(table, AccessExclusiveLock); });
}

enum class IdentityNeed {
  kNone,
  kFull,
  kOwnersChoice,  // Someone has chosen an identity that lacks the ends.
};

// It keeps no lock, since raising one can deadlock with writers.
IdentityNeed IdentityNeedOf(const Member& member) {
  Relation relation = Call([&] { return try_table_open(member.table, AccessShareLock); });
  if (relation == nullptr) return IdentityNeed::kNone;
  const bool logs_ends = LogsEnds(relation, member);
  const bool is_default = relation->rd_rel->relreplident == REPLICA_IDENTITY_DEFAULT;
  Call([&] { table_close(relation, AccessShareLock); });
  if (logs_ends) return IdentityNeed::kNone;
  return is_default ? IdentityNeed::kFull : IdentityNeed::kOwnersChoice;
}

void PrepareIdentity(const Member& member) {
  if (IdentityNeedOf(member) == IdentityNeed::kFull) LockExclusively(member.table);
  const IdentityNeed need = IdentityNeedOf(member);
  if (need == IdentityNeed::kOwnersChoice) {
    Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "the table's replica identity lacks an end of its edges; run ALTER TABLE ONLY {} "
           "REPLICA IDENTITY FULL, or {}",
           QualifiedName(member.table), kIdentityAdvice);
  }
  if (need == IdentityNeed::kNone) return;
  LockExclusively(member.table);
  if (SetFullIdentity(member.table)) return;
  Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
         "{} is in a publication with a column list, under which REPLICA IDENTITY FULL would make "
         "UPDATE and DELETE fail; {}",
         QualifiedName(member.table), kIdentityAdvice);
}

void ReportMissingBtree(const Member& member, const Refusal& cause) {
  Report(WARNING,
         fmt::format("Rockhop could not make a B-tree on the ends of {}, so it will scan that "
                     "table after each UPDATE or DELETE until there is one: {}",
                     QualifiedName(member.table), cause.message));
}

// A partition may have another owner than its parent.
void PrepareBtree(const Definition& definition, const Shape& shape, const Member& member) {
  if (OidIsValid(FindBtree(member)) || !TableExists(member.table)) return;
  const auto create = [&] { CreateBtree(definition, shape, member); };
  const bool is_owner = Call([&] { return OwnsTable(member.table); });
  const std::optional<Refusal> failure = TryInSubtransaction([&] {
    if (is_owner) return create();
    AsOwnerOf(member.table, create);
  });
  if (!failure) return;
  if (failure->sqlstate != ERRCODE_INSUFFICIENT_PRIVILEGE) throw Refusal(*failure);
  ReportMissingBtree(member, *failure);
}

struct Preparations {
  std::set<Oid> Tables() const {
    std::set<Oid> tables(identities.begin(), identities.end());
    for (const OwnBtree& btree : btrees) tables.insert(btree.table);
    return tables;
  }

  std::vector<Oid> identities;
  std::vector<OwnBtree> btrees;
};

Preparations AllPreparations() { return {TablesWithChangedIdentity(), OwnBtrees()}; }

// An index that cannot be followed for now keeps all that its tables have.
void LeaveOutWhatIsNeeded(const Definition& definition, Preparations& preparations) {
  const std::set<Oid> tables = WithDescendants(definition.tables);
  std::erase_if(preparations.identities, [&](Oid table) { return tables.contains(table); });
  const std::optional<Shape> shape = TryToReadShape(definition);
  std::erase_if(preparations.btrees, [&](const OwnBtree& btree) {
    if (!tables.contains(btree.table)) return false;
    const Member* const member = shape ? shape->Find(btree.table) : nullptr;
    return member == nullptr || IsBtreeOnEnds(btree.index, *member);
  });
}

Preparations UnneededPreparations() {
  Preparations preparations = AllPreparations();
  for (const Definition& definition : ReadDefinitions()) {
    if (definition.HasItsTables()) LeaveOutWhatIsNeeded(definition, preparations);
  }
  return preparations;
}

void Undo(const Preparations& preparations, const std::set<Oid>& locked) {
  for (const Oid table : preparations.identities) {
    if (locked.contains(table)) RestoreIdentity(table);
  }
  for (const OwnBtree& btree : preparations.btrees) {
    if (locked.contains(btree.table)) DropBtree(btree);
  }
}

}  // namespace

// The stronger lock comes first, since raising a lock can deadlock with writers.
void PrepareTables(const Definition& definition, const Shape& shape) {
  for (const Member& member : shape.members) {
    PrepareIdentity(member);
    PrepareBtree(definition, shape, member);
  }
}

void PrepareIdleIdentities(const Shape& shape) {
  for (const Member& member : shape.members) {
    if (IdentityNeedOf(member) != IdentityNeed::kFull) continue;
    if (!TryLock(member.table, AccessExclusiveLock)) continue;
    const std::optional<Refusal> failure = TryInSubtransaction([&] { PrepareIdentity(member); });
    if (failure) Report(LOG, "each deletion makes a Rockhop index load again: " + failure->message);
  }
}

void PrepareIdleBtrees(const Definition& definition, const Shape& shape) {
  for (const Member& member : shape.members) {
    if (OidIsValid(FindBtree(member)) || !TryLock(member.table, ShareLock)) continue;
    const std::optional<Refusal> failure = TryInSubtransaction(
        [&] { AsOwnerOf(member.table, [&] { CreateBtree(definition, shape, member); }); });
    if (failure && TableExists(member.table)) ReportMissingBtree(member, *failure);
  }
}

// A new index keeps a lock on its tables until it commits, so the second look sees its needs.
void UndoUnneededPreparations(const std::set<Oid>& awaited) {
  std::set<Oid> locked;
  for (const Oid table : UnneededPreparations().Tables()) {
    if (awaited.contains(table)) {
      LockExclusively(table);
    } else if (!TryLock(table, AccessExclusiveLock)) {
      continue;
    }
    locked.insert(table);
  }
  if (!locked.empty()) Undo(UnneededPreparations(), locked);
}

void UndoAllPreparations() {
  const std::set<Oid> tables = AllPreparations().Tables();
  for (const Oid table : tables) LockExclusively(table);
  Undo(AllPreparations(), tables);
}

}  // namespace rockhop::postgres
