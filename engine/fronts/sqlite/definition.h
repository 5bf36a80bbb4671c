// A virtual table's arguments, and the SQL objects that let it follow its edge table.
//
// Triggers note in a shadow table which pairs of vertices a change has touched, and nothing more.
// Catching up looks each pair up in the edge table. So a pair that is noted without need does no
// harm, and several rows for one edge need no counting.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_

#include <map>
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
  // Selects source, target and weight, from the edge table as "e".
  std::string SelectEdges() const;

  // Makes the shadow table if it is missing, and the triggers anew. Leaves a gap in the positions,
  // so that any index from before is loaded again.
  void Install(sqlite3* db) const;
  void Uninstall(sqlite3* db) const;
  // Throws unless the triggers are those that the edge table now needs.
  void CheckInstalled(sqlite3* db) const;

  std::string schema;
  std::string name;
  std::string edges;
  std::string source = "source";
  std::string target = "target";
  std::string weight;  // Empty if unweighted.
  Settings settings;

 private:
  std::map<std::string, std::string> Triggers(sqlite3* db) const;
  std::string Conflicts(sqlite3* db) const;
  bool HasIndexOnEnds(sqlite3* db) const;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_DEFINITION_H_
