#include "engine/fronts/sqlite/triggers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

namespace rockhop::sqlite {
namespace {

// The shadow table keeps this many rows. An index that is further behind is loaded again.
constexpr int kKeptChanges = 100000;

class TriggerWriter {
 public:
  TriggerWriter(const Definition& definition, const EdgeTable& table)
      : definition_(definition),
        table_(table),
        edges_(Quote(definition.edges)),
        log_(Quote(definition.log())) {}

  TriggerSet Current() const {
    TriggerSet set = Shared();
    const std::string note_coming = Note(Coming(definition_.source), Coming(definition_.target));
    const std::string note_going = NoteRow("OLD");
    const std::string if_changed = " WHERE " + EdgeChanges();
    set.bodies["_replace"] = Trigger("BEFORE INSERT", NoteDisplaced(false) + note_coming + ";");
    set.bodies["_replace_update"] =
        Trigger("BEFORE UPDATE", fmt::format("{0}{1}{3}; {2}{3};", NoteDisplaced(true), note_going,
                                             note_coming, if_changed));
    set.bodies["_delete"] = Trigger("BEFORE DELETE", note_going + ";");
    // "_update" stays, for a row that one of the user's BEFORE triggers changes as well.
    set.must_run_first = IsKnownLate(definition_.source) || IsKnownLate(definition_.target) ||
                         (!definition_.weight.empty() && IsKnownLate(definition_.weight));
    if (!set.must_run_first) set.bodies.erase("_insert");
    return set;
  }

  TriggerSet Version1() const {
    TriggerSet set = Shared();
    std::vector<std::string> conflicts;
    if (!table_.rowid().empty()) conflicts.emplace_back("e._rowid_ = NEW._rowid_");
    for (const UniqueKey& key : table_.unique_keys()) conflicts.push_back(HasKey("e", key));
    const std::string displaced = fmt::format("{} FROM {} AS e WHERE ({});", NoteRow("e"), edges_,
                                              fmt::join(conflicts, ") OR ("));
    set.bodies["_replace"] = Trigger("BEFORE INSERT", displaced);
    set.bodies["_replace_update"] = Trigger("BEFORE UPDATE", displaced);
    set.bodies["_delete"] = Trigger("AFTER DELETE", NoteRow("OLD") + ";");
    set.must_run_first = true;
    set.adequate =
        InputsOfKeys().empty() && (table_.rowid().empty() || table_.rowid() == "_rowid_");
    return set;
  }

 private:
  TriggerSet Shared() const {
    TriggerSet set;
    set.bodies["_insert"] = Trigger("AFTER INSERT", NoteRow("NEW") + ";");
    set.bodies["_update"] = fmt::format("AFTER UPDATE ON {} WHEN {} BEGIN {}; {}; END", edges_,
                                        EdgeChanges(), NoteRow("OLD"), NoteRow("NEW"));
    set.bodies["_trim"] = fmt::format(
        "AFTER INSERT ON {0} WHEN NEW.id % 1024 = 0 BEGIN DELETE FROM {0} WHERE id < NEW.id - {1}; "
        "END",
        log_, kKeptChanges);
    set.bodies["_keep_last"] = fmt::format(
        "BEFORE DELETE ON {0} WHEN OLD.id = (SELECT max(id) FROM {0}) BEGIN SELECT RAISE(IGNORE); "
        "END",
        log_);
    return set;
  }

  std::string Trigger(std::string_view event, std::string_view statements) const {
    return fmt::format("{} ON {} BEGIN {} END", event, edges_, statements);
  }

  // These two leave room for FROM and WHERE.
  std::string Note(std::string_view source, std::string_view target) const {
    return fmt::format("INSERT INTO {}(source, target) SELECT {}, {}", log_, source, target);
  }
  std::string NoteRow(const std::string& row) const {
    return Note(row + "." + Quote(definition_.source), row + "." + Quote(definition_.target));
  }

