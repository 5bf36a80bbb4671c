#include "engine/fronts/sqlite/table_functions.h"

#include <array>

#include "engine/base/coding.h"
#include "engine/fronts/sqlite/calls.h"
#include "engine/fronts/sqlite/named_follower.h"
#include "engine/fronts/sqlite/questions.h"

namespace rockhop::sqlite {
namespace {

constexpr size_t kMostArguments = 8;

struct Function : sqlite3_vtab {
  Function(sqlite3* connection, const Question& asked)
      : sqlite3_vtab(), db(connection), question(asked) {}

  sqlite3* db;
  const Question& question;
};

struct FunctionCursor : sqlite3_vtab_cursor {
  const Function& function() const { return *static_cast<Function*>(pVtab); }

  std::optional<NamedFollower> table;
  std::vector<Value> arguments;
  std::unique_ptr<AnswerRows> rows;  // Null at the end.
  uint64_t rowid = 0;
};

FunctionCursor& Of(sqlite3_vtab_cursor* cursor) { return *static_cast<FunctionCursor*>(cursor); }

int ConnectFunction(sqlite3* db, void* data, int /*count*/, const char* const* /*arguments*/,
                    sqlite3_vtab** out, char** message) {
  return Call(message, [&] {
    const Question& question = *static_cast<const Question*>(data);
    if (sqlite3_declare_vtab(db, fmt::format("CREATE TABLE x({})", question.columns).c_str()) !=
        SQLITE_OK)
      Fail(Code::kInternal, "{}", sqlite3_errmsg(db));
    *out = new Function(db, question);
  });
}

// The plan has a bit for each argument that is given.
int PlanFunction(sqlite3_vtab* table, sqlite3_index_info* info) {
  const Question& question = static_cast<Function*>(table)->question;
  int given = 0;
  for (int argument = 0; argument < question.arguments; ++argument) {
    int chosen = -1;
    bool mentioned = false;
    for (int i = 0; i < info->nConstraint; ++i) {
      const auto& term = info->aConstraint[i];
      if (term.iColumn != question.shown + argument || term.op != SQLITE_INDEX_CONSTRAINT_EQ)
        continue;
      mentioned = true;
      if (term.usable != 0 && chosen < 0) chosen = i;
    }
    if (mentioned && chosen < 0) return SQLITE_CONSTRAINT;
    if (chosen < 0) continue;
    info->aConstraintUsage[chosen] = {++given, 1};
    info->idxNum |= 1 << argument;
  }
  // A plan that lacks an argument is refused when it runs.
  const int required = (1 << question.required) - 1;
  info->estimatedCost = (info->idxNum & required) == required ? 1000 : 1e30;
  info->estimatedRows = 100;
  return SQLITE_OK;
}

void Advance(FunctionCursor& cursor) {
  ++cursor.rowid;
  if (!cursor.rows->Step()) cursor.rows.reset();
}

int StartFunction(sqlite3_vtab_cursor* base, int plan, const char* /*text*/, int /*count*/,
                  sqlite3_value** values) {
  return Call(&base->pVtab->zErrMsg, [&] {
    FunctionCursor& cursor = Of(base);
    const Question& question = cursor.function().question;
    cursor.rows.reset();
    cursor.arguments.clear();
    cursor.rowid = 0;
    std::array<sqlite3_value*, kMostArguments> arguments{};
    for (int i = 0; i < question.arguments; ++i) {
      if ((plan >> i & 1) != 0) arguments[i] = *values++;
      if (arguments[i] == nullptr && i < question.required)
        Fail(Code::kInvalidArgument,
             "{} needs {} arguments, of which the first names a rockhop table", question.name,
             question.required);
      cursor.arguments.emplace_back(sqlite3_value_dup(arguments[i]), sqlite3_value_free);
      // SQLite tells the rows of the branches of an OR apart by their rowids.
      if (arguments[i] != nullptr) cursor.rowid = Hash(NameIn(arguments[i]), cursor.rowid);
    }
    const std::string name = NameIn(arguments[0]);
    if (!cursor.table || cursor.table->name() != name)
      cursor.table.emplace(cursor.function().db, name);
    cursor.rows =
        question.ask(cursor.function().db, cursor.table->Find(), std::span(arguments).subspan(1));
    Advance(cursor);
  });
}

int ReadFunction(sqlite3_vtab_cursor* base, sqlite3_context* context, int column) {
  return Call(&base->pVtab->zErrMsg, [&] {
    const FunctionCursor& cursor = Of(base);
    const int shown = cursor.function().question.shown;
    if (column < shown) return cursor.rows->Read(column, context);
    if (const Value& argument = cursor.arguments[column - shown])
      sqlite3_result_value(context, argument.get());
  });
}

// Without xCreate, it is a table-valued function and nothing else.
sqlite3_module MakeFunctionModule() {
  sqlite3_module module{};
  module.xConnect = ConnectFunction;
  module.xBestIndex = PlanFunction;
  module.xDisconnect = [](sqlite3_vtab* table) {
    delete static_cast<Function*>(table);
    return SQLITE_OK;
  };
  module.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** out) {
    return Call(&table->zErrMsg, [&] { *out = new FunctionCursor(); });
  };
  module.xClose = [](sqlite3_vtab_cursor* cursor) {
    delete &Of(cursor);
    return SQLITE_OK;
  };
  module.xFilter = StartFunction;
  module.xNext = [](sqlite3_vtab_cursor* cursor) {
    return Call(&cursor->pVtab->zErrMsg, [&] { Advance(Of(cursor)); });
  };
  module.xEof = [](sqlite3_vtab_cursor* cursor) { return Of(cursor).rows ? 0 : 1; };
  module.xColumn = ReadFunction;
  module.xRowid = [](sqlite3_vtab_cursor* cursor, sqlite3_int64* rowid) {
    *rowid = static_cast<int64_t>(Of(cursor).rowid);
    return SQLITE_OK;
  };
  return module;
}

}  // namespace

int AddTableFunctions(sqlite3* db) {
  static const sqlite3_module module = MakeFunctionModule();
  for (const Question& question : Questions()) {
    const int result =
        sqlite3_create_module(db, question.name, &module, const_cast<Question*>(&question));
    if (result != SQLITE_OK) return result;
  }
  return SQLITE_OK;
}

}  // namespace rockhop::sqlite
