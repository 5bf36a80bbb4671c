#include "engine/fronts/sqlite/installation.h"

#include "engine/base/coding.h"
#include "engine/base/text.h"
#include "engine/fronts/sqlite/sql_text.h"
#include "engine/fronts/sqlite/triggers.h"

namespace rockhop::sqlite {
namespace {

std::string LogColumns() {
  return fmt::format(
      "(id INTEGER PRIMARY KEY, source, target, token INTEGER DEFAULT (random() & {}))",
      (1 << kTokenBits) - 1);
}

bool HasOurLog(sqlite3* db, const Definition& table) {
  return StoredSql(db, table, "table", table.log()).ends_with(LogColumns());
}

bool IsOurTrigger(const std::string& sql, const Definition& table) {
  const auto has = [&](const char* words) {
    return Lowercase(sql).find(Lowercase(words + Quote(table.log()))) != std::string::npos;
  };
  return has("INSERT INTO ") || has(" ON ");
}

bool IsTaken(sqlite3* db, const Definition& table, const std::string& name) {
  Statement found(db, fmt::format("SELECT 1 FROM {} WHERE name = ?1 COLLATE NOCASE",
                                  table.Qualified("sqlite_master")));
  return found.Bind(1, name).Step();
}

// SQLite keeps this comment in the index's text, through renames and dumps.
std::string IndexMark(const Definition& table) {
  return fmt::format("/* rockhop {:016x} */", Hash(Lowercase(table.name)));
}

// Version 1 gave its index no mark, but its triggers and its spelling of the index tell. `rebuild`
// cannot drop an index, and so puts the mark on the triggers that it makes.
bool HasVersion1Index(sqlite3* db, const Definition& table) {
  const std::string trigger = StoredSql(db, table, "trigger", table.log() + "_delete");
  const bool version1 = trigger.find(" AFTER DELETE ON ") != std::string::npos ||
                        trigger.find(IndexMark(table)) != std::string::npos;
  const std::string name = table.name + "_ends";
  const std::string index = StoredSql(db, table, "index", name);
  return version1 && index.starts_with(fmt::format("CREATE INDEX {} ON \"", Quote(name))) &&
         index.ends_with(fmt::format("\"({}, {})", Quote(table.source), Quote(table.target)));
}

std::vector<std::string> OurIndexes(sqlite3* db, const Definition& table) {
  std::vector<std::string> names;
  if (HasVersion1Index(db, table)) names.push_back(table.name + "_ends");
  Statement marked(db, fmt::format("SELECT name FROM {} WHERE type = 'index' AND instr(sql, ?1)",
                                   table.Qualified("sqlite_master")));
  for (marked.Bind(1, IndexMark(table)); marked.Step();) names.push_back(marked.Text(0));
  return names;
}

void DropOurTriggers(sqlite3* db, const Definition& table) {
  for (const char* suffix : kTriggerSuffixes) {
    const std::string name = table.log() + suffix;
    if (!IsOurTrigger(StoredSql(db, table, "trigger", name), table)) continue;
    Execute(db, "DROP TRIGGER " + table.Qualified(name));
  }
}

void EnsureIndexOnEnds(sqlite3* db, const Definition& table) {
  if (FindIndexOnEnds(db, table)) return;
  std::string name = table.name + "_ends";
  for (int number = 2; IsTaken(db, table, name); ++number) {
    name = fmt::format("{}_ends_{}", table.name, number);
  }
  Execute(db, fmt::format("CREATE INDEX {} ON {}({} {} COLLATE BINARY, {} COLLATE BINARY)",
                          table.Qualified(name), Quote(table.edges), IndexMark(table),
                          Quote(table.source), Quote(table.target)));
}

bool AreInstalled(sqlite3* db, const Definition& table, const TriggerSet& triggers) {
  for (const auto& [suffix, body] : triggers.bodies) {
    if (!StoredSql(db, table, "trigger", table.log() + suffix).ends_with(body)) return false;
  }
  return triggers.adequate;
}

// SQLite runs the newest trigger first.
void CheckNoneRunsEarlier(sqlite3* db, const Definition& table) {
  Statement newer(db, fmt::format(R"(
      SELECT name, sql FROM {0} WHERE type = 'trigger' AND tbl_name = ?1 COLLATE NOCASE
      AND rowid > (SELECT min(rowid) FROM {0} WHERE name IN (?2 || '_insert', ?2 || '_update', ?2 || '_delete')))",
                                  table.Qualified("sqlite_master")));
  for (newer.Bind(1, table.edges).Bind(2, table.log()); newer.Step();) {
    if (!CanStopLaterTriggers(newer.Text(1))) continue;
    Fail(Code::kInvalidArgument,
         "the trigger {} can stop those of {}, so changes may have been missed; run {}",
         Excerpt(newer.Text(0)), Excerpt(table.name), table.RebuildCommand());
  }
}

}  // namespace

void Install(sqlite3* db, const Definition& table) {
  const TriggerSet triggers = CurrentTriggers(table, EdgeTable(db, table));
  if (!HasOurLog(db, table)) {
    if (IsTaken(db, table, table.log())) {
      Fail(Code::kInvalidArgument, "{} needs the name {} for its table of changes, and it is taken",
           Excerpt(table.name), Excerpt(table.log()));
    }
    Execute(db, "CREATE TABLE " + table.Qualified(table.log()) + LogColumns());
  }
  Execute(db, fmt::format("INSERT INTO {0}(id) SELECT coalesce(max(id), 0) + 2 FROM {0}",
                          table.Qualified(table.log())));
  const std::string mark = HasVersion1Index(db, table) ? IndexMark(table) : "";
  DropOurTriggers(db, table);
  for (const auto& [suffix, body] : triggers.bodies) {
    Execute(db, fmt::format("CREATE TRIGGER {}{} {}", table.Qualified(table.log() + suffix), mark,
                            body));
  }
  EnsureIndexOnEnds(db, table);
}

void Uninstall(sqlite3* db, const Definition& table) {
  for (const std::string& name : OurIndexes(db, table)) {
    Execute(db, "DROP INDEX " + table.Qualified(name));
  }
  DropOurTriggers(db, table);
  if (HasOurLog(db, table)) Execute(db, "DROP TABLE " + table.Qualified(table.log()));
}

void CheckInstalled(sqlite3* db, const Definition& table) {
  const EdgeTable edges(db, table);
  for (const TriggerSet& triggers :
       {CurrentTriggers(table, edges), Version1Triggers(table, edges)}) {
    if (!AreInstalled(db, table, triggers)) continue;
    if (triggers.must_run_first) CheckNoneRunsEarlier(db, table);
    return;
  }
  Fail(Code::kInvalidArgument,
       "the schema of {} has changed, so changes may have been missed; run {}",
       Excerpt(table.edges), table.RebuildCommand());
}

}  // namespace rockhop::sqlite
