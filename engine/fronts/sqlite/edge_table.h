// What following an edge table must know of its schema.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_EDGE_TABLE_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_EDGE_TABLE_H_

#include <optional>
#include <string>
#include <vector>

#include "engine/fronts/sqlite/definition.h"

namespace rockhop::sqlite {

struct TableColumn {
  std::string name;
  // What REPLACE puts in place of a NULL, after the BEFORE triggers have run. Empty if nothing.
  std::string substitute;
  bool is_rowid = false;
  bool generated = false;
  std::vector<std::string> inputs;  // If generated, the columns that it names.
};

struct IndexColumn {
  std::string name;
  std::string collation;
};

struct UniqueKey {
  std::vector<IndexColumn> columns;
  std::string condition;  // That of a partial index.
};

// An index whose first two columns are the ends.
struct IndexOnEnds {
  std::string name;
  std::string source_collation;
  std::string target_collation;
};

class EdgeTable {
 public:
  // Throws unless the table and its columns exist, and its rows can be followed.
  EdgeTable(sqlite3* db, const Definition& definition);

  const TableColumn& Column(std::string_view name) const;
  // The plain columns that a generated one depends on, however indirectly.
  std::vector<const TableColumn*> InputsOf(const TableColumn& column) const;

  // A name of the rowid that no column has taken. Empty in a table without one.
  const std::string& rowid() const { return rowid_; }
  const std::vector<UniqueKey>& unique_keys() const { return unique_keys_; }

 private:
  void ReadColumns(sqlite3* db, const Definition& definition, bool has_rowid);
  void ReadUniqueKeys(sqlite3* db, const Definition& definition);
  const TableColumn* Find(std::string_view name) const;

  std::vector<TableColumn> columns_;
  std::vector<UniqueKey> unique_keys_;
  TableColumn bare_rowid_{"rowid", "", true};
  std::string rowid_;
};

// Only one that every connection can use: whole, and with built-in collations.
std::optional<IndexOnEnds> FindIndexOnEnds(sqlite3* db, const Definition& definition);

// The CREATE statement of a schema object, or nothing.
std::string StoredSql(sqlite3* db, const Definition& definition, std::string_view type,
                      std::string_view name);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_EDGE_TABLE_H_
