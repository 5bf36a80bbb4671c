#include "engine/fronts/postgres/shared/definitions.h"

#include <algorithm>

#include "engine/fronts/postgres/shared/values.h"

namespace rockhop::postgres {
namespace {

// Until the extension has been updated from its first version, the table ends before the filter.
enum DefinitionColumn {
  kName,
  kId,
  kTables,
  kSource,
  kTarget,
  kWeight,
  kDirected,
  kFilter,
  kColumnCount
};

uint64_t catalog_changes = 0;

Oid DefinitionsTable() { return ExtensionTable("definitions"); }

Definition ToDefinition(HeapTuple row, TupleDesc columns) {
  Datum values[kColumnCount];
  bool nulls[kColumnCount];
  Call([&] { heap_deform_tuple(row, columns, values, nulls); });
  Definition definition{.name = ToString(values[kName]),
                        .id = {MyDatabaseId, DatumGetUInt64(values[kId])},
                        .source = ToString(values[kSource]),
                        .target = ToString(values[kTarget]),
                        .directed = DatumGetBool(values[kDirected]),
                        .row = row->t_self};
  for (const NullableDatum table : Elements(values[kTables]))
    definition.tables.push_back(DatumGetObjectId(table.value));
  if (!nulls[kWeight]) definition.weight = ToString(values[kWeight]);
  if (columns->natts > kFilter && !nulls[kFilter]) definition.filter = ToString(values[kFilter]);
  definition.committed = !TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
  return definition;
}

template <class Matches>
std::optional<Definition> FindFirst(Matches matches) {
  const std::vector<Definition> all = ReadDefinitions();
  const auto found = std::ranges::find_if(all, matches);
  if (found == all.end()) return std::nullopt;
  return *found;
}

template <class Change>
void ChangeDefinitions(Change change) {
  const Oid table = DefinitionsTable();
  Call([&] {
    Relation relation = table_open(table, RowExclusiveLock);
    change(relation);
    CacheInvalidateRelcache(relation);
    table_close(relation, NoLock);
    CommandCounterIncrement();
  });
}

}  // namespace

Oid ExtensionOid() {
  return Call([] { return get_extension_oid("rockhop", true); });
}

Oid ExtensionTable(const char* name) {
  if (!OidIsValid(ExtensionOid())) return InvalidOid;
  return Call([&] { return get_relname_relid(name, get_namespace_oid("rockhop", true)); });
}

bool TableExists(Oid table) {
  return Call([&] { return SearchSysCacheExists1(RELOID, ObjectIdGetDatum(table)); });
}

bool Definition::HasItsTables() const { return std::ranges::all_of(tables, TableExists); }

std::vector<Definition> ReadDefinitions() {
  std::vector<Definition> all;
  const Oid table = DefinitionsTable();
  if (!OidIsValid(table)) return all;
  Relation relation = Call([&] { return try_table_open(table, AccessShareLock); });
  if (relation == nullptr) return all;
  const int columns = RelationGetNumberOfAttributes(relation);
  if (columns != kFilter && columns != kColumnCount)
    Refuse(ERRCODE_DATA_CORRUPTED, "the table rockhop.definitions has been altered");
  SysScanDesc scan =
      Call([&] { return systable_beginscan(relation, InvalidOid, false, nullptr, 0, nullptr); });
  while (HeapTuple row = Call([&] { return systable_getnext(scan); }))
    all.push_back(ToDefinition(row, RelationGetDescr(relation)));
  Call([&] {
    systable_endscan(scan);
    table_close(relation, AccessShareLock);
  });
  return all;
}

std::optional<Definition> FindDefinition(const IndexId& id) {
  return FindFirst([&](const Definition& definition) { return definition.id == id; });
}

std::optional<Definition> FindDefinition(std::string_view name) {
  return FindFirst([&](const Definition& definition) { return definition.name == name; });
}

Definition RequireDefinition(std::string_view name) {
  const std::optional<Definition> definition = FindDefinition(name);
  if (!definition || !definition->HasItsTables()) {
    Refuse(ERRCODE_UNDEFINED_OBJECT, "the Rockhop index \"{}\" does not exist{}", name,
           definition ? ": its table has been dropped" : "");
  }
  return *definition;
}

void LockDefinitions() {
  const Oid table = DefinitionsTable();
  if (OidIsValid(table)) Call([&] { LockRelationOid(table, ShareUpdateExclusiveLock); });
}

void AddDefinition(const Definition& definition) {
  std::vector<NullableDatum> tables;
  tables.reserve(definition.tables.size());
  for (const Oid table : definition.tables) tables.push_back({ObjectIdGetDatum(table)});
  Datum values[kColumnCount];
  bool nulls[kColumnCount] = {};
  values[kName] = ToText(definition.name);
  values[kId] = UInt64GetDatum(definition.id.number);
  values[kTables] = ToArray(tables, REGCLASSOID);
  values[kSource] = ToText(definition.source);
  values[kTarget] = ToText(definition.target);
  values[kWeight] = ToText(definition.weight.value_or(""));
  nulls[kWeight] = !definition.weight;
  values[kDirected] = BoolGetDatum(definition.directed);
  values[kFilter] = ToText(definition.filter.value_or(""));
  nulls[kFilter] = !definition.filter;
  ChangeDefinitions([&](Relation relation) {
    CatalogTupleInsert(relation, heap_form_tuple(RelationGetDescr(relation), values, nulls));
  });
}

void RemoveDefinition(const Definition& definition) {
  ItemPointerData row = definition.row;
  ChangeDefinitions([&](Relation relation) { CatalogTupleDelete(relation, &row); });
}

uint64_t CatalogChanges() { return catalog_changes; }

void WatchCatalogs() {
  Call([] {
    CacheRegisterRelcacheCallback([](Datum /*argument*/, Oid /*table*/) { ++catalog_changes; }, 0);
  });
}

void ForgetCatalogs() {
  const uint64_t before = catalog_changes;
  Call(InvalidateSystemCaches);
  catalog_changes = before;
}

}  // namespace rockhop::postgres
