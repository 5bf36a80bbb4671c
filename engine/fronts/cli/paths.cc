// The commands that print paths.

#include "engine/base/text.h"
#include "engine/fronts/cli/picture.h"
#include "engine/fronts/cli/print_rows.h"
#include "engine/fronts/cli/run.h"
#include "rockhop/writer.h"

namespace rockhop::cli {
namespace {

// What the options have asked of a path, for a message.
std::string Demands(const QueryOptions& options) {
  return (options.max ? " within " + options.max->ToString() : "") +
         (options.conditions.empty() ? "" : " under these conditions");
}

[[noreturn]] void FailWithoutPath(const Run& run) {
  const std::vector<std::string>& ends = run.args().operands;
  Fail(Code::kNotFound, "there is no path from {} to {}{}", Excerpt(ends[0]), Excerpt(ends[1]),
       Demands(run.Querying()));
}

void AppendKeys(std::string& text, const std::vector<Key>& keys, char separator) {
  for (const Key& key : keys) {
    AppendKey(text, key);
    text += &key == &keys.back() ? '\n' : separator;
  }
}

void PrintOnePath(Run& run, Db& db, const std::vector<Key>& keys) {
  std::string text;
  if (run.args().dot) {
    Picture picture(db);
    picture.Add(keys);
    text = picture.ToDot();
  } else {
    AppendKeys(text, keys, '\n');
  }
  Print(text);
}

const std::vector<Key>& KeysOf(const std::vector<Key>& path) { return path; }
const std::vector<Key>& KeysOf(const Path& path) { return path.keys; }

// `may_be_none` if none was asked for.
template <class Row>
void PrintPaths(Run& run, Db& db, NewStream<Row> stream, bool may_be_none) {
  Picture picture(db);
  const uint64_t count = PrintRows(std::move(stream), [&](std::string& text, const Row& row) {
    if (run.args().dot) return picture.Add(KeysOf(row));
    if constexpr (std::is_same_v<Row, Path>) text.append(row.answer.ToString()).append("\t");
    AppendKeys(text, KeysOf(row), '\t');
  });
  if (count == 0 && !may_be_none) FailWithoutPath(run);
  if (run.args().dot) Print(picture.ToDot());
}

}  // namespace

void ShowPath(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kRead);
  RequireVertices(db, args.operands);
  const Key source = args.operands[0];
  const Key target = args.operands[1];
  const QueryOptions& options = run.Querying();
  run.Count(1);
  if (args.count_paths)
    return Print(fmt::format("{}\n", Check(db.CountShortestPaths(source, target, options))));
  if (args.all_paths)
    return PrintPaths(run, db, db.ShortestPaths(source, target, options), args.limit == 0U);
  if (args.k_paths)
    return PrintPaths(run, db, db.KShortestPaths(source, target, *args.k_paths, options),
                      args.k_paths == 0U);
  const Path path = Check(db.ShortestPath(source, target, options));
  if (path.keys.empty()) FailWithoutPath(run);
  PrintOnePath(run, db, path.keys);
}

void ShowCycle(Run& run) {
  Db& db = run.Open(Run::kRead);
  const std::string& key = run.args().operands[0];
  const Path cycle = Check(db.ShortestCycle(key, run.Querying()));
  if (cycle.keys.empty())
    Fail(Code::kNotFound, "there is no cycle through {}{}", Excerpt(key), Demands(run.Querying()));
  PrintOnePath(run, db, cycle.keys);
  run.Count(1);
}

}  // namespace rockhop::cli
