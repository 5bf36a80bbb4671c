#include "engine/fronts/sqlite/scalar_functions.h"

#include "engine/fronts/sql/answer_rules.h"
#include "engine/fronts/sqlite/arguments.h"
#include "engine/fronts/sqlite/named_follower.h"

namespace rockhop::sqlite {
namespace {

// What a function is asked, once its keys are known not to be NULL.
struct Request {
  sqlite3_context* context;
  Db& db;
  std::span<const Key> keys;
  const QueryOptions& options;
  bool weighted;
};

struct Scalar {
  const char* name;
  int keys;
  int least_conditions;  // Without any, the virtual table gives the distance and the path.
  void (*answer)(const Request& request);
};

void AnswerDistance(const Request& request) {
  if (request.keys[0] == request.keys[1])
    return ResultLength(request.context, {}, request.weighted);
  const Answer answer =
      Check(request.db.Distance(request.keys[0], request.keys[1], request.options));
  if (answer.kind == Answer::kDistance)
    ResultLength(request.context, answer.length, request.weighted);
}

void AnswerPath(const Request& request) {
  if (request.keys[0] == request.keys[1])
    return ResultText(request.context, ToJson({request.keys[0]}));
  const Path path =
      Check(request.db.ShortestPath(request.keys[0], request.keys[1], request.options));
  if (!path.keys.empty()) ResultText(request.context, ToJson(path.keys));
}

void AnswerCycle(const Request& request) {
  const std::optional<Path> cycle =
      sql::IfKnown(request.db.ShortestCycle(request.keys[0], request.options));
  if (cycle && !cycle->keys.empty()) ResultText(request.context, ToJson(cycle->keys));
}

void AnswerCount(const Request& request) {
  uint64_t count = 1;
  if (request.keys[0] != request.keys[1])
    count = sql::IfKnown(
                request.db.CountShortestPaths(request.keys[0], request.keys[1], request.options))
                .value_or(0);
  if (!std::in_range<int64_t>(count))
    Fail(Code::kOverflow, "the number of shortest paths, {}, overflows an integer", count);
  sqlite3_result_int64(request.context, static_cast<int64_t>(count));
}

constexpr Scalar kScalars[] = {{"rockhop_distance", 2, 1, AnswerDistance},
                               {"rockhop_path", 2, 1, AnswerPath},
                               {"rockhop_cycle", 1, 0, AnswerCycle},
                               {"rockhop_count_paths", 2, 0, AnswerCount}};

void Ask(const Scalar& scalar, sqlite3_context* context, Follower& follower,
         QuestionArguments arguments) {
  std::vector<Key> keys;
  for (sqlite3_value* value : arguments.first(scalar.keys)) {
    const std::optional<Key> key = ToKey(value);
    if (!key) return;
    keys.push_back(*key);
  }
  const Conditions conditions =
      ToConditions(sqlite3_context_db_handle(context), arguments.subspan(scalar.keys));
  Query(follower, {.conditions = conditions}, [&](Db& db, const QueryOptions& options) {
    scalar.answer({context, db, keys, options, IsWeighted(follower)});
  });
}

void ScalarFunction(sqlite3_context* context, int count, sqlite3_value** values) {
  Call(context, [&] {
    auto* table = static_cast<NamedFollower*>(sqlite3_get_auxdata(context, 0));
    std::unique_ptr<NamedFollower> fresh;
    if (table == nullptr) {
      fresh =
          std::make_unique<NamedFollower>(sqlite3_context_db_handle(context), NameIn(values[0]));
      table = fresh.get();
    }
    Ask(*static_cast<const Scalar*>(sqlite3_user_data(context)), context, table->Find(),
        std::span(values, count).subspan(1));
    if (fresh)
      sqlite3_set_auxdata(context, 0, fresh.release(),
                          [](void* kept) { delete static_cast<NamedFollower*>(kept); });
  });
}

void MetricsFunction(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  Call(context, [&] {
    const std::string name = NameIn(values[0]);
    NamedFollower table(sqlite3_context_db_handle(context), name);
    table.Find().Query([&](Db& db, BusyHandler& /*busy*/) {
      ResultText(context, ToPrometheus(Check(db.GetMetrics()), name));
    });
  });
}

}  // namespace

int AddScalarFunctions(sqlite3* db) {
  for (const Scalar& scalar : kScalars) {
    for (int conditions = scalar.least_conditions; conditions <= kConditionArguments;
         ++conditions) {
      const int result =
          sqlite3_create_function(db, scalar.name, 1 + scalar.keys + conditions, SQLITE_UTF8,
                                  const_cast<Scalar*>(&scalar), ScalarFunction, nullptr, nullptr);
      if (result != SQLITE_OK) return result;
    }
  }
  return sqlite3_create_function(db, "rockhop_metrics", 1, SQLITE_UTF8, nullptr, MetricsFunction,
                                 nullptr, nullptr);
}

}  // namespace rockhop::sqlite
