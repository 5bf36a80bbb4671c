// The commands that look after an index.

#include <nlohmann/json.hpp>

#include "engine/base/error.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"
#include "rockhop/log.h"
#include "rockhop/writer.h"

namespace rockhop::cli {

void ShowStats(Run& run) {
  Db& db = run.Open(Run::kRead);
  run.Count(1);
  if (run.args().prometheus) return Print(ToPrometheus(Check(db.GetMetrics())));
  const Stats stats = Check(db.GetStats());
  auto landmarks = nlohmann::ordered_json::array();
  for (const Key& key : stats.landmarks) {
    if (key.is_integer()) {
      landmarks.push_back(key.integer());
    } else {
      landmarks.push_back(key.text());
    }
  }
  const nlohmann::ordered_json json = {
      {"vertices", stats.vertices},
      {"edges", stats.edges},
      {"directed", stats.directed},
      {"weighted", stats.weighted},
      {"landmarks", landmarks},
      {"label_entries", stats.label_entries},
      {"label_bytes", stats.label_bytes},
      {"disk_bytes", stats.disk_bytes},
      {"position", stats.position},
      {"format_version", stats.format_version},
      {"core_vertices", stats.core_vertices},
      {"core_edges", stats.core_edges},
      {"replaced", stats.replaced},
      {"shortcuts", stats.shortcuts},
      {"metrics", nlohmann::ordered_json::parse(ToJson(stats.metrics))}};
  if (run.args().json) return Print(json.dump() + "\n");
  for (const auto& item : json.items())
    Print(fmt::format("{:<15}{}\n", item.key(), item.value().dump()));
}

void Verify(Run& run) {
  Db& db = run.Open(Run::kRead);
  Check(db.Verify(ProgressLine(run.args().timing).Callback()));
  Print("ok\n");
  run.Count(1);
}

void Export(Run& run) {
  Db& db = run.Open(Run::kRead);
  const auto write = [&](std::string_view rows) { return Guard([&] { Print(rows); }); };
  const auto edges = [&](EdgeSink& sink) { return db.Export(sink); };
  const LoneVertices lone =
      run.args().lone_vertices ? LoneVertices::kAsLoops : LoneVertices::kLeftOut;
  Check(WriteEdges(edges, db.GetIndexOptions().weighted, lone, write));
  run.Count(1);
}

void Backup(Run& run) {
  Check(run.Open(Run::kRead).Backup(run.args().operands[0]));
  run.Count(1);
}

void Rebuild(Run& run) {
  const Arguments& args = run.args();
  Db& db = run.Open(Run::kWrite);
  ProgressLine progress(args.timing);
  RebuildOptions options{.progress = progress.Callback(),
                         .drop_lone_vertices = args.drop_lone_vertices};
  if (args.landmarks_given) options.landmarks = args.index_options.landmarks;
  Check(db.RebuildWith(options));
  run.Count(1);
}

void ShowLog(Run& run) {
  Print("sequence\tfile\toffset\tbytes\tchanges\tposition\n");
  const LogReport report = Check(InspectLog(run.args().index, [&](const LogRecord& record) {
    Print(fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", record.sequence, record.file, record.offset,
                      record.bytes, record.changes,
                      record.position ? std::to_string(*record.position) : "-"));
    run.Count(1);
  }));
  Say(fmt::format("the checkpoint holds commits up to {}, and the log {} more",
                  report.checkpoint_sequence, report.last_sequence - report.checkpoint_sequence));
  if (report.torn_bytes > 0)
    Say(fmt::format("a torn tail of {} bytes follows, which the next writer cuts off",
                    report.torn_bytes));
  if (!report.damage.empty()) Fail(Code::kCorruption, "{}", report.damage);
}

void Repair(Run& run) {
  const RepairReport report = Check(RepairLog(run.args().index));
  if (report.log.damage.empty()) return Print("the log is sound; nothing was changed\n");
  const uint64_t kept = report.log.last_sequence;
  Print(fmt::format("damage: {}\nkept: commits up to {}\n", report.log.damage, kept));
  Print(report.last_sequence_seen > kept
            ? fmt::format("given up: commits {} to {}, in {} bytes\n", kept + 1,
                          report.last_sequence_seen, report.bytes_given_up)
            : fmt::format(
                  "given up: any commits from {} on; none could be read in the {} bytes found\n",
                  kept + 1, report.bytes_given_up));
  for (const std::string& file : report.set_aside) Print(fmt::format("set aside: {}\n", file));
  run.Count(1);
}

}  // namespace rockhop::cli
