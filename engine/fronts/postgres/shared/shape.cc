#include "engine/fronts/postgres/shared/shape.h"

#include <algorithm>
#include <set>

namespace rockhop::postgres {
namespace {

bool IsAnotherConnections(Oid table) {
  const std::optional<FormData_pg_class> form = ReadClass(table);
  return form && form->relpersistence == RELPERSISTENCE_TEMP &&
         !isTempOrTempToastNamespace(form->relnamespace);
}

void CheckLogged(const FormData_pg_class& table) {
  if (table.relkind != RELKIND_RELATION && table.relkind != RELKIND_PARTITIONED_TABLE) {
    Refuse(ERRCODE_WRONG_OBJECT_TYPE, "{} is not an ordinary table, so Rockhop cannot follow it",
           QualifiedName(table.oid));
  }
  if (table.relpersistence != RELPERSISTENCE_PERMANENT) {
    Refuse(ERRCODE_WRONG_OBJECT_TYPE, "{} is unlogged or temporary, so Rockhop cannot follow it",
           QualifiedName(table.oid));
  }
}

// Also notes its type, which all tables must share.
AttrNumber FindColumn(Oid table, const std::string& name, Oid& type) {
  const AttrNumber number = Call([&] { return get_attnum(table, name.c_str()); });
  if (number <= 0) {
    Refuse(ERRCODE_UNDEFINED_COLUMN, "{} has no column {}, which the Rockhop index needs",
           QualifiedName(table), Quoted(name));
  }
  if (Call([&] { return IsVirtualColumn(table, number); })) {
    Refuse(ERRCODE_FEATURE_NOT_SUPPORTED,
           "the column {} of {} is virtual, so Rockhop cannot follow it; make it STORED",
           Quoted(name), QualifiedName(table));
  }
  const Oid own_type = StoredType(Call([&] { return get_atttype(table, number); }));
  if (OidIsValid(type) && type != own_type)
    Refuse(ERRCODE_DATATYPE_MISMATCH, "the tables differ in the type of {}", Quoted(name));
  type = own_type;
  return number;
}

// The index tells keys apart by their bytes, as every deterministic collation does.
void CheckCollation(Oid table, AttrNumber column, const std::string& name) {
  const bool deterministic = Call([&] {
    Oid type = InvalidOid;
    int32 modifier = 0;
    Oid collation = InvalidOid;
    get_atttypetypmodcoll(table, column, &type, &modifier, &collation);
    return !OidIsValid(collation) || get_collation_isdeterministic(collation);
  });
  if (deterministic) return;
  Refuse(ERRCODE_FEATURE_NOT_SUPPORTED,
         "the column {} of {} has a nondeterministic collation, and Rockhop compares keys by their "
         "bytes; index a generated column that has one spelling for each key",
         Quoted(name), QualifiedName(table));
}

// The columns that a filter may mean: those whose names are in its text.
void AddFilterFacts(const FormData_pg_class& table, const std::string& filter,
                    std::vector<uint32_t>& facts) {
  for (AttrNumber column = 1; column <= table.relnatts; ++column) {
    const char* const name =
        Call([&] { return get_attname(table.oid, column, /*missing_ok=*/true); });
    if (name == nullptr) continue;
    if (filter.find(name) == std::string::npos && filter.find(Quoted(name)) == std::string::npos)
      continue;
    const Oid type = Call([&] { return get_atttype(table.oid, column); });
    facts.insert(facts.end(),
                 {static_cast<uint32_t>(column), type, string_hash(name, NAMEDATALEN)});
  }
}

const char* TypeName(Oid type) {
  return Call([&] { return format_type_be(type); });
}

KeyFamily CheckTypes(const Shape& shape) {
  const auto [source, target, weight] = shape.types;
  const std::optional<KeyFamily> family = FamilyOf(source);
  if (!family || family != FamilyOf(target)) {
    Refuse(ERRCODE_DATATYPE_MISMATCH,
           "the ends of an edge must both be integers, both text or both uuid, not {} and {}",
           TypeName(source), TypeName(target));
  }
  if (shape.weighted() && !IsWeightType(weight))
    Refuse(ERRCODE_DATATYPE_MISMATCH, "a weight must be a number, not {}", TypeName(weight));
  return *family;
}

}  // namespace

std::optional<FormData_pg_class> ReadClass(Oid table) {
  HeapTuple row = Call([&] { return SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table)); });
  if (row == nullptr) return std::nullopt;
  FormData_pg_class form{};
  std::memcpy(static_cast<void*>(&form), GETSTRUCT(row), CLASS_TUPLE_SIZE);
  return form;
}

