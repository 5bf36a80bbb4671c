// The SQL functions that answer with rows, one for each call.

#include <algorithm>
#include <cmath>

#include "engine/fronts/postgres/backend/question.h"

namespace rockhop::postgres {
namespace {

class RowSet {
 public:
  virtual ~RowSet() = default;
  // Nothing at the end. `columns` is null if the rows are plain values.
  virtual std::optional<Datum> Next(TupleDesc columns) = 0;
};

// The rows at hand, and then those of a stream if there is one.
template <class Row>
class StreamedSet final : public RowSet {
 public:
  using Show = std::function<Datum(const Row&, TupleDesc)>;

  explicit StreamedSet(Show show) : show_(std::move(show)) {}

  // If a key names no vertex there is no stream, and it returns false.
  bool Open(Question& question, const std::function<NewStream<Row>(RemoteIndex&)>& open) {
    question.Ask([&](RemoteIndex& index) { stream_ = IfKnown(open(index)).value_or(nullptr); });
    return stream_ != nullptr;
  }
  void Assign(std::vector<Row> rows) { rows_ = std::move(rows); }

  std::optional<Datum> Next(TupleDesc columns) override {
    if (taken_ == rows_.size() && stream_) {
      rows_ = Check(stream_->Next());
      taken_ = 0;
    }
    if (taken_ == rows_.size()) return std::nullopt;
    return show_(rows_[taken_++], columns);
  }

 private:
  Show show_;
  std::unique_ptr<RowStream<Row>> stream_;
  std::vector<Row> rows_;
  size_t taken_ = 0;
};

// The server destroys `rows` with the call's memory, also after an error or a LIMIT.
void BeginSet(FunctionCallInfo call, std::unique_ptr<RowSet> rows) {
  FuncCallContext* const context = Call([&] {
    FuncCallContext* const made = init_MultiFuncCall(call);
    MemoryContext callers = MemoryContextSwitchTo(made->multi_call_memory_ctx);
    if (get_call_result_type(call, nullptr, &made->tuple_desc) == TYPEFUNC_COMPOSITE)
      BlessTupleDesc(made->tuple_desc);
    auto* const cleanup =
        static_cast<MemoryContextCallback*>(palloc(sizeof(MemoryContextCallback)));
    cleanup->func = [](void* set) { delete static_cast<RowSet*>(set); };
    cleanup->arg = rows.get();
    MemoryContextRegisterResetCallback(made->multi_call_memory_ctx, cleanup);
    MemoryContextSwitchTo(callers);
    return made;
  });
  context->user_fctx = rows.release();
}

// A NULL among the first `needed` arguments makes an empty set.
Datum ReturnSet(FunctionCallInfo call, int needed,
                std::unique_ptr<RowSet> (*make)(Question&, FunctionCallInfo)) {
  if (call->flinfo->fn_extra == nullptr) {
    std::unique_ptr<RowSet> rows;
    if (!Question::LacksAny(call, needed)) {
      Question question(call);
      rows = make(question, call);
    }
    BeginSet(call, std::move(rows));
  }
  FuncCallContext* const context = per_MultiFuncCall(call);
  auto* const rows = static_cast<RowSet*>(context->user_fctx);
  const std::optional<Datum> row = rows != nullptr ? rows->Next(context->tuple_desc) : std::nullopt;
  reinterpret_cast<ReturnSetInfo*>(call->resultinfo)->isDone =
      row ? ExprMultipleResult : ExprEndResult;
  if (row) return *row;
  Call([&] { end_MultiFuncCall(call, context); });
  return Return(call, kNull);
}

std::unique_ptr<StreamedSet<KeyDistance>> SetOfVertices(KeyFamily family) {
  return std::make_unique<StreamedSet<KeyDistance>>([family](const KeyDistance& row,
                                                             TupleDesc columns) {
    return ToRow(columns, {{FromKey(row.key, family)}, {Float8GetDatum(row.distance.ToDouble())}});
  });
}

std::unique_ptr<RowSet> Paths(Question& question, FunctionCallInfo /*call*/) {
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  QueryOptions options;
  options.limit = question.CountAt(3, "max_rows");
  auto paths = std::make_unique<StreamedSet<std::vector<Key>>>(
      [family = question.family()](const std::vector<Key>& path, TupleDesc /*columns*/) {
        return FromKeys(path, family);
      });
  const bool known = paths->Open(
      question, [&](RemoteIndex& index) { return index.ShortestPaths(source, target, options); });
  if (!known && source == target && options.limit != 0U) paths->Assign({{source}});
  return paths;
}

// The arguments after the centre or the sources.
struct Reach {
  Reach(const Question& question, FunctionCallInfo call) : options(question.OptionsFrom(5)) {
    const double radius = DatumGetFloat8(call->args[2].value);
    if (radius != INFINITY) distance = Check(Length::FromDouble(radius));
    options.limit = question.CountAt(3, "max_rows");
    if (!call->args[4].isnull && DatumGetBool(call->args[4].value)) follow = Follow::kIncoming;
  }

