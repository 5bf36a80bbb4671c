// insert and remove.

#include <filesystem>

#include "engine/base/error.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"

namespace rockhop::cli {
namespace {

// Gathers rows into commits.
class RowCommitter final : public EdgeSink {
 public:
  RowCommitter(Run& run, Db& db, bool piped)
      : run_(run),
        db_(db),
        removing_(run.args().command == "remove"),
        as_they_come_(piped && run.args().batch == 0) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    if (removing_) {
      batch_.RemoveEdge(source, target);
    } else {
      batch_.InsertEdge(source, target, weight);
    }
    return Added();
  }
  // A file's declared vertices are no reason to remove any.
  Status AddVertex(const Key& key) override { return removing_ ? Status() : ChangeVertex(key); }
  Status ChangeVertex(const Key& key) {
    if (removing_) {
      batch_.RemoveVertex(key);
    } else {
      batch_.InsertVertex(key);
    }
    return Added();
  }
  // Where they would all have to fit in one commit, each takes at least a byte of it.
  Status ExpectVertices(uint64_t count) override {
    const bool one_commit = !as_they_come_ && run_.args().batch == 0;
    if (removing_ || !one_commit || count <= db_.MaxBatchCost()) return {};
    return {Code::kMemoryBudget,
            "they are too many for one commit in this memory budget; raise --memory"};
  }
  Status Idle() override { return as_they_come_ ? Commit() : Status(); }

  Status Commit() {
    if (batch_.empty()) return {};
    const Result<bool> written = db_.Write(batch_, {.sync = run_.args().sync});
    if (!written.ok()) return written.status();
    committed_ += batch_.size();
    run_.Count(batch_.size());
    batch_.Clear();
    if (run_.args().ack) Print(fmt::format("{}\n", committed_));
    return {};
  }
  uint64_t committed() const { return committed_; }

 private:
  Status Added() {
    if (batch_.cost() > db_.MaxBatchCost()) {
      return {Code::kMemoryBudget,
              fmt::format("{} rows are too many for one commit in this memory budget; commit in "
                          "parts with --batch {}, or raise --memory",
                          batch_.size(), batch_.size() / 2)};
    }
    const bool full =
        as_they_come_ ? batch_.cost() > db_.MaxBatchCost() / 2 : batch_.size() == run_.args().batch;
    return full ? Commit() : Status();
  }

  Run& run_;
  Db& db_;
  bool removing_;
  bool as_they_come_;
  Batch batch_;
  uint64_t committed_ = 0;
};

// Reads a file through, so that a bad row is found before the first commit. It keeps a small
// file's rows, to save reading them again.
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

  bool complete() const { return complete_; }
  void Replay(EdgeSink& sink) const {
    for (const auto& [edge, weight] : rows_) Check(sink.AddEdge(edge.source, edge.target, weight));
  }

 private:
  static constexpr size_t kMostRows = 65536;

  std::vector<std::pair<IntegerEdge, Length>> rows_;
  bool complete_ = true;
};

void ChangeFromFile(Run& run, Db& db) {
  const Arguments& args = run.args();
  // Opening /dev/stdin reads a redirected file from its start, each time.
  const std::string reopened = *args.rows_file == "-" ? "/dev/stdin" : *args.rows_file;
  std::error_code error;
  const bool piped = !std::filesystem::is_regular_file(reopened, error) &&
                     !std::filesystem::is_directory(reopened, error);
  ReadOptions options = run.Reading(db.GetIndexOptions());
  options.weighted = options.weighted && args.command == "insert";
  options.interactive = piped;

  RowCommitter committer(run, db, piped);
  if (!piped && args.batch > 0) {
    DryRunSink dry_run;
    Check(ReadEdges({*args.rows_file}, options, dry_run));
    options.note = nullptr;
    if (dry_run.complete()) {
      dry_run.Replay(committer);
    } else {
      Check(ReadEdges({reopened}, options, committer));
    }
  } else if (const Status read = ReadEdges({*args.rows_file}, options, committer); !read.ok()) {
    if (committer.committed() == 0) Check(read);
    Fail(read.code(), "{} (the first {} rows were committed)", read.message(),
         committer.committed());
  }
  Check(committer.Commit());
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

}  // namespace

void ChangeGraph(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kWrite);
  if (args.rows_file) return ChangeFromFile(run, db);
  RowCommitter committer(run, db, false);
  if (args.vertex) {
    Check(committer.ChangeVertex(*args.vertex));
  } else {
    const bool weighted = db.GetIndexOptions().weighted;
    const Length weight =
        args.operands.size() == 3 ? ParseWeight(args.operands[2], weighted) : Length::Units(1);
    Check(committer.AddEdge(args.operands[0], args.operands[1], weight));
  }
  Check(committer.Commit());
}

}  // namespace rockhop::cli
