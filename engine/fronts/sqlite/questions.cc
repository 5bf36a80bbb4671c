#include "engine/fronts/sqlite/questions.h"

#include <algorithm>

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

bool IsGiven(sqlite3_value* value) {
  return value != nullptr && sqlite3_value_type(value) != SQLITE_NULL;
}

std::optional<uint64_t> ToCount(sqlite3_value* value, const char* what) {
  if (!IsGiven(value)) return std::nullopt;
  const std::optional<Key> key = ToKey(value);
  if (!key || !key->is_integer())
    Fail(Code::kInvalidArgument, "{} must be a whole number, from 0 on", what);
  return key->integer();
}

// Without its NULLs.
std::vector<Key> ToKeys(sqlite3* db, sqlite3_value* array) {
  Statement items(db,
                  "SELECT value, typeof(key) = 'integer' AND type NOT IN ('array', 'object') FROM "
                  "json_each(?1)");
  sqlite3_bind_value(items.get(), 1, array);
  std::vector<Key> keys;
  while (items.Step()) {
    if (items.Integer(1) == 0)
      Fail(Code::kInvalidArgument,
           "give the vertices as a JSON array, as json_group_array makes one");
    if (const std::optional<Key> key = ToKey(items.Value(0))) keys.push_back(*key);
  }
  return keys;
}

// Runs ask(db, options) on an index that has what the connection sees.
template <class Ask>
void Query(Follower& follower, std::optional<uint64_t> limit, Ask ask) {
  follower.Query([&](Db& db, BusyHandler& busy) {
    ask(db, QueryOptions{.cancelled = [&] { return busy.Interrupted(); }, .limit = limit});
  });
}

bool IsWeighted(const Follower& follower) { return !follower.definition().weight.empty(); }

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
  Query(follower, limit, [&](Db& db, const QueryOptions& options) {
    if (source == target) {
      answer->rows = {{*source}};
    } else if (Check(db.Contains(*source)) && Check(db.Contains(*target))) {
      answer->stream = Check(db.ShortestPaths(*source, *target, options));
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
  const Result<Length> distance = ToLength(arguments[1]);
  if (!distance.ok()) Fail(Code::kInvalidArgument, "the distance {}", distance.status().message());
  const Follow follow =
      ToCount(arguments[3], "incoming").value_or(0) != 0 ? Follow::kIncoming : Follow::kOutgoing;
  Query(follower, limit, [&](Db& db, const QueryOptions& options) {
    if (Check(db.Contains(*centre))) {
      answer->stream = Check(db.Within(*centre, *distance, follow, options));
    } else {
      answer->rows = {{*centre, {}}};
    }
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
    if (Check(db.Contains(*source))) {
      answer->rows = Check(db.Nearest(*source, targets, k, options));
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
     Matrix}};

}  // namespace

std::span<const Question> Questions() { return kQuestions; }

std::optional<uint64_t> CountPaths(Follower& follower, QuestionArguments arguments) {
  const std::optional<Key> source = ToKey(arguments[0]);
  const std::optional<Key> target = ToKey(arguments[1]);
  if (!source || !target) return std::nullopt;
  uint64_t count = 0;
  Query(follower, {}, [&](Db& db, const QueryOptions& options) {
    if (source == target) {
      count = 1;
    } else if (Check(db.Contains(*source)) && Check(db.Contains(*target))) {
      count = Check(db.CountShortestPaths(*source, *target, options));
    }
  });
  return count;
}

}  // namespace rockhop::sqlite