std::set<Oid> WithDescendants(const std::vector<Oid>& tables) {
  std::set<Oid> all(tables.begin(), tables.end());
  for (const Oid table : tables) {
    const List* const family = Call([&] {
      // The active snapshot says whether a partition that is being detached still counts.
      PushActiveSnapshot(GetCatalogSnapshot(InheritsRelationId));
      const List* const found = find_all_inheritors(table, NoLock, nullptr);
      PopActiveSnapshot();
      return found;
    });
    for (int i = 0; i < list_length(family); ++i) {
      if (!IsAnotherConnections(list_nth_oid(family, i))) all.insert(list_nth_oid(family, i));
    }
  }
  return all;
}

const Member* Shape::Find(Oid table) const {
  const auto found = std::ranges::lower_bound(members, table, {}, &Member::table);
  return found != members.end() && found->table == table ? &*found : nullptr;
}

Shape ReadShape(const Definition& definition) {
  Shape shape{.filtered = definition.filter.has_value()};
  std::vector<uint32_t> facts{definition.directed ? 1U : 0U};
  for (const Oid table : WithDescendants(definition.tables)) {
    const std::optional<FormData_pg_class> form = ReadClass(table);
    if (!form) continue;
    CheckLogged(*form);
    Member member{table};
    member.columns[kSourceRole] = FindColumn(table, definition.source, shape.types[kSourceRole]);
    member.columns[kTargetRole] = FindColumn(table, definition.target, shape.types[kTargetRole]);
    CheckCollation(table, member.columns[kSourceRole], definition.source);
    CheckCollation(table, member.columns[kTargetRole], definition.target);
    if (definition.weight)
      member.columns[kWeightRole] = FindColumn(table, *definition.weight, shape.types[kWeightRole]);
    if (form->relkind != RELKIND_RELATION) continue;
    shape.members.push_back(member);
    facts.insert(facts.end(), {table, form->reltablespace, form->relfilenode});
    facts.insert(facts.end(), member.columns.begin(), member.columns.end());
    if (definition.filter) AddFilterFacts(*form, *definition.filter, facts);
  }
  shape.family = CheckTypes(shape);
  facts.insert(facts.end(), shape.types.begin(), shape.types.end());
  shape.fingerprint = hash_bytes_extended(reinterpret_cast<const unsigned char*>(facts.data()),
                                          static_cast<int>(facts.size() * sizeof(uint32_t)), 0);
  return shape;
}

std::optional<Shape> TryToReadShape(const Definition& definition) {
  try {
    return ReadShape(definition);
  } catch (const Refusal&) {
    return std::nullopt;
  }
}

std::string QualifiedName(Oid table) {
  return Call([&] {
    const char* const name = get_rel_name(table);
    if (name == nullptr) ereport(ERROR, errmsg("the table with OID %u has been dropped", table));
    return quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)), name);
  });
}

std::string Quoted(const std::string& name) {
  return Call([&] { return quote_identifier(name.c_str()); });
}

bool LogsEnds(Relation relation, const Member& member) {
  if (relation->rd_rel->relreplident == REPLICA_IDENTITY_FULL) return true;
  return Call([&] {
    Bitmapset* const key = RelationGetIdentityKeyBitmap(relation);
    const bool has_both =
        bms_is_member(member.columns[kSourceRole] - FirstLowInvalidHeapAttributeNumber, key) &&
        bms_is_member(member.columns[kTargetRole] - FirstLowInvalidHeapAttributeNumber, key);
    bms_free(key);
    return has_both;
  });
}

}  // namespace rockhop::postgres
