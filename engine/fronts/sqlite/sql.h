// SQLite's C interface, with ownership and exceptions.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_H_

#include <sqlite3ext.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "rockhop/types.h"

extern const sqlite3_api_routines* sqlite3_api;  // NOLINT(readability-identifier-naming)

namespace rockhop::sqlite {

// A name as an SQL identifier, whatever it holds.
std::string Quote(std::string_view name);

// Failures throw an Error: Code::kInUse if the database is busy, and otherwise kInvalidArgument.
void Execute(sqlite3* db, const std::string& sql);

class Statement {
 public:
  Statement(sqlite3* db, const std::string& sql);

  // Resets the statement on leaving the scope, which ends its read.
  class Use {
   public:
    explicit Use(Statement& statement) : statement_(statement.get()) {}
    Use(const Use&) = delete;
    ~Use() { sqlite3_reset(statement_); }

   private:
    sqlite3_stmt* statement_;
  };

  sqlite3_stmt* get() const { return statement_.get(); }
  Statement& Bind(int parameter, std::string_view text);
  bool Step();  // Whether there is a row.

  int64_t Integer(int column) const { return sqlite3_column_int64(get(), column); }
  std::string Text(int column) const;
  sqlite3_value* Value(int column) const { return sqlite3_column_value(get(), column); }

 private:
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

// The vertex that a value names, or nothing for NULL. 42, 42.0 and '42' are one vertex, and a blob
// is the text x'00ff'.
std::optional<Key> ToKey(sqlite3_value* value);
// Binds the values that ToKey maps to `key` to three parameters from `first`.
void BindSpellings(Statement& statement, int first, const Key& key);
Result<Length> ToLength(sqlite3_value* value);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_H_