  QueryOptions options;
  Length distance = Length::Micros(UINT64_MAX);
  Follow follow = Follow::kOutgoing;
};

std::unique_ptr<RowSet> Within(Question& question, FunctionCallInfo call) {
  const Key centre = question.KeyAt(1);
  const Reach reach(question, call);
  auto ball = SetOfVertices(question.family());
  const bool known = ball->Open(question, [&](RemoteIndex& index) {
    return index.Within(centre, reach.distance, reach.follow, reach.options);
  });
  if (!known && reach.options.limit != 0U) ball->Assign({{centre, {}}});
  return ball;
}

std::unique_ptr<RowSet> WithinAny(Question& question, FunctionCallInfo call) {
  const std::vector<Key> sources = question.KeysAt(1);
  const Reach reach(question, call);
  auto ball = std::make_unique<StreamedSet<NearestSource>>(
      [family = question.family()](const NearestSource& row, TupleDesc columns) {
        return ToRow(columns, {{FromKey(row.key, family)},
                               {Float8GetDatum(row.distance.ToDouble())},
                               {FromKey(row.source, family)}});
      });
  ball->Open(question, [&](RemoteIndex& index) {
    return index.WithinAny(sources, reach.distance, reach.follow, reach.options);
  });
  return ball;
}

std::unique_ptr<RowSet> KPaths(Question& question, FunctionCallInfo /*call*/) {
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  const uint64_t k = question.CountAt(3, "k").value_or(0);
  const QueryOptions options = question.OptionsFrom(4);
  auto paths = std::make_unique<StreamedSet<Path>>([family = question.family()](const Path& path,
                                                                                TupleDesc columns) {
    return ToRow(columns,
                 {{Float8GetDatum(path.answer.length.ToDouble())}, {FromKeys(path.keys, family)}});
  });
  const bool known = paths->Open(question, [&](RemoteIndex& index) {
    return index.KShortestPaths(source, target, k, options);
  });
  if (!known && source == target && k > 0) paths->Assign({{{Answer::kDistance, {}}, {source}}});
  return paths;
}

std::unique_ptr<RowSet> PathEdges(Question& question, FunctionCallInfo /*call*/) {
  const Key source = question.KeyAt(1);
  const Key target = question.KeyAt(2);
  const QueryOptions options = question.OptionsFrom(3);
  auto edges = std::make_unique<StreamedSet<KeyEdge>>(
      [family = question.family(), step = 0](const KeyEdge& edge, TupleDesc columns) mutable {
        ++step;
        return ToRow(columns, {{Int32GetDatum(step)},
                               {FromKey(edge.source, family)},
                               {FromKey(edge.target, family)},
                               {Float8GetDatum(edge.weight.ToDouble())}});
      });
  question.Ask([&](RemoteIndex& index) {
    edges->Assign(
        IfKnown(index.PathEdges(source, target, options)).value_or(std::vector<KeyEdge>()));
  });
  return edges;
}

std::unique_ptr<RowSet> Nearest(Question& question, FunctionCallInfo /*call*/) {
  const Key source = question.KeyAt(1);
  const std::vector<Key> targets = question.KeysAt(2);
  const uint64_t k = question.CountAt(3, "k").value_or(0);
  std::optional<std::vector<KeyDistance>> found;
  question.Ask([&](RemoteIndex& index) { found = IfKnown(index.Nearest(source, targets, k)); });
  auto nearest = SetOfVertices(question.family());
  if (found) {
    nearest->Assign(std::move(*found));
  } else if (k > 0 && std::ranges::count(targets, source) > 0) {
    nearest->Assign({{source, {}}});
  }
  return nearest;
}

std::unique_ptr<RowSet> Matrix(Question& question, FunctionCallInfo /*call*/) {
  const std::vector<Key> sources = question.KeysAt(1);
  const std::vector<Key> targets = question.KeysAt(2);
  auto cells =
      std::make_unique<StreamedSet<Answer>>([=, family = question.family(), shown = size_t{0}](
                                                const Answer& answer, TupleDesc columns) mutable {
        const Key& source = sources[shown / targets.size()];
        const Key& target = targets[shown % targets.size()];
        ++shown;
        return ToRow(columns, {{FromKey(source, family)},
                               {FromKey(target, family)},
                               ToDistance(answer, source == target)});
      });
  cells->Open(question, [&](RemoteIndex& index) { return index.Matrix(sources, targets); });
  return cells;
}

}  // namespace

ROCKHOP_SQL_FUNCTION(rockhop_sql_paths) { return ReturnSet(fcinfo, 3, Paths); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_within) { return ReturnSet(fcinfo, 3, Within); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_within_any) { return ReturnSet(fcinfo, 3, WithinAny); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_k_paths) { return ReturnSet(fcinfo, 4, KPaths); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_path_edges) { return ReturnSet(fcinfo, 3, PathEdges); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_nearest) { return ReturnSet(fcinfo, 4, Nearest); }
ROCKHOP_SQL_FUNCTION(rockhop_sql_matrix) { return ReturnSet(fcinfo, 3, Matrix); }

}  // namespace rockhop::postgres
