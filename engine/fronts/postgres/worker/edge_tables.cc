#include "engine/fronts/postgres/worker/edge_tables.h"

#include <algorithm>

#include "engine/fronts/postgres/shared/btree.h"
#include "engine/fronts/postgres/shared/owner.h"
#include "engine/fronts/postgres/worker/edge_row.h"

namespace rockhop::postgres {
namespace {

constexpr long kRowsPerFetch = 4096;

// How to look keys up in a column.
struct Comparison {
  Oid type;            // Of the keys.
  const char* schema;  // Of the operator.
};

// A type that is only stored like a built-in one has operators of its own.
Comparison ComparisonFor(Oid table, const std::string& column, KeyFamily family) {
  const Oid type =
      Call([&] { return getBaseType(get_atttype(table, get_attnum(table, column.c_str()))); });
  if (FamilyOf(type)) return {static_cast<Oid>(family), "pg_catalog"};
  return {type, "ag_catalog"};
}

bool AreShort(std::span<const KeyPair> edges) {
  const auto is_short = [](const Key& key) {
    return VARSIZE_ANY_EXHDR(DatumGetPointer(FromKey(key, KeyFamily::kText))) <= kLongestBtreeKey;
  };
  return std::ranges::all_of(
      edges, [&](const KeyPair& edge) { return is_short(edge.source) && is_short(edge.target); });
}

}  // namespace

EdgeTables::EdgeTables(const IndexId& id) : id_(id) { Refresh(); }

bool EdgeTables::Refresh() {
  Call(AcceptInvalidationMessages);
  const uint64_t fingerprint = shape_.fingerprint;
  if (std::exchange(catalog_changes_, CatalogChanges()) == CatalogChanges()) return false;
  const std::optional<Definition> definition = FindDefinition(id_);
  if (!definition || !definition->HasItsTables()) throw IndexIsGone();
  definition_ = *definition;
  shape_ = ReadShape(definition_);
  return shape_.fingerprint != fingerprint;
}

bool EdgeTables::ReadAll(const Visit& visit) { return Read(nullptr, visit); }

bool EdgeTables::ReadEdges(std::span<const KeyPair> edges, const Visit& visit) {
  return Read(&edges, visit);
}

// Opening the cursor locks the partitions, and only then is it certain which rows it will give.
bool EdgeTables::Read(const std::span<const KeyPair>* edges, const Visit& visit) {
  for (const Oid table : std::vector(definition_.tables)) {
    Call([&] { LockRelationOid(table, AccessShareLock); });
    bool changed = Refresh();
    if (changed) return false;
    AsOwnerOf(table, [&] {
      Call(SPI_connect);
      Portal cursor = OpenCursor(table, edges);
      changed = Refresh();
      if (!changed) ReadCursor(cursor, visit);
      Call([&] {
        SPI_cursor_close(cursor);
        SPI_finish();
      });
    });
    if (changed) return false;
  }
  return true;
}

Portal EdgeTables::OpenCursor(Oid table, const std::span<const KeyPair>* edges) const {
  const std::string source = "e." + Quoted(definition_.source);
  const std::string target = "e." + Quoted(definition_.target);
  const std::string weight = definition_.weight ? ", e." + Quoted(*definition_.weight) : "";
  std::string rows = QualifiedName(table);
  if (definition_.filter)
    rows = fmt::format("(SELECT * FROM {} WHERE {})", rows, *definition_.filter);
  std::string sql = fmt::format("SELECT {}, {}{} FROM {} AS e", source, target, weight, rows);
  std::vector<Oid> types;
  std::vector<Datum> arrays;
  if (edges != nullptr) {
    const auto [type, schema] = ComparisonFor(table, definition_.source, shape_.family);
    sql += fmt::format(
        " JOIN ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2)) AS wanted (source, target)"
        " ON {0} OPERATOR({2}.=) wanted.source AND {1} OPERATOR({2}.=) wanted.target",
        source, target, schema);
    std::vector<Key> sources;
    std::vector<Key> targets;
    for (const KeyPair& edge : *edges) {
      sources.push_back(edge.source);
      targets.push_back(edge.target);
      if (definition_.directed) continue;
      sources.push_back(edge.target);
      targets.push_back(edge.source);
    }
    if (shape_.family == KeyFamily::kText && AreShort(*edges))
      sql += " WHERE " + ShortKeysCondition(source, target);
    types.assign(2, Call([type = type] { return get_array_type(type); }));
    arrays = {FromKeys(sources, shape_.family, type), FromKeys(targets, shape_.family, type)};
  }
  return Call([&] {
    return SPI_cursor_open_with_args(nullptr, sql.c_str(), static_cast<int>(types.size()),
                                     types.data(), arrays.data(), nullptr, true,
                                     CURSOR_OPT_NO_SCROLL);
  });
}

void EdgeTables::ReadCursor(Portal cursor, const Visit& visit) const {
  TupleDesc columns = cursor->tupDesc;
  for (int role = 0; role < columns->natts; ++role) {
    if (StoredType(TupleDescAttr(columns, role)->atttypid) != shape_.types[role])
      Refuse(ERRCODE_DATATYPE_MISMATCH, "the table's name has come to mean another table");
  }
  for (uint64_t count = kRowsPerFetch; count == kRowsPerFetch;) {
    Call([&] { SPI_cursor_fetch(cursor, true, kRowsPerFetch); });
    SPITupleTable* const rows = SPI_tuptable;
    count = SPI_processed;
    MemoryContext callers = MemoryContextSwitchTo(rows->tuptabcxt);
    for (uint64_t i = 0; i < count; ++i) {
      EdgeRow row{kNull, kNull, kNull};
      for (int role = 0; role < columns->natts; ++role)
        row[role].value = ColumnOf(rows->vals[i], role + 1, rows->tupdesc, &row[role].isnull);
      if (const std::optional<KeyPair> ends = EndsOf(row, shape_))
        visit(*ends, CheckedWeight(*ends, row, shape_));
    }
    MemoryContextSwitchTo(callers);
    Call([&] { SPI_freetuptable(rows); });
  }
}

}  // namespace rockhop::postgres
