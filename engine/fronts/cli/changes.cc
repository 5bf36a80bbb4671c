// insert, remove, set and apply.

#include <filesystem>
#include <utility>
#include <vector>

#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/feed.h"

namespace rockhop::cli {
namespace {

// Reads a file through, so that a bad row is found before the first commit. It keeps a small
// file's plain edges, to save reading them again.
class DryRunSink final : public EdgeSink {
 public:
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    complete_ = complete_ && source.is_integer() && target.is_integer() && rows_.size() < kMostRows;
    if (complete_) rows_.push_back({{source.integer(), target.integer()}, weight});
    return {};
  }

  Status AddVertex(const Key& /*key*/) override {
    complete_ = false;
    return {};
  }

  Status AddChange(Operation /*operation*/, const Key& source, const Key& /*target*/,
                   Length /*weight*/) override {
    return AddVertex(source);
  }

  void BeginRow() override { before_row_ = rows_.size(); }

  Status EndRow() override {
    complete_ = complete_ && rows_.size() == before_row_ + 1;
    return {};
  }

  bool complete() const { return complete_; }

  Status Replay(EdgeSink& sink) const {
    for (const auto& [edge, weight] : rows_) Check(sink.AddEdge(edge.source, edge.target, weight));
    return {};
  }

 private:
  static constexpr size_t kMostRows = 65536;

  std::vector<std::pair<IntegerEdge, Length>> rows_;
  size_t before_row_ = 0;
  bool complete_ = true;
};

FeedOptions Feeding(Run& run) {
  const Arguments& args = run.args();
  FeedOptions options{.position = args.position, .batch = args.batch, .write = {args.sync}};
  if (args.command == "set") options.operation = Operation::kSet;
  if (args.command == "remove")
    options.operation = args.vertex ? Operation::kRemoveVertex : Operation::kRemove;
  const bool counts_input = args.position || args.command == "apply";
  if (args.ack) {
    options.committed = [counts_input](const FeedSummary& so_far) {
      Print(fmt::format("{}\n", counts_input ? so_far.rows : so_far.changes));
    };
  }
  return options;
}

FeedSummary ChangeFromFile(Run& run, Db& db, const std::string& file) {
  const Arguments& args = run.args();
  // Opening /dev/stdin reads a redirected file from its start, each time.
  const std::string reopened = file == "-" ? "/dev/stdin" : file;
  std::error_code error;
  const bool piped = !std::filesystem::is_regular_file(reopened, error) &&
                     !std::filesystem::is_directory(reopened, error);
  ReadOptions reading = run.Reading(db.GetIndexOptions());
  reading.weighted = reading.weighted && args.command != "remove";
  reading.interactive = piped;
  if (args.command == "apply") reading.rows = Rows::kChanges;
  FeedOptions feeding = Feeding(run);
  feeding.as_they_come = piped;

  const bool has_dry_run = !piped && args.batch > 0;
  const auto rows = [&](EdgeSink& sink) {
    if (!has_dry_run) return ReadEdges({file}, reading, sink);
    DryRunSink dry_run;
    Check(ReadEdges({file}, reading, dry_run));
    reading.note = nullptr;
    return dry_run.complete() ? dry_run.Replay(sink) : ReadEdges({reopened}, reading, sink);
  };
  return Check(Apply(db, rows, feeding));
}

Length ParseWeight(const std::string& text, bool weighted) {
  bool rounded = false;
  const Result<Length> weight = Length::Parse(text, &rounded);
  if (!weight.ok()) Fail(Code::kInvalidArgument, "the weight {}", weight.status().message());
  if (!weighted) Say("note: the weight was ignored, because the index was not made --weighted");
  if (weighted && rounded)
    Say(fmt::format("note: the weight was rounded to {}", weight->ToString()));
  return *weight;
}

FeedSummary ChangeFromOperands(Run& run, Db& db) {
  const Arguments& args = run.args();
  const bool weighted = db.GetIndexOptions().weighted;
  const Length weight =
      args.operands.size() == 3 ? ParseWeight(args.operands[2], weighted) : Length::Units(1);
  const auto row = [&](EdgeSink& sink) {
    return args.vertex ? sink.AddVertex(*args.vertex)
                       : sink.AddEdge(args.operands[0], args.operands[1], weight);
  };
  return Check(Apply(db, row, Feeding(run)));
}

}  // namespace

void ChangeGraph(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kWrite);
  const std::optional<std::string> file =
      args.command == "apply" ? args.operands[0] : args.rows_file;
  const FeedSummary summary = file ? ChangeFromFile(run, db, *file) : ChangeFromOperands(run, db);
  run.Count(summary.changes);
  if (summary.rows_skipped == 0) return;
  Say(fmt::format("note: skipped the first {} row(s), which the index has by its position",
                  summary.rows_skipped));
}

}  // namespace rockhop::cli