  // Any update may move a row in or out of a condition.
  std::string EdgeChanges() const {
    if (!definition_.condition.empty()) return "1";
    std::vector<std::string> differences;
    for (const std::string& column : {definition_.source, definition_.target, definition_.weight}) {
      if (column.empty()) continue;
      differences.push_back(fmt::format("OLD.{0} IS NOT NEW.{0} COLLATE BINARY", Quote(column)));
    }
    return fmt::format("{}", fmt::join(differences, " OR "));
  }

  // In a BEFORE trigger, the value that a column is about to get.
  std::string Coming(const std::string& column) const {
    const std::string& substitute = table_.Column(column).substitute;
    if (substitute.empty()) return "NEW." + Quote(column);
    return fmt::format("coalesce(NEW.{}, ({}))", Quote(column), substitute);
  }

  // Whether Coming can be wrong about it.
  bool IsKnownLate(const std::string& name) const {
    const TableColumn& column = table_.Column(name);
    return column.is_rowid || column.generated || column.substitute.find('(') != std::string::npos;
  }

  std::string HasKey(const std::string& row, const UniqueKey& key) const {
    std::vector<std::string> terms;
    for (const auto& [name, collation] : key.columns) {
      terms.push_back(
          fmt::format("{}.{} = {} COLLATE {}", row, Quote(name), Coming(name), Quote(collation)));
    }
    return fmt::format("{}", fmt::join(terms, " AND "));
  }

  // By name, the columns that generated columns of unique keys are made from.
  std::map<std::string, const TableColumn*> InputsOfKeys() const {
    std::map<std::string, const TableColumn*> inputs;
    for (const UniqueKey& key : table_.unique_keys()) {
      for (const IndexColumn& column : key.columns) {
        for (const TableColumn* input : table_.InputsOf(table_.Column(column.name))) {
          inputs[input->name] = input;
        }
      }
    }
    return inputs;
  }

  // REPLACE deletes the rows in its way without firing delete triggers. Each unique key gets a
  // statement of its own, with the condition of a partial index, so that each can use its index.
  std::string NoteDisplaced(bool updating) const {
    const std::string& rowid = table_.rowid();
    std::vector<std::string> conflicts;
    if (!rowid.empty()) conflicts.push_back(fmt::format("{0}.{1} = NEW.{1}", edges_, rowid));
    for (const UniqueKey& key : table_.unique_keys()) {
      conflicts.push_back(HasKey(edges_, key));
      if (!key.condition.empty()) conflicts.back() += fmt::format(" AND ({})", key.condition);
    }
    std::string statements = WatchGeneratedKeys();
    for (std::string& conflict : conflicts) {
      if (updating && !rowid.empty())
        conflict += fmt::format(" AND {0}.{1} <> OLD.{1}", edges_, rowid);
      statements += fmt::format("{} FROM {} WHERE {}; ", NoteRow(edges_), edges_, conflict);
    }
    return statements;
  }

  // SQLite computes a generated column for a BEFORE trigger only from the columns that the trigger
  // names, so this names them. Where an input is not known yet, it leaves a gap in the positions,
  // after which the table is loaded again.
  std::string WatchGeneratedKeys() const {
    std::string statements;
    for (const auto& [name, input] : InputsOfKeys()) {
      const std::string value = "NEW." + Quote(name);
      if (input->is_rowid || !input->substitute.empty()) {
        statements += fmt::format(
            "INSERT INTO {0}(id) SELECT (SELECT max(id) FROM {0}) + 2 WHERE {1} IS {2}; ", log_,
            value, input->is_rowid ? "-1" : "NULL");
      } else {
        statements += fmt::format("SELECT {}; ", value);
      }
    }
    return statements;
  }

  const Definition& definition_;
  const EdgeTable& table_;
  const std::string edges_;
  const std::string log_;
};

}  // namespace

TriggerSet CurrentTriggers(const Definition& definition, const EdgeTable& table) {
  return TriggerWriter(definition, table).Current();
}

TriggerSet Version1Triggers(const Definition& definition, const EdgeTable& table) {
  return TriggerWriter(definition, table).Version1();
}

}  // namespace rockhop::sqlite
