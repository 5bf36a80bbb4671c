// Tells whether the triggers can have missed a change.
//
// Triggers that are right now may have been absent, or short of a unique index, for a while. That
// takes statements which change the schema, and SQLite counts those. So an index keeps the stamp of
// the schema under which it last equalled the table.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_SCHEMA_STAMP_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_SCHEMA_STAMP_H_

#include <cstdint>
#include <optional>
#include <string>

#include "engine/fronts/sqlite/definition.h"

namespace rockhop::sqlite {

struct SchemaStamp {
  // As `db` sees it. `file` is the database's, or empty.
  static SchemaStamp Take(sqlite3* db, const Definition& table, const std::string& file);
  // Whether `db` sees the same database, in which objects have at most been added since.
  bool Covers(sqlite3* db, const Definition& table, const std::string& file) const;

  friend bool operator==(const SchemaStamp&, const SchemaStamp&) = default;

  uint64_t file_identity = 0;  // A database restored from a dump starts its count anew.
  uint64_t version = 0;        // PRAGMA schema_version.
  uint64_t objects = 0;
  uint64_t objects_hash = 0;
};

// As the index's folder keeps it: for that index, from that position on.
struct StoredStamp {
  std::string Encode() const;
  static std::optional<StoredStamp> Decode(std::string_view bytes);

  SchemaStamp schema;
  uint64_t index_identity = 0;
  uint64_t position = 0;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SCHEMA_STAMP_H_
