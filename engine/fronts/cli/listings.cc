// The commands that ask about many paths or vertices at once.

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/writer.h"

namespace rockhop::cli {
namespace {

class KeyCollector final : public EdgeSink {
 public:
  Status AddEdge(const Key& /*source*/, const Key& /*target*/, Length /*weight*/) override {
    return {};
  }
  Status AddVertex(const Key& key) override {
    keys.push_back(key);
    return {};
  }

  std::vector<Key> keys;
};

std::vector<Key> ReadKeys(const std::string& file, const ReadOptions& options) {
  KeyCollector collector;
  Check(ReadEdges({file}, options, collector));
  return std::move(collector.keys);
}

// Prints what append(text, row) makes of the rows as they come, and returns their number.
template <class Row, class Append>
uint64_t PrintRows(NewStream<Row> opened, Append append) {
  constexpr size_t kMostBytes = 1 << 20;
  const std::unique_ptr<RowStream<Row>> stream = Check(std::move(opened));
  uint64_t count = 0;
  std::string text;
  for (std::vector<Row> rows; !(rows = Check(stream->Next())).empty(); count += rows.size()) {
    for (const Row& row : rows) {
      append(text, row);
      if (text.size() > kMostBytes) Print(std::exchange(text, {}));
    }
    Print(std::exchange(text, {}));
  }
  return count;
}

}  // namespace

void ShowAllPaths(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kRead);
  const Key source = args.operands[0];
  const Key target = args.operands[1];
  run.Count(1);
  if (args.count_paths)
    return Print(fmt::format("{}\n", Check(db.CountShortestPaths(source, target, run.Querying()))));
  const auto append = [](std::string& text, const std::vector<Key>& path) {
    for (const Key& key : path) {
      AppendKey(text, key);
      text += &key == &path.back() ? '\n' : '\t';
    }
  };
  const uint64_t paths = PrintRows(db.ShortestPaths(source, target, run.Querying()), append);
  if (paths == 0 && args.limit != 0U) FailWithoutPath(args);
}

void ShowWithin(Run& run) {
  const Arguments& args = run.args();
  const std::string& given = args.operands[1];
  const Result<Length> distance =
      given == "inf" ? Length::Micros(UINT64_MAX) : Length::Parse(given);
  if (!distance.ok()) Fail(Code::kInvalidArgument, "the distance {}", distance.status().message());
  Db& db = run.Open(Run::kRead);
  const auto append = [](std::string& text, const KeyDistance& row) {
    AppendKey(text, row.key);
    text.append("\t").append(row.distance.ToString()).append("\n");
  };
  run.Count(
      PrintRows(db.Within(args.operands[0], *distance, run.Following(), run.Querying()), append));
}

void ShowNearest(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kRead);
  const Key source = args.operands[0];
  const std::vector<Key> targets = ReadKeys(*args.rows_file, run.Reading({}));
  std::string text;
  for (const KeyDistance& row : Check(db.Nearest(source, targets, *args.nearest, run.Querying()))) {
    AppendAnswer(text, source, row.key, {Answer::kDistance, row.distance});
  }
  Print(text);
  run.Count(targets.size());
}

void ShowMatrix(Run& run) {
  const Arguments& args = run.args();
  if (args.sources_file == "-" && args.rows_file == "-")
    Fail(Code::kInvalidArgument, "only one of --from and --to can be standard input");
  Db& db = run.Open(Run::kRead);
  ReadOptions reading = run.Reading({});
  const std::vector<Key> targets = ReadKeys(*args.rows_file, reading);
  // A list of keys gets the second prefix.
  std::ranges::reverse(reading.prefix);
  const std::vector<Key> sources = ReadKeys(*args.sources_file, reading);
  uint64_t cell = 0;
  const auto append = [&](std::string& text, const Answer& answer) {
    AppendAnswer(text, sources[cell / targets.size()], targets[cell % targets.size()], answer);
    ++cell;
  };
  run.Count(PrintRows(db.Matrix(sources, targets, run.Querying()), append));
}

}  // namespace rockhop::cli
