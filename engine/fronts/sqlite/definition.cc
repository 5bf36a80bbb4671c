#include "engine/fronts/sqlite/definition.h"

#include <fmt/format.h>

#include <vector>

#include "engine/base/error.h"
#include "engine/base/text.h"

namespace rockhop::sqlite {
namespace {

// The shadow table keeps this many rows. An index that is further behind is loaded again.
constexpr int kKeptChanges = 100000;
constexpr const char* kTriggers[] = {"_insert",         "_delete", "_update",   "_replace",
                                     "_replace_update", "_trim",   "_keep_last"};

std::string Unquote(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  if (text.size() < 2 || std::string_view("'\"`[").find(text[0]) == std::string_view::npos)
    return std::string(text);
  std::string plain;
  for (size_t i = 1; i + 1 < text.size(); i += text[i] == text[0] && text[0] != '[' ? 2 : 1)
    plain += text[i];
  return plain;
}

}  // namespace

Definition::Definition(std::span<const char* const> arguments)
    : schema(arguments[1]), name(arguments[2]) {
  const std::map<std::string, std::string*> names = {
      {"edges", &edges}, {"source", &source}, {"target", &target}, {"weight", &weight}};
  for (const std::string_view argument : arguments.subspan(3)) {
    const size_t equals = argument.find('=');
    const std::string key = Lowercase(Unquote(argument.substr(0, equals)));
    const bool setting = key == "directed" || key == "memory" || key == "threads" ||
                         key == "landmarks" || key == "select";
    if (equals == std::string_view::npos || (!setting && !names.contains(key))) {
      Fail(Code::kInvalidArgument,
           "{} is not one of edges=, source=, target=, weight=, directed=, memory=, threads=, "
           "landmarks= and select=",
           Excerpt(argument));
    }
    const std::string value = Unquote(argument.substr(equals + 1));
    if (setting) {
      settings.Set(key, value);
    } else {
      *names.at(key) = value;
    }
  }
  if (edges.empty())
    Fail(Code::kInvalidArgument,
         "name the edge table: USING rockhop(edges=TABLE, source=COLUMN, target=COLUMN)");
  settings.index.weighted = !weight.empty();
}

// Qualified, because SQLite reads an unknown name in double quotes as a string.
std::string Definition::SelectEdges() const {
  return fmt::format("SELECT e.{}, e.{}, {} FROM {} AS e", Quote(source), Quote(target),
                     weight.empty() ? "1" : "e." + Quote(weight), Qualified(edges));
}

// REPLACE deletes the rows in its way without firing delete triggers. This is the condition, in a
// BEFORE trigger, for the rows that NEW may displace.
std::string Definition::Conflicts(sqlite3* db) const {
  std::vector<std::string> conflicts;
  Statement table(db,
                  "SELECT type, wr FROM pragma_table_list(?1) WHERE schema = ?2 COLLATE NOCASE");
  if (!table.Bind(1, edges).Bind(2, schema).Step() || table.Text(0) != "table") {
    Fail(Code::kInvalidArgument, "the edge table {} is missing, or is not an ordinary table",
         Excerpt(edges));
  }
  if (table.Integer(1) == 0) conflicts.emplace_back("e._rowid_ = NEW._rowid_");

  Statement columns(db,
                    "SELECT i.name, c.name, c.coll, iif(t.\"notnull\", t.dflt_value, NULL) FROM "
                    "pragma_index_list(?1, ?2) AS i "
                    "JOIN pragma_index_xinfo(i.name, ?2) AS c LEFT JOIN pragma_table_xinfo(?1, ?2) "
                    "AS t ON t.cid = c.cid "
                    "WHERE i.\"unique\" AND c.key ORDER BY i.name, c.seqno");
  std::string index;
  for (columns.Bind(1, edges).Bind(2, schema); columns.Step();) {
    if (sqlite3_value_type(columns.Value(1)) == SQLITE_NULL) {
      Fail(Code::kInvalidArgument,
           "the unique index {} is on an expression, so rows that REPLACE deletes cannot be "
           "followed",
           Excerpt(columns.Text(0)));
    }
    const std::string column = Quote(columns.Text(1));
    // REPLACE puts the default in place of a NULL, after this trigger.
    const std::string value = columns.Text(3).empty()
                                  ? "NEW." + column
                                  : fmt::format("coalesce(NEW.{}, ({}))", column, columns.Text(3));
    const std::string term =
        fmt::format("e.{} = {} COLLATE {}", column, value, Quote(columns.Text(2)));
    if (std::exchange(index, columns.Text(0)) == columns.Text(0)) {
      conflicts.back() += " AND " + term;
    } else {
      conflicts.push_back(term);
    }
  }
  return fmt::format("({})", fmt::join(conflicts, ") OR ("));
}

// By name: what follows the name in CREATE TRIGGER.
std::map<std::string, std::string> Definition::Triggers(sqlite3* db) const {
  const std::string table = Quote(edges);
  const std::string changes = Quote(log());
  const auto note = [&](const char* row, const std::string& from = "") {
    return fmt::format("INSERT INTO {0}(source, target) SELECT {1}.{2}, {1}.{3}{4};", changes, row,
                       Quote(source), Quote(target), from);
  };
  std::vector<std::string> differences;
  for (const std::string& column : {source, target, weight}) {
    if (!column.empty())
      differences.push_back(fmt::format("OLD.{0} IS NOT NEW.{0} COLLATE BINARY", Quote(column)));
  }
  const std::string displaced =
      note("e", fmt::format(" FROM {} AS e WHERE {}", table, Conflicts(db)));
  const std::string bodies[] = {
      fmt::format("AFTER INSERT ON {} BEGIN {} END", table, note("NEW")),
      fmt::format("AFTER DELETE ON {} BEGIN {} END", table, note("OLD")),
      fmt::format("AFTER UPDATE ON {} WHEN {} BEGIN {} {} END", table,
                  fmt::join(differences, " OR "), note("OLD"), note("NEW")),
      fmt::format("BEFORE INSERT ON {} BEGIN {} END", table, displaced),
      fmt::format("BEFORE UPDATE ON {} BEGIN {} END", table, displaced),
      fmt::format("AFTER INSERT ON {0} WHEN NEW.id % 1024 = 0 BEGIN DELETE FROM {0} WHERE id < "
                  "NEW.id - {1}; END",
                  changes, kKeptChanges),
      fmt::format("BEFORE DELETE ON {0} WHEN OLD.id = (SELECT max(id) FROM {0}) BEGIN SELECT "
                  "RAISE(IGNORE); END",
                  changes)};
  std::map<std::string, std::string> triggers;
  for (size_t i = 0; i < std::size(kTriggers); ++i) triggers[log() + kTriggers[i]] = bodies[i];
  return triggers;
}

bool Definition::HasIndexOnEnds(sqlite3* db) const {
  Statement indexes(db,
                    "SELECT 1 FROM pragma_index_list(?1, ?2) AS i JOIN pragma_index_info(i.name, "
                    "?2) AS c WHERE NOT i.partial AND c.seqno < 2 "
                    "AND c.name COLLATE NOCASE IN (?3, ?4) GROUP BY i.name HAVING count(*) = 2");
  return indexes.Bind(1, edges).Bind(2, schema).Bind(3, source).Bind(4, target).Step();
}

void Definition::Install(sqlite3* db) const {
  const std::map<std::string, std::string> triggers = Triggers(db);
  const Statement columns_exist(db, SelectEdges());
  Execute(db, fmt::format("CREATE TABLE IF NOT EXISTS {0}(id INTEGER PRIMARY KEY, source, target, "
                          "token INTEGER DEFAULT (random() & {1}));"
                          "INSERT INTO {0}(id) SELECT coalesce(max(id), 0) + 2 FROM {0}",
                          Qualified(log()), (1 << kTokenBits) - 1));
  for (const auto& [trigger, body] : triggers) {
    Execute(db, fmt::format("DROP TRIGGER IF EXISTS {0}; CREATE TRIGGER {0} {1}",
                            Qualified(trigger), body));
  }
  if (HasIndexOnEnds(db)) return;
  Execute(db, fmt::format("CREATE INDEX {} ON {}({}, {})", Qualified(name + "_ends"), Quote(edges),
                          Quote(source), Quote(target)));
}

void Definition::Uninstall(sqlite3* db) const {
  for (const char* suffix : kTriggers)
    Execute(db, "DROP TRIGGER IF EXISTS " + Qualified(log() + suffix));
  Execute(db, fmt::format("DROP INDEX IF EXISTS {}; DROP TABLE IF EXISTS {}",
                          Qualified(name + "_ends"), Qualified(log())));
}

void Definition::CheckInstalled(sqlite3* db) const {
  Statement stored(db, fmt::format("SELECT sql FROM {} WHERE type = 'trigger' AND name = ?1",
                                   Qualified("sqlite_master")));
  for (const auto& [trigger, body] : Triggers(db)) {
    const Statement::Use use(stored);
    if (stored.Bind(1, trigger).Step() && stored.Text(0).ends_with(body)) continue;
    Fail(Code::kInvalidArgument,
         "the schema of {} has changed, so changes may have been missed; run INSERT INTO "
         "{}(command) VALUES('rebuild')",
         Excerpt(edges), Quote(name));
  }
}

}  // namespace rockhop::sqlite
