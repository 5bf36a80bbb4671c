// The commands that ask about vertices.

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/writer.h"

namespace rockhop::cli {
namespace {

// Gathers rows into batches, and answers one when it is full or the input pauses.
class Answerer final : public EdgeSink {
 public:
  Answerer(Run& run, Db& db) : run_(run), db_(db) {
    if (!run.args().operands.empty()) source_ = run.args().operands[0];
  }

  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    pairs_.push_back({source, target});
    return Added(source.text().size() + target.text().size());
  }
  Status AddVertex(const Key& key) override {
    targets_.push_back(key);
    return Added(source_.text().size() + key.text().size());
  }

  Status Idle() override {
    const QueryOptions& options = run_.Querying();
    const std::vector<Answer> answers =
        Check(targets_.empty() ? db_.Distances(pairs_, options)
                               : db_.DistancesFrom(source_, targets_, options));
    text_.clear();
    for (size_t i = 0; i < answers.size(); ++i) {
      if (targets_.empty()) {
        AppendAnswer(text_, pairs_[i].source, pairs_[i].target, answers[i]);
      } else {
        AppendAnswer(text_, source_, targets_[i], answers[i]);
      }
    }
    pairs_.clear();
    targets_.clear();
    bytes_ = 0;
    Print(text_);
    run_.Count(answers.size());
    return {};
  }

 private:
  static constexpr size_t kBatchBytes = 2 << 20;

  Status Added(size_t text_bytes) {
    return (bytes_ += 128 + 2 * text_bytes) >= kBatchBytes ? Idle() : Status();
  }

  Run& run_;
  Db& db_;
  Key source_;
  std::vector<KeyPair> pairs_;
  std::vector<Key> targets_;
  size_t bytes_ = 0;
  std::string text_;
};

}  // namespace

void RequireVertices(Db& db, const std::vector<std::string>& keys) {
  for (const std::string& key : keys) {
    if (!Check(db.Contains(key))) Fail(Code::kUnknownVertex, "unknown vertex {}", Excerpt(key));
  }
}

void AppendAnswer(std::string& text, const Key& source, const Key& target, const Answer& answer) {
  AppendKey(text, source);
  text += '\t';
  AppendKey(text, target);
  text.append("\t").append(answer.ToString()).append("\n");
}

void Distance(Run& run) {
  const Arguments& args = run.args();
  if (args.nearest) return ShowNearest(run);
  if (args.sources_file) return ShowMatrix(run);
  Db& db = run.Open(Run::kRead);
  RequireVertices(db, args.operands);
  if (!args.rows_file) {
    Print(Check(db.Distance(args.operands[0], args.operands[1], run.Querying())).ToString() + "\n");
    return run.Count(1);
  }
  ReadOptions options = run.Reading({});
  options.interactive = true;
  Answerer answerer(run, db);
  const Status read = ReadEdges({*args.rows_file}, options, answerer);
  if (read.ok() || read.code() == Code::kInvalidArgument)
    Check(answerer.Idle());  // Up to a bad row.
  Check(read);
}

void ShowNeighbours(Run& run) {
  Db& db = run.Open(Run::kRead);
  const bool weighted = db.GetIndexOptions().weighted;
  std::string text;
  for (const Neighbour& neighbour : Check(db.Neighbours(run.args().operands[0], run.Following()))) {
    AppendKey(text, neighbour.key);
    text += weighted ? fmt::format("\t{}\n", neighbour.weight.ToString()) : "\n";
  }
  Print(text);
  run.Count(1);
}

void ShowDegree(Run& run) {
  Print(fmt::format("{}\n",
                    Check(run.Open(Run::kRead).Degree(run.args().operands[0], run.Following()))));
  run.Count(1);
}

}  // namespace rockhop::cli
