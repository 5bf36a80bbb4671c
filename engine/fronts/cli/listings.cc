// The commands that ask about many vertices at once.

#include "engine/base/error.h"
#include "engine/base/row_collector.h"
#include "engine/fronts/cli/print_rows.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/writer.h"

namespace rockhop::cli {
namespace {

std::vector<Key> ReadKeys(const std::string& file, ReadOptions options) {
  options.rows = Rows::kKeys;
  RowCollector collector;
  Check(ReadEdges({file}, options, collector));
  return std::move(collector.keys);
}

void ShowNearestSources(Run& run, Db& db, Length distance) {
  const std::vector<Key> sources = ReadKeys(*run.args().sources_file, run.Reading({}));
  const auto append = [](std::string& text, const NearestSource& row) {
    AppendKey(text, row.key);
    text.append("\t").append(row.distance.ToString()).append("\t");
    AppendKey(text, row.source);
    text += '\n';
  };
  run.Count(PrintRows(db.WithinAny(sources, distance, run.Following(), run.Querying()), append));
}

}  // namespace

void ShowWithin(Run& run) {
  const Arguments& args = run.args();
  const std::string& given = args.operands.back();
  const Result<Length> distance =
      given == "inf" ? Length::Micros(UINT64_MAX) : Length::Parse(given);
  if (!distance.ok()) Fail(Code::kInvalidArgument, "the distance {}", distance.status().message());
  Db& db = run.Open(Run::kRead);
  if (args.sources_file) return ShowNearestSources(run, db, *distance);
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
