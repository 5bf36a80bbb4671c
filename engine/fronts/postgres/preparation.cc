#include "engine/fronts/postgres/preparation.h"

#include <algorithm>
#include <set>

#include "engine/fronts/postgres/owner.h"

namespace rockhop::postgres {
namespace {

struct Needs {
  bool identity = false;
  bool identity_is_chosen = false;
  bool btree = false;
};

void Execute(const std::string& sql) {
  Call([&] {
    SPI_connect();
    SPI_execute(sql.c_str(), false, 0);
    SPI_finish();
  });
}

std::vector<Oid> IndexesOf(Oid table) {
  const List* const list = Call([&] {
    Relation relation = table_open(table, AccessShareLock);
    const List* const indexes = RelationGetIndexList(relation);
    table_close(relation, NoLock);
    return indexes;
  });
  std::vector<Oid> indexes(list_length(list));
  for (int i = 0; i < list_length(list); ++i) indexes[i] = list_nth_oid(list, i);
  return indexes;
}

bool IsBtreeOnEnds(Oid index, const Member& member) {
  return Call([&] {
    Relation relation = index_open(index, AccessShareLock);
    const FormData_pg_index& form = *relation->rd_index;
    const bool fits =
        relation->rd_rel->relam == BTREE_AM_OID && form.indisvalid && form.indnkeyatts >= 2 &&
        RelationGetIndexPredicate(relation) == NIL &&
        std::is_permutation(form.indkey.values, form.indkey.values + 2, member.columns.begin());
    index_close(relation, AccessShareLock);
    return fits;
  });
}

Oid FindBtree(const Member& member) {
  for (const Oid index : IndexesOf(member.table)) {
    if (IsBtreeOnEnds(index, member)) return index;
  }
  return InvalidOid;
}

Needs FindNeeds(const Member& member) {
  Relation relation = Call([&] { return try_table_open(member.table, AccessShareLock); });
  if (relation == nullptr) return {};
  const Needs needs{
      .identity = !LogsEnds(relation, member),
      .identity_is_chosen = relation->rd_rel->relreplident != REPLICA_IDENTITY_DEFAULT,
      .btree = !OidIsValid(FindBtree(member))};
  Call([&] { table_close(relation, NoLock); });
  return needs;
}

std::string SetIdentitySql(const Member& member) {
  return fmt::format("ALTER TABLE ONLY {} REPLICA IDENTITY FULL", QualifiedName(member.table));
}

Oid OurExtension() {
  return Call([] { return get_extension_oid("rockhop", false); });
}

// It depends on the extension, which marks it as ours and makes it go with that.
void CreateBtree(const Definition& definition, const Member& member) {
  Execute(fmt::format("CREATE INDEX ON {} ({}, {})", QualifiedName(member.table),
                      Quoted(definition.source), Quoted(definition.target)));
  const ObjectAddress btree{RelationRelationId, FindBtree(member), 0};
  const ObjectAddress extension{ExtensionRelationId, OurExtension(), 0};
  Call([&] { recordDependencyOn(&btree, &extension, DEPENDENCY_AUTO_EXTENSION); });
}

bool TryLock(Oid table, LOCKMODE mode) {
  return Call([&] { return ConditionalLockRelationOid(table, mode); });
}

std::vector<Member> MembersIfAny(const Definition& definition) {
  try {
    if (definition.HasItsTables()) return ReadShape(definition).members;
  } catch (const Refusal&) {
    // An index that can no longer be followed must still be droppable.
  }
  return {};
}

}  // namespace

void PrepareTables(const Definition& definition, const Shape& shape) {
  for (const Member& member : shape.members) {
    const Needs needs = FindNeeds(member);
    if (needs.identity && needs.identity_is_chosen) {
      Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
             "the table's replica identity lacks an end of its edges; run {}",
             SetIdentitySql(member));
    }
    // The stronger lock comes first, since raising a lock can deadlock with writers.
    if (needs.identity) Execute(SetIdentitySql(member));
    if (needs.btree) CreateBtree(definition, member);
  }
}

void PrepareIdleTables(const Definition& definition, const Shape& shape) {
  for (const Member& member : shape.members) {
    const Needs needs = FindNeeds(member);
    if (needs.identity && !needs.identity_is_chosen && TryLock(member.table, AccessExclusiveLock))
      AsOwnerOf(member.table, [&] { Execute(SetIdentitySql(member)); });
    if (needs.btree && TryLock(member.table, ShareLock))
      AsOwnerOf(member.table, [&] { CreateBtree(definition, member); });
  }
}

void DropUnusedBtrees(const Definition& dropped) {
  std::set<Oid> used;
  for (const Definition& other : ReadDefinitions()) {
    for (const Member& member : MembersIfAny(other)) {
      if (other.id != dropped.id) used.insert(FindBtree(member));
    }
  }
  const Oid extension = OurExtension();
  for (const Member& member : MembersIfAny(dropped)) {
    for (const Oid index : IndexesOf(member.table)) {
      const bool ours = Call([&] {
        return list_member_oid(getAutoExtensionsOfObject(RelationRelationId, index), extension);
      });
      if (ours && !used.contains(index)) Execute("DROP INDEX " + QualifiedName(index));
    }
  }
}

}  // namespace rockhop::postgres
