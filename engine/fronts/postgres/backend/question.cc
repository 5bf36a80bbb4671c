#include "engine/fronts/postgres/backend/question.h"

namespace rockhop::postgres {
namespace {

KeyFamily FamilyOfKeys(FunctionCallInfo call) {
  const Oid type = Call([&] {
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->flinfo->fn_oid));
    const Oid declared = reinterpret_cast<Form_pg_proc>(GETSTRUCT(function))->proargtypes.values[1];
    ReleaseSysCache(function);
    return declared;
  });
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

std::vector<std::optional<Key>> Question::ArrayAt(int argument) const {
  const std::vector<NullableDatum> elements = Elements(call_->args[argument].value);
  std::vector<std::optional<Key>> keys(elements.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    if (!elements[i].isnull) keys[i] = ToIndexKey(elements[i].value);
  }
  return keys;
}

std::vector<Key> Question::KeysAt(int argument) const {
  std::vector<Key> keys;
  for (std::optional<Key>& key : ArrayAt(argument)) {
    if (key) keys.push_back(std::move(*key));
  }
  return keys;
}

std::optional<uint64_t> Question::CountAt(int argument, const char* name) const {
  if (call_->args[argument].isnull) return std::nullopt;
  const int64_t count = DatumGetInt64(call_->args[argument].value);
  if (count < 0) Refuse(ERRCODE_INVALID_PARAMETER_VALUE, "{} must not be negative", name);
  return count;
}

}  // namespace rockhop::postgres
