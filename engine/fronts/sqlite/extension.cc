// The virtual table and the SQL functions, which query it.

#include "engine/base/coding.h"
#include "engine/fronts/sqlite/calls.h"
#include "engine/fronts/sqlite/follower.h"
#include "engine/fronts/sqlite/scalar_functions.h"
#include "engine/fronts/sqlite/table_functions.h"

const sqlite3_api_routines* sqlite3_api = nullptr;  // NOLINT(readability-identifier-naming)

namespace rockhop::sqlite {
namespace {

enum Column { kSource, kTarget, kDistance, kPath, kCommand };
// What a query plan uses, besides the two ends.
enum Plan { kWithMax = 1, kWithPath = 2 };

struct Table : sqlite3_vtab {
  Table(sqlite3* db, Definition definition) : sqlite3_vtab(), follower(db, std::move(definition)) {}

  Follower follower;
};

// Every pair has one row.
struct Cursor : sqlite3_vtab_cursor {
  Value ends[2] = {{nullptr, sqlite3_value_free}, {nullptr, sqlite3_value_free}};
  Path path;
  bool done = true;
};

Table& TableOf(sqlite3_vtab* table) { return *static_cast<Table*>(table); }
Cursor& CursorOf(sqlite3_vtab_cursor* cursor) { return *static_cast<Cursor*>(cursor); }

template <bool kCreate>
int Connect(sqlite3* db, void* /*module*/, int count, const char* const* arguments,
            sqlite3_vtab** out, char** message) {
  return Call(message, [&] {
    auto table = std::make_unique<Table>(db, Definition({arguments, static_cast<size_t>(count)}));
    // The type makes SQLite compare the distance with text such as '2' as with a number.
    const std::string columns =
        fmt::format("CREATE TABLE x(source, target, distance {}, path HIDDEN, command HIDDEN)",
                    table->follower.definition().weight.empty() ? "INTEGER" : "REAL");
    if (sqlite3_declare_vtab(db, columns.c_str()) != SQLITE_OK) {
      Fail(Code::kInternal, "{}", sqlite3_errmsg(db));
    }
    if (kCreate) table->follower.Create();
    *out = table.release();
  });
}

int Disconnect(sqlite3_vtab* table) {
  delete &TableOf(table);
  return SQLITE_OK;
}

int Destroy(sqlite3_vtab* table) {
  const int result = Call(&table->zErrMsg, [&] { TableOf(table).follower.Destroy(); });
  return result == SQLITE_OK ? Disconnect(table) : result;
}

int BestIndex(sqlite3_vtab* /*table*/, sqlite3_index_info* info) {
  int chosen[3] = {-1, -1, -1};
  bool mentioned[3] = {};
  for (int i = 0; i < info->nConstraint; ++i) {
    const auto& term = info->aConstraint[i];
    const bool end = (term.iColumn == kSource || term.iColumn == kTarget) &&
                     term.op == SQLITE_INDEX_CONSTRAINT_EQ;
    const bool max = term.iColumn == kDistance && (term.op == SQLITE_INDEX_CONSTRAINT_LE ||
                                                   term.op == SQLITE_INDEX_CONSTRAINT_LT);
    if (!end && !max) continue;
    mentioned[term.iColumn] = true;
    if (term.usable != 0) chosen[term.iColumn] = i;
  }
  info->estimatedRows = 1;
  info->estimatedCost = 1e30;  // Filter refuses such a plan.
  if (!mentioned[kSource] || !mentioned[kTarget]) return SQLITE_OK;
  if (chosen[kSource] < 0 || chosen[kTarget] < 0) return SQLITE_CONSTRAINT;
  for (const int column : {kSource, kTarget, kDistance}) {
    if (chosen[column] >= 0)
      info->aConstraintUsage[chosen[column]] = {column + 1,
                                                static_cast<unsigned char>(column != kDistance)};
  }
  info->idxNum =
      (chosen[kDistance] >= 0 ? kWithMax : 0) | ((info->colUsed >> kPath & 1) != 0 ? kWithPath : 0);
  info->estimatedCost = 10;
  return SQLITE_OK;
}

// Where the search may stop. SQLite checks the condition itself afterwards.
std::optional<Length> ToMax(sqlite3_value* limit) {
  const Value number(sqlite3_value_dup(limit), sqlite3_value_free);
  if (!number) return std::nullopt;
  const int type = sqlite3_value_numeric_type(number.get());
  if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) return std::nullopt;
  const Result<Length> max = ToLength(number.get());
  return max.ok() ? std::optional(*max) : std::nullopt;
}

int Filter(sqlite3_vtab_cursor* base, int plan, const char* /*text*/, int count,
           sqlite3_value** values) {
  return Call(&base->pVtab->zErrMsg, [&] {
    Cursor& cursor = CursorOf(base);
    if (count < 2) {
      Fail(Code::kInvalidArgument,
           "a query must give both source = ... and target = ...; to copy the database, use "
           "backup(), VACUUM INTO or the shell's .dump, not iterdump(), which selects every row");
    }
    if (void* request = sqlite3_value_pointer(values[kSource], kFollowerRequest))
      *static_cast<Follower**>(request) = &TableOf(base->pVtab).follower;
    for (const int end : {kSource, kTarget}) cursor.ends[end].reset(sqlite3_value_dup(values[end]));
    const std::optional<Key> source = ToKey(values[kSource]);
    const std::optional<Key> target = ToKey(values[kTarget]);
    cursor.done = !source || !target;
    if (cursor.done) return;
    QueryOptions options;
    if ((plan & kWithMax) != 0) options.max = ToMax(values[kDistance]);
    TableOf(base->pVtab).follower.Query([&](Db& db, BusyHandler& busy) {
      options.cancelled = [&] { return busy.Interrupted(); };
      // Whether the index still has a vertex that lost its last row must not show.
      cursor.path = source == target ? Path{{Answer::kDistance, {}}, {*source}}
                    : (plan & kWithPath) != 0
                        ? Check(db.ShortestPath(*source, *target, options))
                        : Path{Check(db.Distance(*source, *target, options)), {}};
    });
  });
}

int ReadColumn(sqlite3_vtab_cursor* base, sqlite3_context* context, int column) {
  return Call(&base->pVtab->zErrMsg, [&] {
    const Cursor& cursor = CursorOf(base);
    const Answer& answer = cursor.path.answer;
    if (column <= kTarget) return sqlite3_result_value(context, cursor.ends[column].get());
    if (answer.kind != Answer::kDistance || column == kCommand) return;
    if (column == kPath) return ResultText(context, ToJson(cursor.path.keys));
    ResultLength(context, answer.length,
                 !TableOf(base->pVtab).follower.definition().weight.empty());
  });
}

int Update(sqlite3_vtab* table, int count, sqlite3_value** values, sqlite3_int64* /*rowid*/) {
  return Call(&table->zErrMsg, [&] {
    const std::optional<Key> command =
        count > 2 + kCommand ? ToKey(values[2 + kCommand]) : std::nullopt;
    if (!command) Fail(Code::kInvalidArgument, "change the edge table; this one follows it");
    TableOf(table).follower.Command(command->ToString());
  });
}

sqlite3_module MakeModule() {
  sqlite3_module module{};
  module.iVersion = 1;
  module.xCreate = Connect<true>;
  module.xConnect = Connect<false>;
  module.xBestIndex = BestIndex;
  module.xDisconnect = Disconnect;
  module.xDestroy = Destroy;
  module.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** out) {
    return Call(&table->zErrMsg, [&] { *out = new Cursor(); });
  };
  module.xClose = [](sqlite3_vtab_cursor* cursor) {
    delete &CursorOf(cursor);
    return SQLITE_OK;
  };
  module.xFilter = Filter;
  module.xNext = [](sqlite3_vtab_cursor* cursor) {
    CursorOf(cursor).done = true;
    return SQLITE_OK;
  };
  module.xEof = [](sqlite3_vtab_cursor* cursor) { return CursorOf(cursor).done ? 1 : 0; };
  module.xColumn = ReadColumn;
  // SQLite tells the rows of the branches of an OR apart by this.
  module.xRowid = [](sqlite3_vtab_cursor* cursor, sqlite3_int64* rowid) {
    return Call(&cursor->pVtab->zErrMsg, [&] {
      const Value* ends = CursorOf(cursor).ends;
      *rowid = static_cast<int64_t>(Hash(ToKey(ends[kSource].get())->ToString(),
                                         Hash(ToKey(ends[kTarget].get())->ToString())));
    });
  };
  module.xUpdate = Update;
  module.xRename = [](sqlite3_vtab* table, const char* /*name*/) {
    return Call(&table->zErrMsg, [] {
      Fail(Code::kInvalidArgument, "drop the table and create it under the new name");
    });
  };
  return module;
}

