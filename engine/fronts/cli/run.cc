#include "engine/fronts/cli/run.h"

#include <algorithm>
#include <array>
#include <map>

#include "engine/base/error.h"
#include "engine/base/row_collector.h"
#include "engine/base/text.h"
#include "engine/fronts/cli/terminal.h"

namespace rockhop::cli {

Run::Run(Arguments arguments, Clock::time_point start)
    : args_(std::move(arguments)), start_(start) {
  args_.options.note = Say;
}

Db& Run::Open(Access access) {
  Options options = args_.options;
  options.read_only = access == kRead;
  options.query_during_commits = false;  // A command does one thing at a time.
  db_ = Check(Db::Open(args_.index, options));
  const Recovery recovery = db_->GetRecovery();
  if (recovery.commits_replayed > 0) {
    Say(fmt::format("note: recovered {} commit(s) with {} change(s) from the log",
                    recovery.commits_replayed, recovery.changes_replayed));
  }
  if (recovery.torn_bytes > 0) {
    Say(fmt::format("note: {} a torn tail of {} bytes at the end of the log",
                    access == kRead ? "ignored" : "cut off", recovery.torn_bytes));
  }
  ReadConditions();
  if (args_.metrics_file) metrics_file_.emplace(*db_, *args_.metrics_file);
  opened_ = Clock::now();
  return *db_;
}

void Run::ReadConditions() {
  querying_ = {.max = args_.max, .limit = args_.limit, .conditions = args_.conditions};
  const auto uses_input = [](const auto& files) { return std::ranges::count(files, "-"); };
  const auto readers = uses_input(args_.avoid_files) + uses_input(args_.avoid_edges_files) +
                       uses_input(std::array{args_.rows_file, args_.sources_file});
  if (readers > 1) Fail(Code::kInvalidArgument, "only one of the files can be standard input");

  RowCollector rows;
  rows.keys = args_.conditions.avoid;
  for (const std::string& file : args_.avoid_files)
    Check(ReadEdges({file}, {.rows = Rows::kKeys, .note = Say}, rows));
  for (const std::string& file : args_.avoid_edges_files)
    Check(ReadEdges({file}, {.rows = Rows::kPairs, .note = Say}, rows));
  const auto is_unknown = [&](const Key& key) { return !Check(db_->Contains(key)); };
  std::vector<Key> named = rows.keys;
  for (const KeyPair& edge : rows.pairs) named.insert(named.end(), {edge.source, edge.target});
  if (const auto unknown = std::ranges::find_if(named, is_unknown); unknown != named.end())
    Say(fmt::format("note: {} is to be avoided, but is no vertex", Excerpt(unknown->ToString())));
  querying_.conditions.avoid = std::move(rows.keys);
  querying_.conditions.avoid_edges = std::move(rows.pairs);
}

ReadOptions Run::Reading(const IndexOptions& kind) const {
  ReadOptions options = args_.read;
  options.directed = kind.directed;
  options.weighted = kind.weighted;
  options.threads = args_.options.threads;
  options.memory = args_.options.memory;
  options.note = Say;
  return options;
}

void Run::FinishUpkeep() {
  // The commits stand. If one has been refused, closing says so.
  const Status status = db_->RunUpkeep();
  if (!status.ok()) Say(fmt::format("note: upkeep was left for later: {}", status.message()));
}

int Run::Execute(void (*command)(Run&)) {
  Status status = Guard([&] { command(*this); });
  const Clock::time_point worked = Clock::now();
  // Closing would give up a long rebuild, and so would each later command.
  if (db_ && status.ok()) FinishUpkeep();
  metrics_file_.reset();
  if (db_) {
    const Status closed = db_->Close();
    if (status.ok()) status = closed;
  }
  if (!status.ok()) Say(fmt::format("rockhop: {}", status.message()));
  if (args_.timing) {
    const auto seconds = [](Clock::duration time) {
      return std::chrono::duration<double>(time).count();
    };
    Say(fmt::format(R"({{"open_s":{:.6f},"work_s":{:.6f},"close_s":{:.6f},"operations":{}}})",
                    seconds(opened_ - start_), seconds(worked - opened_),
                    seconds(Clock::now() - worked), operations_));
  }
  return status.ok() ? 0 : kExitFailure;
}

int Main(int argc, const char* const* argv, const TableOpener& open_table) {
  const Clock::time_point start = Clock::now();
  std::variant<Arguments, int> parsed = ParseArguments(argc, argv);
  if (const int* status = std::get_if<int>(&parsed)) return *status;
  const std::map<std::string, void (*)(Run&)> commands = {
      {"load", Load},          {"create", Create},
      {"destroy", Destroy},    {"generate", Generate},
      {"distance", Distance},  {"path", ShowPath},
      {"degree", ShowDegree},  {"neighbours", ShowNeighbours},
      {"insert", ChangeGraph}, {"remove", ChangeGraph},
      {"stats", ShowStats},    {"verify", Verify},
      {"export", Export},      {"backup", Backup},
      {"rebuild", Rebuild},    {"log", ShowLog},
      {"repair", Repair},      {"within", ShowWithin},
      {"set", ChangeGraph},    {"apply", ChangeGraph},
      {"cycle", ShowCycle}};
  std::get<Arguments>(parsed).read.open_table = open_table;
  Run run(std::get<Arguments>(std::move(parsed)), start);
  return run.Execute(commands.at(run.args().command));
}

}  // namespace rockhop::cli
