#include "engine/fronts/postgres/backend/question.h"

#include <algorithm>

namespace rockhop::postgres {
namespace {

Oid DeclaredType(FunctionCallInfo call, int argument) {
  return Call([&] {
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->flinfo->fn_oid));
    const Oid* const types =
        reinterpret_cast<Form_pg_proc>(GETSTRUCT(function))->proargtypes.values;
    const Oid declared = types[argument];
    ReleaseSysCache(function);
    return declared;
  });
}

// The fields of a row of any type, as their types print them. Nothing for each NULL.
std::vector<std::optional<Key>> ColumnsOf(Datum record) {
  HeapTupleData row{};
  TupleDesc columns = Call([&] {
    row.t_data = DatumGetHeapTupleHeader(record);
    row.t_len = HeapTupleHeaderGetDatumLength(row.t_data);
    return lookup_rowtype_tupdesc_copy(HeapTupleHeaderGetTypeId(row.t_data),
                                       HeapTupleHeaderGetTypMod(row.t_data));
  });
  std::vector<std::optional<Key>> fields;
  for (int column = 1; column <= columns->natts; ++column) {
    if (TupleDescAttr(columns, column - 1)->attisdropped) continue;
    const char* const text = Call([&] { return SPI_getvalue(&row, columns, column); });
    fields.push_back(text != nullptr ? std::optional(ToKey(ToText(text), TEXTOID)) : std::nullopt);
  }
  return fields;
}

KeyFamily FamilyOfKeys(FunctionCallInfo call) {
  const Oid type = DeclaredType(call, 1);
  if (type == INT8OID || type == INT8ARRAYOID) return KeyFamily::kInteger;
  if (type == UUIDOID || type == UUIDARRAYOID) return KeyFamily::kUuid;
  return KeyFamily::kText;
}

}  // namespace

Question::Question(FunctionCallInfo call)
    : call_(call),
      index_(LiveIndex::Find(ToString(call->args[0].value))),
      family_(FamilyOfKeys(call)) {}

// A literal in quotes and an untyped parameter come as text, whatever the table has.
Key Question::ToIndexKey(Datum value) const {
  Key key = ToKey(value, static_cast<Oid>(family_));
  if (family_ == index_->family()) return key;
  return InFamily(key, index_->family());
}

std::vector<Key> Question::KeysAt(int argument) const {
  std::vector<Key> keys;
  for (const NullableDatum element : Elements(call_->args[argument].value)) {
    if (!element.isnull) keys.push_back(ToIndexKey(element.value));
  }
  return keys;
}

std::vector<KeyPair> Question::PairsAt(int argument) const {
  std::vector<KeyPair> pairs;
  for (const NullableDatum element : Elements(call_->args[argument].value)) {
    if (element.isnull) continue;
    WithScratchMemory([&] {
      const std::vector<std::optional<Key>> ends = ColumnsOf(element.value);
      if (ends.size() != 2)
        Refuse(ERRCODE_INVALID_PARAMETER_VALUE, "an edge to avoid is a row of two keys, not of {}",
               ends.size());
      const std::optional<Key>& source = ends[0];
      const std::optional<Key>& target = ends[1];
      if (source && target)
        pairs.push_back({InFamily(*source, index_->family()), InFamily(*target, index_->family())});
    });
  }
  return pairs;
}

QueryOptions Question::OptionsFrom(int first) const {
  QueryOptions options;
  for (int argument = first; argument < call_->nargs; ++argument) {
    if (call_->args[argument].isnull) continue;
    const Oid type = DeclaredType(call_, argument);
    if (type == INT8OID) {
      options.conditions.max_degree = CountAt(argument, "max_degree");
    } else if (type == RECORDARRAYOID) {
      options.conditions.avoid_edges = PairsAt(argument);
    } else {
      options.conditions.avoid = KeysAt(argument);
    }
  }
  return options;
}

bool Question::LacksAny(FunctionCallInfo call, int count) {
  return std::ranges::any_of(std::span(call->args, count), &NullableDatum::isnull);
}

std::optional<uint64_t> Question::CountAt(int argument, const char* name) const {
  if (call_->args[argument].isnull) return std::nullopt;
  const int64_t count = DatumGetInt64(call_->args[argument].value);
  if (count < 0) Refuse(ERRCODE_INVALID_PARAMETER_VALUE, "{} must not be negative", name);
  return count;
}

}  // namespace rockhop::postgres
