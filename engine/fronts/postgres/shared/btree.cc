#include "engine/fronts/postgres/shared/btree.h"

#include <algorithm>

namespace rockhop::postgres {
namespace {

std::vector<Oid> IndexesOf(Oid table) {
  const List* const list = Call([&]() -> const List* {
    Relation relation = try_table_open(table, AccessShareLock);
    if (relation == nullptr) return NIL;
    const List* const indexes = RelationGetIndexList(relation);
    table_close(relation, NoLock);
    return indexes;
  });
  std::vector<Oid> indexes(list_length(list));
  for (int i = 0; i < list_length(list); ++i) indexes[i] = list_nth_oid(list, i);
  return indexes;
}

bool IsOurs(Oid index) {
  const Oid extension = ExtensionOid();
  return Call([&] {
    return list_member_oid(getAutoExtensionsOfObject(RelationRelationId, index), extension);
  });
}

void Execute(const std::string& sql) {
  Call([&] {
    SPI_connect();
    SPI_execute(sql.c_str(), false, 0);
    SPI_finish();
  });
}

}  // namespace

std::string ShortKeysCondition(const std::string& source, const std::string& target) {
  return fmt::format(
      "pg_catalog.octet_length({1}) OPERATOR(pg_catalog.<=) {0} AND "
      "pg_catalog.octet_length({2}) OPERATOR(pg_catalog.<=) {0}",
      kLongestBtreeKey, source, target);
}

bool IsBtreeOnEnds(Oid index, const Member& member) {
  bool is_partial = false;
  const bool fits = Call([&] {
    Relation relation = try_relation_open(index, AccessShareLock);
    if (relation == nullptr) return false;
    const FormData_pg_index& form = *relation->rd_index;
    const bool on_ends =
        relation->rd_rel->relam == BTREE_AM_OID && form.indisvalid && form.indnkeyatts >= 2 &&
        std::is_permutation(form.indkey.values, form.indkey.values + 2, member.columns.begin());
    is_partial = on_ends && RelationGetIndexPredicate(relation) != NIL;
    index_close(relation, AccessShareLock);
    return on_ends;
  });
  return fits && (!is_partial || IsOurs(index));
}

Oid FindBtree(const Member& member) {
  for (const Oid index : IndexesOf(member.table)) {
    if (IsBtreeOnEnds(index, member)) return index;
  }
  return InvalidOid;
}

void CreateBtree(const Definition& definition, const Shape& shape, const Member& member) {
  const std::string source = Quoted(definition.source);
  const std::string target = Quoted(definition.target);
  std::string sql =
      fmt::format("CREATE INDEX ON {} ({}, {})", QualifiedName(member.table), source, target);
  if (shape.family == KeyFamily::kText) sql += " WHERE " + ShortKeysCondition(source, target);
  const std::vector<Oid> before = IndexesOf(member.table);
  Execute(sql);
  const ObjectAddress extension{ExtensionRelationId, ExtensionOid(), 0};
  for (const Oid index : IndexesOf(member.table)) {
    if (std::ranges::count(before, index) > 0) continue;
    // Another connection may have made an index meanwhile.
    const bool is_new_here = Call([&] {
      Relation relation = index_open(index, AccessShareLock);
      const bool made_here = relation->rd_createSubid != InvalidSubTransactionId;
      index_close(relation, AccessShareLock);
      return made_here;
    });
    const ObjectAddress btree{RelationRelationId, index, 0};
    if (is_new_here)
      Call([&] { recordDependencyOn(&btree, &extension, DEPENDENCY_AUTO_EXTENSION); });
  }
  Call(CommandCounterIncrement);
}

std::vector<OwnBtree> OwnBtrees() {
  std::vector<OwnBtree> btrees;
  const Oid extension = ExtensionOid();
  if (!OidIsValid(extension)) return btrees;
  Relation dependencies = Call([] { return table_open(DependRelationId, AccessShareLock); });
  SysScanDesc scan = Call([&] {
    ScanKeyData keys[2];
    ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(ExtensionRelationId));
    ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(extension));
    return systable_beginscan(dependencies, DependReferenceIndexId, true, nullptr, 2, keys);
  });
  while (HeapTuple row = Call([&] { return systable_getnext(scan); })) {
    const auto& dependency = *reinterpret_cast<Form_pg_depend>(GETSTRUCT(row));
    if (dependency.deptype != DEPENDENCY_AUTO_EXTENSION) continue;
    if (dependency.classid != RelationRelationId) continue;
    const Oid table = Call([&] { return IndexGetRelation(dependency.objid, true); });
    if (OidIsValid(table)) btrees.push_back({dependency.objid, table});
  }
  Call([&] {
    systable_endscan(scan);
    table_close(dependencies, AccessShareLock);
  });
  return btrees;
}

void DropBtree(const OwnBtree& btree) {
  const Oid extension = ExtensionOid();
  Call([&] {
    if (get_rel_relispartition(btree.index)) {
      deleteDependencyRecordsForSpecific(RelationRelationId, btree.index, DEPENDENCY_AUTO_EXTENSION,
                                         ExtensionRelationId, extension);
    } else {
      const ObjectAddress index{RelationRelationId, btree.index, 0};
      performDeletion(&index, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
    }
    CommandCounterIncrement();
  });
}

}  // namespace rockhop::postgres
