#include "engine/fronts/sqlite/arguments.h"

namespace rockhop::sqlite {
namespace {

// Without the pairs that have a NULL.
std::vector<KeyPair> ToPairs(sqlite3* db, sqlite3_value* array) {
  Statement items(
      db,
      "SELECT iif(is_pair, json_extract(value, '$[0]'), NULL), "
      "iif(is_pair, json_extract(value, '$[1]'), NULL), is_pair FROM (SELECT value, "
      "iif(type = 'array', json_array_length(value) = 2, 0) AS is_pair FROM json_each(?1))");
  sqlite3_bind_value(items.get(), 1, array);
  std::vector<KeyPair> pairs;
  while (items.Step()) {
    if (items.Integer(2) == 0)
      Fail(Code::kInvalidArgument,
           "give the edges as a JSON array of pairs, such as [[1, 2], [2, 3]]");
    const std::optional<Key> source = ToKey(items.Value(0));
    const std::optional<Key> target = ToKey(items.Value(1));
    if (source && target) pairs.push_back({*source, *target});
  }
  return pairs;
}

}  // namespace

bool IsGiven(sqlite3_value* value) {
  return value != nullptr && sqlite3_value_type(value) != SQLITE_NULL;
}

std::optional<uint64_t> ToCount(sqlite3_value* value, const char* what) {
  if (!IsGiven(value)) return std::nullopt;
  const std::optional<Key> key = ToKey(value);
  if (!key || !key->is_integer())
    Fail(Code::kInvalidArgument, "{} must be a whole number, from 0 on", what);
  return key->integer();
}

std::vector<Key> ToKeys(sqlite3* db, sqlite3_value* array) {
  Statement items(db,
                  "SELECT value, typeof(key) = 'integer' AND type NOT IN ('array', 'object') FROM "
                  "json_each(?1)");
  sqlite3_bind_value(items.get(), 1, array);
  std::vector<Key> keys;
  while (items.Step()) {
    if (items.Integer(1) == 0)
      Fail(Code::kInvalidArgument,
           "give the vertices as a JSON array, as json_group_array makes one");
    if (const std::optional<Key> key = ToKey(items.Value(0))) keys.push_back(*key);
  }
  return keys;
}

Conditions ToConditions(sqlite3* db, QuestionArguments arguments) {
  const auto at = [&](size_t i) { return i < arguments.size() ? arguments[i] : nullptr; };
  Conditions conditions;
  if (IsGiven(at(0))) conditions.avoid = ToKeys(db, at(0));
  conditions.max_degree = ToCount(at(1), "max_degree");
  if (IsGiven(at(2))) conditions.avoid_edges = ToPairs(db, at(2));
  return conditions;
}

}  // namespace rockhop::sqlite