// rockhop_distance and rockhop_path select their column, so SQLite finds the table by its own
// rules.
void SelectColumn(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  Call(context, [&] {
    auto* select = static_cast<Statement*>(sqlite3_get_auxdata(context, 0));
    std::unique_ptr<Statement> fresh;
    if (select == nullptr) {
      const std::string table = Quote(ToKey(values[0]).value_or("").ToString());
      fresh = std::make_unique<Statement>(
          sqlite3_context_db_handle(context),
          fmt::format("SELECT h.{} FROM {} AS h WHERE h.source = ?1 AND h.target = ?2 AND "
                      "h.command IS NULL",
                      static_cast<const char*>(sqlite3_user_data(context)), table));
      select = fresh.get();
    }
    {
      const Statement::Use use(*select);
      for (const int end : {1, 2}) sqlite3_bind_value(select->get(), end, values[end]);
      if (select->Step()) sqlite3_result_value(context, select->Value(0));
    }
    if (fresh)
      sqlite3_set_auxdata(context, 0, fresh.release(),
                          [](void* statement) { delete static_cast<Statement*>(statement); });
  });
}

}  // namespace
}  // namespace rockhop::sqlite

// SQLite derives this name from the file's.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" ROCKHOP_EXPORT int sqlite3_rockhopsqlite_init(sqlite3* db, char** message,
                                                         const sqlite3_api_routines* api) {
  sqlite3_api = api;
  if (sqlite3_libversion_number() < 3037000) {
    *message = sqlite3_mprintf("rockhop needs SQLite 3.37 or later");
    return SQLITE_ERROR;
  }
  static const sqlite3_module module = rockhop::sqlite::MakeModule();
  int result = sqlite3_create_module(db, "rockhop", &module, nullptr);
  for (const char* column : {"distance", "path"}) {
    if (result != SQLITE_OK) break;
    result = sqlite3_create_function(db, (std::string("rockhop_") + column).c_str(), 3, SQLITE_UTF8,
                                     const_cast<char*>(column), rockhop::sqlite::SelectColumn,
                                     nullptr, nullptr);
  }
  if (result == SQLITE_OK) result = rockhop::sqlite::AddScalarFunctions(db);
  return result == SQLITE_OK ? rockhop::sqlite::AddTableFunctions(db) : result;
}
