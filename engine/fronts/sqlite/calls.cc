#include "engine/fronts/sqlite/calls.h"

#include <nlohmann/json.hpp>

namespace rockhop::sqlite {
namespace {

// A negative integer is a key of text.
std::optional<int64_t> AsInteger(const Key& key) {
  if (key.is_integer())
    return std::in_range<int64_t>(key.integer()) ? std::optional<int64_t>(key.integer())
                                                 : std::nullopt;
  const int64_t number = std::strtoll(key.text().c_str(), nullptr, 10);
  return number < 0 && key == Key(number) ? std::optional(number) : std::nullopt;
}

}  // namespace

std::string ToJson(const std::vector<Key>& keys) {
  auto array = nlohmann::json::array();
  for (const Key& key : keys) {
    if (key.is_integer()) {
      array.push_back(key.integer());
    } else if (const std::optional<int64_t> negative = AsInteger(key)) {
      array.push_back(*negative);
    } else {
      array.push_back(key.text());
    }
  }
  return array.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void ResultKey(sqlite3_context* context, const Key& key) {
  if (const std::optional<int64_t> integer = AsInteger(key))
    return sqlite3_result_int64(context, *integer);
  ResultText(context, key.ToString());
}

void ResultText(sqlite3_context* context, const std::string& text) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  sqlite3_result_text64(context, text.data(), text.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
}

void ResultLength(sqlite3_context* context, Length length, bool weighted) {
  if (weighted) {
    sqlite3_result_double(context, length.ToDouble());
  } else {
    sqlite3_result_int64(context, static_cast<int64_t>(length.units()));
  }
}

}  // namespace rockhop::sqlite
