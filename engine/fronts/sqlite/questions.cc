#include "engine/fronts/sqlite/questions.h"

#include <algorithm>
#include <cmath>

#include "engine/fronts/sql/answer_rules.h"
#include "engine/fronts/sqlite/calls.h"

namespace rockhop::sqlite {
namespace {

// The rows at hand, and then those of a stream if there is one.
template <class Row>
class StreamedRows final : public AnswerRows {
 public:
  // Gives a column of a row, which has this number from 0.
  using Show = std::function<void(const Row& row, uint64_t number, int column, sqlite3_context*)>;

  StreamedRows(Follower& follower, Show show) : follower_(follower), show_(std::move(show)) {}

  std::vector<Row> rows;
  std::unique_ptr<RowStream<Row>> stream;

  bool Step() override {
    ++stepped_;
    if (++taken_ <= rows.size()) return true;
    if (!stream) return false;
    follower_.Continue([&](BusyHandler& busy) {
      rows = Check(stream->Next({.cancelled = [&] { return busy.Interrupted(); }}));
    });
    taken_ = 1;
    return !rows.empty();
  }
  void Read(int column, sqlite3_context* context) const override {
    show_(rows[taken_ - 1], stepped_ - 1, column, context);
  }

 private:
  Follower& follower_;
  Show show_;
  size_t taken_ = 0;  // Of `rows`.
  uint64_t stepped_ = 0;
};

// SQLite spells infinity 9e999.
Length ToRadius(sqlite3_value* value) {
  if (sqlite3_value_type(value) == SQLITE_FLOAT && sqlite3_value_double(value) == INFINITY)
    return Length::Micros(UINT64_MAX);
  const Result<Length> distance = ToLength(value);
  if (!distance.ok()) Fail(Code::kInvalidArgument, "the distance {}", distance.status().message());
  return *distance;
}

Follow ToFollow(sqlite3_value* incoming) {
  return ToCount(incoming, "incoming").value_or(0) != 0 ? Follow::kIncoming : Follow::kOutgoing;
}

std::unique_ptr<StreamedRows<KeyDistance>> RowsOfVertices(Follower& follower) {
  const auto show = [weighted = IsWeighted(follower)](const KeyDistance& row, uint64_t /*number*/,
                                                      int column, sqlite3_context* context) {
    if (column == 0) return ResultKey(context, row.key);
    ResultLength(context, row.distance, weighted);
  };
  return std::make_unique<StreamedRows<KeyDistance>>(follower, show);
}

std::unique_ptr<AnswerRows> Paths(sqlite3* /*db*/, Follower& follower,
                                  QuestionArguments arguments) {
  const auto show = [](const std::vector<Key>& path, uint64_t /*number*/, int /*column*/,
                       sqlite3_context* context) { ResultText(context, ToJson(path)); };
  auto answer = std::make_unique<StreamedRows<std::vector<Key>>>(follower, show);
  const std::optional<Key> source = ToKey(arguments[0]);
  const std::optional<Key> target = ToKey(arguments[1]);
  const std::optional<uint64_t> limit = ToCount(arguments[2], "the limit");
  if (!source || !target || limit == 0U) return answer;
  Query(follower, {.limit = limit}, [&](Db& db, const QueryOptions& options) {
    if (source == target) {
      answer->rows = {{*source}};
    } else {
      answer->stream = sql::IfKnown(db.ShortestPaths(*source, *target, options)).value_or(nullptr);
    }
  });
  return answer;
}

std::unique_ptr<AnswerRows> Within(sqlite3* /*db*/, Follower& follower,
                                   QuestionArguments arguments) {
  auto answer = RowsOfVertices(follower);
  const std::optional<Key> centre = ToKey(arguments[0]);
  const std::optional<uint64_t> limit = ToCount(arguments[2], "the limit");
  if (!centre || !IsGiven(arguments[1]) || limit == 0U) return answer;
  const Length distance = ToRadius(arguments[1]);
  const Follow follow = ToFollow(arguments[3]);
  Query(follower, {.limit = limit}, [&](Db& db, const QueryOptions& options) {
    answer->stream = sql::IfKnown(db.Within(*centre, distance, follow, options)).value_or(nullptr);
    if (!answer->stream) answer->rows = {{*centre, {}}};
  });
  return answer;
}

std::unique_ptr<AnswerRows> Nearest(sqlite3* connection, Follower& follower,
                                    QuestionArguments arguments) {
  auto answer = RowsOfVertices(follower);
  const std::optional<Key> source = ToKey(arguments[0]);
  const std::vector<Key> targets = ToKeys(connection, arguments[1]);
  const uint64_t k = ToCount(arguments[2], "k").value_or(0);
  if (!source || k == 0) return answer;
  Query(follower, {}, [&](Db& db, const QueryOptions& options) {
    if (auto nearest = sql::IfKnown(db.Nearest(*source, targets, k, options))) {
      answer->rows = std::move(*nearest);
    } else if (std::ranges::count(targets, *source) > 0) {
      answer->rows = {{*source, {}}};
    }
  });
  return answer;
}

std::unique_ptr<AnswerRows> Matrix(sqlite3* connection, Follower& follower,
                                   QuestionArguments arguments) {
  const std::vector<Key> sources = ToKeys(connection, arguments[0]);
  const std::vector<Key> targets = ToKeys(connection, arguments[1]);
  const auto show = [=, weighted = IsWeighted(follower)](const Answer& cell, uint64_t number,
                                                         int column, sqlite3_context* context) {
    const Key& source = sources[number / targets.size()];
    const Key& target = targets[number % targets.size()];
    if (column < 2) return ResultKey(context, column == 0 ? source : target);
    if (cell.kind == Answer::kDistance || source == target)
      ResultLength(context, cell.length, weighted);
  };
  auto answer = std::make_unique<StreamedRows<Answer>>(follower, show);
  Query(follower, {}, [&](Db& db, const QueryOptions& options) {
    answer->stream = Check(db.Matrix(sources, targets, options));
  });
  return answer;
}

std::unique_ptr<AnswerRows> KPaths(sqlite3* connection, Follower& follower,
                                   QuestionArguments arguments) {
  const auto show = [weighted = IsWeighted(follower)](const Path& path, uint64_t /*number*/,
                                                      int column, sqlite3_context* context) {
    if (column == 0) return ResultLength(context, path.answer.length, weighted);
    ResultText(context, ToJson(path.keys));
  };
  auto answer = std::make_unique<StreamedRows<Path>>(follower, show);
  const std::optional<Key> source = ToKey(arguments[0]);
  const std::optional<Key> target = ToKey(arguments[1]);
  const uint64_t k = ToCount(arguments[2], "k").value_or(0);
  if (!source || !target || k == 0) return answer;
  Query(follower, {.conditions = ToConditions(connection, arguments.subspan(3))},
        [&](Db& db, const QueryOptions& options) {
          if (source == target) {
            answer->rows = {{{Answer::kDistance, {}}, {*source}}};
          } else {
            answer->stream =
                sql::IfKnown(db.KShortestPaths(*source, *target, k, options)).value_or(nullptr);
          }
        });
  return answer;
}

std::unique_ptr<AnswerRows> PathEdges(sqlite3* connection, Follower& follower,
                                      QuestionArguments arguments) {
  const auto show = [weighted = IsWeighted(follower)](const KeyEdge& edge, uint64_t number,
                                                      int column, sqlite3_context* context) {
    if (column == 0) return sqlite3_result_int64(context, static_cast<int64_t>(number + 1));
    if (column < 3) return ResultKey(context, column == 1 ? edge.source : edge.target);
    ResultLength(context, edge.weight, weighted);
  };
  auto answer = std::make_unique<StreamedRows<KeyEdge>>(follower, show);
  const std::optional<Key> source = ToKey(arguments[0]);
  const std::optional<Key> target = ToKey(arguments[1]);
  if (!source || !target) return answer;
  Query(
      follower, {.conditions = ToConditions(connection, arguments.subspan(2))},
      [&](Db& db, const QueryOptions& options) {
        answer->rows =
            sql::IfKnown(db.PathEdges(*source, *target, options)).value_or(std::vector<KeyEdge>());
      });
  return answer;
}

std::unique_ptr<AnswerRows> WithinAny(sqlite3* connection, Follower& follower,
                                      QuestionArguments arguments) {
  const auto show = [weighted = IsWeighted(follower)](const NearestSource& row, uint64_t /*number*/,
                                                      int column, sqlite3_context* context) {
    if (column == 1) return ResultLength(context, row.distance, weighted);
    ResultKey(context, column == 0 ? row.key : row.source);
  };
  auto answer = std::make_unique<StreamedRows<NearestSource>>(follower, show);
  const std::vector<Key> sources = ToKeys(connection, arguments[0]);
  if (!IsGiven(arguments[1])) return answer;
  const Length distance = ToRadius(arguments[1]);
  const QueryOptions given{.limit = ToCount(arguments[2], "the limit"),
                           .conditions = ToConditions(connection, arguments.subspan(4))};
  Query(follower, given, [&](Db& db, const QueryOptions& options) {
    answer->stream = Check(sql::WithinAny(db, sources, distance, ToFollow(arguments[3]), options));
  });
  return answer;
}

#define ROCKHOP_CONDITIONS "avoid HIDDEN, max_degree HIDDEN, avoid_edges HIDDEN"

constexpr Question kQuestions[] = {
    {"rockhop_paths", "path, graph HIDDEN, source HIDDEN, target HIDDEN, most HIDDEN", 1, 3, 4,
     Paths},
    {"rockhop_within",
     "vertex, distance NUMERIC, graph HIDDEN, source HIDDEN, radius HIDDEN, most HIDDEN, incoming "
     "HIDDEN",
     2, 3, 5, Within},
    {"rockhop_nearest",
     "vertex, distance NUMERIC, graph HIDDEN, source HIDDEN, targets HIDDEN, k HIDDEN", 2, 4, 4,
     Nearest},
    {"rockhop_matrix",
     "source, target, distance NUMERIC, graph HIDDEN, sources HIDDEN, targets HIDDEN", 3, 3, 3,
     Matrix},
    {"rockhop_k_paths",
     "distance NUMERIC, path, graph HIDDEN, source HIDDEN, target HIDDEN, k "
     "HIDDEN, " ROCKHOP_CONDITIONS,
     2, 4, 4 + kConditionArguments, KPaths},
    {"rockhop_path_edges",
     "step INTEGER, source, target, weight NUMERIC, graph HIDDEN, start HIDDEN, goal "
     "HIDDEN, " ROCKHOP_CONDITIONS,
     4, 3, 3 + kConditionArguments, PathEdges},
    {"rockhop_within_any",
     "vertex, distance NUMERIC, source, graph HIDDEN, sources HIDDEN, radius HIDDEN, most HIDDEN, "
     "incoming HIDDEN, " ROCKHOP_CONDITIONS,
     3, 3, 5 + kConditionArguments, WithinAny}};

}  // namespace

std::span<const Question> Questions() { return kQuestions; }

}  // namespace rockhop::sqlite
