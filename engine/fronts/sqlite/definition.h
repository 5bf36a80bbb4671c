// A virtual table's arguments.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_

#include <span>
#include <string>

#include "engine/base/settings.h"
#include "engine/fronts/sqlite/sql.h"

namespace rockhop::sqlite {

// Each row of the shadow table has a random token of this many bits. With the row's number above
// it, that is a position which a database restored from an older copy will not reach again.
inline constexpr int kTokenBits = 28;

struct Definition {
  // From the arguments of xCreate and xConnect.
  explicit Definition(std::span<const char* const> arguments);

  std::string Qualified(std::string_view table) const { return Quote(schema) + "." + Quote(table); }
  std::string log() const { return name + "_changes"; }
  // A column of the edge table, for the statement below.
  std::string EdgeColumn(std::string_view column) const {
    return Quote(edges) + "." + Quote(column);
  }
  // Selects source, target and weight of the rows that are edges, and ends in a condition. It goes
  // by `index` if that is not empty.
  std::string SelectEdges(std::string_view index = "") const;
  // The statement that mends the index, for error messages.
  std::string RebuildCommand() const;

  std::string schema;
  std::string name;
  std::string edges;
  std::string source = "source";
  std::string target = "target";
  std::string weight;     // Empty if unweighted.
  std::string condition;  // That a row must meet, in SQL. Empty if all do.
  Settings settings;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_
