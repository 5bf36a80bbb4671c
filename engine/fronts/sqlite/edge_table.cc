#include "engine/fronts/sqlite/edge_table.h"

#include <algorithm>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/sqlite/sql_text.h"

namespace rockhop::sqlite {

namespace {

// A row must meet it for as long as it is not changed. So must that of a partial index, and SQLite
// checks that of a statement which is never run.
void CheckCondition(sqlite3* db, const Definition& definition) {
  if (definition.condition.empty()) return;
  Status status = Guard([&] {
    const Statement partial(db, fmt::format("CREATE INDEX {} ON {}((1)) WHERE {}",
                                            definition.Qualified(definition.log() + "_where"),
                                            Quote(definition.edges), definition.condition));
  });
  if (status.ok() && DependsOnTheClock(definition.condition))
    status = {Code::kInvalidArgument, "it reads the clock"};
  if (status.code() != Code::kInvalidArgument) return Check(status);
  Fail(Code::kInvalidArgument, "where= must depend on nothing but the columns of a row: {}",
       status.message());
}

}  // namespace

EdgeTable::EdgeTable(sqlite3* db, const Definition& definition) {
  Statement table(db,
                  "SELECT type, wr FROM pragma_table_list(?1) WHERE schema = ?2 COLLATE NOCASE");
  if (!table.Bind(1, definition.edges).Bind(2, definition.schema).Step() ||
      table.Text(0) != "table") {
    Fail(Code::kInvalidArgument,
         "the edge table {} is missing, or is not an ordinary table; create it before {}",
         Excerpt(definition.edges), Excerpt(definition.name));
  }
  const Statement columns_exist(db, definition.SelectEdges());
  CheckCondition(db, definition);
  ReadColumns(db, definition, table.Integer(1) == 0);
  ReadUniqueKeys(db, definition);
}

void EdgeTable::ReadColumns(sqlite3* db, const Definition& definition, bool has_rowid) {
  // A primary key without an index of its own is the rowid.
  Statement rows(db, R"(
      SELECT name, iif("notnull", dflt_value, NULL), hidden IN (2, 3),
             pk AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?1, ?2) WHERE origin = 'pk')
      FROM pragma_table_xinfo(?1, ?2))");
  auto words = WordsByColumn(StoredSql(db, definition, "table", definition.edges));
  for (rows.Bind(1, definition.edges).Bind(2, definition.schema); rows.Step();) {
    TableColumn& column = columns_.emplace_back();
    column.name = rows.Text(0);
    column.substitute = rows.Text(1);
    column.generated = rows.Integer(2) != 0;
    column.is_rowid = rows.Integer(3) != 0;
    if (!column.generated) continue;
    const std::set<std::string>& named = words[Lowercase(column.name)];
    column.inputs.assign(named.begin(), named.end());
  }
  if (!has_rowid) return;
  for (const char* name : {"oid", "rowid", "_rowid_"}) {
    if (Find(name) == nullptr) rowid_ = name;
  }
  if (rowid_.empty()) {
    Fail(Code::kInvalidArgument, "{} has columns with all three names of the rowid; rename one",
         Excerpt(definition.edges));
  }
}

void EdgeTable::ReadUniqueKeys(sqlite3* db, const Definition& definition) {
  Statement rows(db, R"(
      SELECT i.name, c.name, c.coll, c.seqno
      FROM pragma_index_list(?1, ?2) AS i JOIN pragma_index_xinfo(i.name, ?2) AS c
      WHERE i."unique" AND c.key ORDER BY i.name, c.seqno)");
  for (rows.Bind(1, definition.edges).Bind(2, definition.schema); rows.Step();) {
    if (sqlite3_value_type(rows.Value(1)) == SQLITE_NULL) {
      Fail(Code::kInvalidArgument,
           "the unique index {} is on an expression, so rows that REPLACE deletes cannot be "
           "followed",
           Excerpt(rows.Text(0)));
    }
    if (rows.Integer(3) == 0) {
      unique_keys_.push_back(
          {{}, IndexCondition(StoredSql(db, definition, "index", rows.Text(0)))});
    }
    unique_keys_.back().columns.push_back({rows.Text(1), rows.Text(2)});
  }
}

const TableColumn* EdgeTable::Find(std::string_view name) const {
  for (const TableColumn& column : columns_) {
    if (Lowercase(column.name) == Lowercase(name)) return &column;
  }
  return nullptr;
}

// The constructor has seen SQLite accept the name.
const TableColumn& EdgeTable::Column(std::string_view name) const {
  const TableColumn* column = Find(name);
  return column != nullptr ? *column : bare_rowid_;
}

std::vector<const TableColumn*> EdgeTable::InputsOf(const TableColumn& column) const {
  std::vector<const TableColumn*> reached{&column};
  for (size_t next = 0; next < reached.size(); ++next) {
    for (const std::string& name : reached[next]->inputs) {
      const TableColumn* input = Find(name);
      if (input != nullptr && std::ranges::count(reached, input) == 0) reached.push_back(input);
    }
  }
  std::erase_if(reached,
                [&](const TableColumn* other) { return other->generated || other == &column; });
  return reached;
}

std::optional<IndexOnEnds> FindIndexOnEnds(sqlite3* db, const Definition& definition) {
  Statement rows(db, R"(
      SELECT i.name, s.coll, t.coll
      FROM pragma_index_list(?1, ?2) AS i
      JOIN pragma_index_xinfo(i.name, ?2) AS s ON s.name = ?3 COLLATE NOCASE
      JOIN pragma_index_xinfo(i.name, ?2) AS t ON t.name = ?4 COLLATE NOCASE
      WHERE NOT i.partial AND s.key AND t.key AND s.seqno < 2 AND t.seqno < 2
        AND upper(s.coll) IN ('BINARY', 'NOCASE', 'RTRIM')
        AND upper(t.coll) IN ('BINARY', 'NOCASE', 'RTRIM'))");
  rows.Bind(1, definition.edges).Bind(2, definition.schema);
  if (!rows.Bind(3, definition.source).Bind(4, definition.target).Step()) return std::nullopt;
  return IndexOnEnds{rows.Text(0), rows.Text(1), rows.Text(2)};
}

std::string StoredSql(sqlite3* db, const Definition& definition, std::string_view type,
                      std::string_view name) {
  Statement stored(db,
                   fmt::format("SELECT sql FROM {} WHERE type = ?1 AND name = ?2 COLLATE NOCASE",
                               definition.Qualified("sqlite_master")));
  return stored.Bind(1, type).Bind(2, name).Step() ? stored.Text(0) : "";
}

}  // namespace rockhop::sqlite
