#include "engine/fronts/postgres/shared/values.h"

#include "engine/base/text.h"

namespace rockhop::postgres {
namespace {

// It frees what the server has allocated, since a load reads all its rows in one transaction.
std::string TakeString(char* text) {
  std::string copy = text;
  pfree(text);
  return copy;
}

std::string Recode(std::string text, char* (*convert)(const char*, int, int)) {
  const int encoding = GetDatabaseEncoding();
  if (encoding == PG_UTF8 || encoding == PG_SQL_ASCII || IsAscii(text)) return text;
  return TakeString(
      Call([&] { return convert(text.c_str(), static_cast<int>(text.size()), PG_UTF8); }));
}

// EUC_JP and its kin have two codes for some characters. The server holds them unequal, and in
// UTF-8 they would be one vertex.
std::string ToUtf8Key(std::string text) {
  if (GetDatabaseEncoding() == PG_UTF8) return text;
  std::string utf8 = Recode(text, pg_server_to_any);
  if (utf8 != text && Recode(utf8, pg_any_to_server) != text) {
    Refuse(ERRCODE_UNTRANSLATABLE_CHARACTER,
           "the key \"{}\" has a character that UTF-8 cannot tell from another", text);
  }
  return utf8;
}

std::string Output(PGFunction output, Datum value) {
  return TakeString(Call([&] { return DatumGetCString(DirectFunctionCall1(output, value)); }));
}

int64_t ToInteger(Datum value, Oid type) {
  if (type == INT2OID) return DatumGetInt16(value);
  if (type == INT4OID) return DatumGetInt32(value);
  return DatumGetInt64(value);
}

Result<Length> ToLength(Datum value, Oid type) {
  if (type == FLOAT8OID) return Length::FromDouble(DatumGetFloat8(value));
  if (type == FLOAT4OID) return Length::Parse(fmt::format("{}", DatumGetFloat4(value)));
  if (type == NUMERICOID) return Length::Parse(Output(numeric_out, value));
  return Length::FromDouble(static_cast<double>(ToInteger(value, type)));
}

}  // namespace

Oid StoredType(Oid type) {
  return Call([&] {
    const Oid base = getBaseType(type);
    const Oid graphid = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("graphid"),
                                        get_namespace_oid("ag_catalog", true));
    const bool is_graphid = base == graphid && get_typbyval(base) && get_typlen(base) == 8;
    return is_graphid ? Oid{INT8OID} : base;
  });
}

std::optional<KeyFamily> FamilyOf(Oid type) {
  if (type == INT2OID || type == INT4OID || type == INT8OID) return KeyFamily::kInteger;
  if (type == TEXTOID || type == VARCHAROID) return KeyFamily::kText;
  if (type == UUIDOID) return KeyFamily::kUuid;
  return std::nullopt;
}

bool IsWeightType(Oid type) {
  return FamilyOf(type) == KeyFamily::kInteger || type == FLOAT4OID || type == FLOAT8OID ||
         type == NUMERICOID;
}

Key ToKey(Datum value, Oid type) {
  if (type == UUIDOID) return Output(uuid_out, value);
  if (FamilyOf(type) == KeyFamily::kText) return ToUtf8Key(ToString(value));
  return ToInteger(value, type);
}

Result<Length> ToWeight(NullableDatum value, Oid type) {
  if (value.isnull) return Status(Code::kInvalidArgument, "it is NULL");
  Result<Length> weight = ToLength(value.value, type);
  if (!weight.ok()) return weight;
  if (Status status = weight->ValidateAsWeight(); !status.ok()) return status;
  return weight;
}

Key InFamily(const Key& key, KeyFamily family) {
  return ToKey(FromKey(key, family), static_cast<Oid>(family));
}

Datum FromKey(const Key& key, KeyFamily family) {
  if (family == KeyFamily::kInteger && key.is_integer() && key.integer() <= INT64_MAX)
    return Int64GetDatum(key.integer());
  const std::string text = Recode(key.ToString(), pg_any_to_server);
  if (family == KeyFamily::kText) return ToText(text);
  const PGFunction input = family == KeyFamily::kUuid ? uuid_in : int8in;
  return Call([&] { return DirectFunctionCall1(input, CStringGetDatum(text.c_str())); });
}

Datum FromKeys(std::span<const Key> keys, KeyFamily family, Oid element_type) {
  std::vector<NullableDatum> elements;
  elements.reserve(keys.size());
  for (const Key& key : keys) elements.push_back({FromKey(key, family)});
  return ToArray(elements, OidIsValid(element_type) ? element_type : static_cast<Oid>(family));
}

std::string ToString(Datum value) {
  return TakeString(Call([&] { return TextDatumGetCString(value); }));
}

Datum ToText(const std::string& text) {
  return Call([&] { return CStringGetTextDatum(text.c_str()); });
}

std::vector<NullableDatum> Elements(Datum array) {
  Datum* values = nullptr;
  bool* nulls = nullptr;
  int count = 0;
  Call([&] {
    ArrayType* const whole = DatumGetArrayTypeP(array);
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(ARR_ELEMTYPE(whole), &length, &by_value, &alignment);
    deconstruct_array(whole, ARR_ELEMTYPE(whole), length, by_value, alignment, &values, &nulls,
                      &count);
  });
  std::vector<NullableDatum> elements(count);
  for (int i = 0; i < count; ++i) elements[i] = {values[i], nulls[i]};
  return elements;
}

Datum ToArray(std::span<const NullableDatum> elements, Oid type) {
  return Call([&] {
    ArrayBuildState* const array = initArrayResult(type, CurrentMemoryContext, false);
    for (const NullableDatum element : elements)
      accumArrayResult(array, element.value, element.isnull, type, CurrentMemoryContext);
    return makeArrayResult(array, CurrentMemoryContext);
  });
}

Datum ToRow(TupleDesc columns, std::initializer_list<NullableDatum> values) {
  constexpr size_t kMostColumns = 8;
  std::array<Datum, kMostColumns> datums{};
  std::array<bool, kMostColumns> nulls{};
  size_t column = 0;
  for (const NullableDatum value : values) {
    datums.at(column) = value.value;
    nulls.at(column++) = value.isnull;
  }
  return Call(
      [&] { return HeapTupleGetDatum(heap_form_tuple(columns, datums.data(), nulls.data())); });
}

}  // namespace rockhop::postgres
