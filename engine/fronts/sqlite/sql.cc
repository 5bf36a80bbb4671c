#include "engine/fronts/sqlite/sql.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "engine/base/error.h"

namespace rockhop::sqlite {
namespace {

[[noreturn]] void Refuse(sqlite3* db) {
  const int code = sqlite3_errcode(db) & 0xFF;
  Fail(code == SQLITE_BUSY        ? Code::kInUse
       : code == SQLITE_INTERRUPT ? Code::kCancelled
                                  : Code::kInvalidArgument,
       "{}", sqlite3_errmsg(db));
}

std::string_view TextOf(sqlite3_value* value) {
  const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(value));
  return {text != nullptr ? text : "", static_cast<size_t>(sqlite3_value_bytes(value))};
}

template <class Number, class... Base>
bool ParseAll(std::string_view text, Number& number, Base... base) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base...);
  return error == std::errc() && end == text.end();
}

}  // namespace

std::string Quote(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void Execute(sqlite3* db, const std::string& sql) {
  if (sqlite3_exec(db, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) Refuse(db);
}

Statement::Statement(sqlite3* db, const std::string& sql) : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(db, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) Refuse(db);
  statement_.reset(statement);
}

Statement& Statement::Bind(int parameter, std::string_view text) {
  sqlite3_bind_text64(get(), parameter, text.data(), text.size(), SQLITE_TRANSIENT,
                      SQLITE_UTF8);  // NOLINT(performance-no-int-to-ptr)
  return *this;
}

bool Statement::Step() {
  const int result = sqlite3_step(get());
  if (result != SQLITE_ROW && result != SQLITE_DONE) Refuse(sqlite3_db_handle(get()));
  return result == SQLITE_ROW;
}

std::string Statement::Text(int column) const { return std::string(TextOf(Value(column))); }

std::optional<Key> ToKey(sqlite3_value* value) {
  switch (sqlite3_value_type(value)) {
    case SQLITE_NULL:
      return std::nullopt;
    case SQLITE_INTEGER:
      return Key(sqlite3_value_int64(value));
    case SQLITE_FLOAT: {
      const double number = sqlite3_value_double(value);
      const bool whole = number == std::trunc(number) && std::abs(number) < 0x1p63;
      return whole ? Key(static_cast<int64_t>(number)) : Key(fmt::format("{}", number));
    }
    case SQLITE_BLOB: {
      const auto* bytes = static_cast<const uint8_t*>(sqlite3_value_blob(value));
      return Key(
          fmt::format("x'{:02x}'", fmt::join(bytes, bytes + sqlite3_value_bytes(value), "")));
    }
    default:
      return Key(TextOf(value));
  }
}

void BindSpellings(Statement& statement, int first, const Key& key) {
  const std::string text = key.ToString();
  for (int i = 0; i < 3; ++i) statement.Bind(first + i, text);
  int64_t integer = 0;
  double real = 0;
  if (ParseAll(text, integer)) {
    sqlite3_bind_int64(statement.get(), first + 1, integer);
  } else if (ParseAll(text, real)) {
    sqlite3_bind_double(statement.get(), first + 1, real);
  } else if (text.starts_with("x'")) {
    std::string bytes;
    for (uint8_t byte = 0;
         2 * bytes.size() + 4 < text.size() &&
         ParseAll(std::string_view(text).substr(2 + 2 * bytes.size(), 2), byte, 16);) {
      bytes.push_back(static_cast<char>(byte));
    }
    sqlite3_bind_blob64(statement.get(), first + 2, bytes.data(), bytes.size(),
                        SQLITE_TRANSIENT);  // NOLINT(performance-no-int-to-ptr)
  }
}

Result<Length> ToLength(sqlite3_value* value) {
  if (sqlite3_value_type(value) == SQLITE_NULL)
    return Status(Code::kInvalidArgument, "NULL is not a number");
  return sqlite3_value_type(value) == SQLITE_FLOAT ? Length::FromDouble(sqlite3_value_double(value))
                                                   : Length::Parse(TextOf(value));
}

}  // namespace rockhop::sqlite
