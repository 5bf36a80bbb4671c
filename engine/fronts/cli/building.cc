// The commands that make a graph or an index, or remove one.

#include <fmt/format.h>

#include <charconv>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/cli/run.h"
#include "engine/fronts/cli/terminal.h"

namespace rockhop::cli {
namespace {

class EdgePrinter final : public EdgeSink {
 public:
  Status AddEdges(std::span<const IntegerEdge> edges) override {
    constexpr size_t kMostDigits = 20;
    text_.resize(edges.size() * (2 * kMostDigits + 2));
    char* next = text_.data();
    for (const auto [source, target] : edges) {
      next = std::to_chars(next, next + kMostDigits, source).ptr;
      *next++ = '\t';
      next = std::to_chars(next, next + kMostDigits, target).ptr;
      *next++ = '\n';
    }
    Print({text_.data(), next});
    return {};
  }
  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    const IntegerEdge edge{source.integer(), target.integer()};
    return AddEdges({&edge, 1});
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }

 private:
  std::vector<char> text_;
};

LoadOptions Loading(const Arguments& args) {
  LoadOptions options;
  static_cast<Resources&>(options) = args.options;
  static_cast<IndexOptions&>(options) = args.index_options;
  options.overwrite = args.overwrite;
  options.check_disk = !args.no_disk_check;
  return options;
}

}  // namespace

void Load(Run& run) {
  const Arguments& args = run.args();
  LoadSummary summary;
  {
    ProgressLine progress(args.timing);
    LoadOptions options = Loading(args);
    // While files are read, their bytes tell how far it is, and the count of edges does not.
    bool reading = true;
    options.progress = [&](const Progress& step) {
      return reading ? !StopRequested() : progress.Update(step);
    };
    ReadOptions edges = run.Reading(args.index_options);
    edges.progress = progress.Callback();
    ReadOptions vertices;
    vertices.rows = Rows::kKeys;
    vertices.note = Say;
    vertices.comments = edges.comments;
    vertices.quotes = edges.quotes;
    vertices.open_table = edges.open_table;
    vertices.progress = edges.progress;
    const auto read = [&](EdgeSink& sink) {
      Status status =
          args.vertices_file ? ReadEdges({*args.vertices_file}, vertices, sink) : Status();
      if (status.ok()) status = ReadEdges(args.operands, edges, sink);
      reading = false;
      return status;
    };
    summary = Check(Db::Load(args.index, read, options));
  }
  run.Count(summary.edges);
  Say(fmt::format(
      "loaded {} vertices and {} edges ({} loops and {} repeats dropped): {} in {:.2f} s",
      summary.vertices, summary.edges, summary.loops_dropped, summary.repeats_dropped,
      HumanBytes(summary.disk_bytes), summary.seconds));
}

void Create(Run& run) {
  const auto no_edges = [](EdgeSink& /*sink*/) { return Status(); };
  Check(Db::Load(run.args().index, no_edges, Loading(run.args())));
}

void Destroy(Run& run) { Check(Db::Destroy(run.args().index)); }

void Generate(Run& run) {
  EdgePrinter printer;
  Check(GenerateEdges(run.args().generate, printer));
  run.Count(run.args().generate.edges);
}

}  // namespace rockhop::cli
