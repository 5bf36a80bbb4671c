#include "engine/db/relabel.h"

#include "engine/load/page_writer.h"

namespace rockhop {
namespace {

GraphShape ShapeOf(const GraphInfo& info) {
  return {info.options.directed, info.options.weighted, info.slots, info.arcs()};
}

size_t Lendable(const Budget& budget, const GraphInfo& info) {
  return budget.CanServe(info) ? budget.pages - CacheTableBytes(info) - budget.least_ring : 0;
}

// As much as keeps the whole job in memory, if the cache can spare it.
size_t LoanFor(const Budget& budget, const GraphInfo& info) {
  return std::min(Lendable(budget, info),
                  16 * kMiB + 4 * ShapeOf(info).FlatBytes() + 256 * info.slots);
}

}  // namespace

bool CanRelabel(const Budget& budget, const GraphInfo& info) {
  return std::max(LeastLabellingMemory(ShapeOf(info)), 4 * kKiB) <= Lendable(budget, info);
}

std::unique_ptr<VertexBits> ReadCoreVertices(PagedGraph& graph) {
  constexpr Vertex kVerticesPerPoll = 4096;
  const PagedGraph::Use use(graph);
  if (graph.core() == nullptr) return nullptr;
  auto members = std::make_unique<VertexBits>(graph.slots());
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (v % kVerticesPerPoll == 0) graph.Poll();
    if (graph.core()->Contains(v)) members->Add(v);
  }
  return members;
}

GraphCopy::GraphCopy(PagedGraph& graph, const Environment& environment, const ScratchSpace& space,
                     Reporter& reporter,
                     const std::function<void(Direction, Vertex, Arcs)>& inspect)
    : work_{LoanFor(environment.budget, graph.state().info), environment.threads, space, &reporter},
      loan_(graph.pages().cache(), work_.memory, PageCache::Loan::kExact),
      lists_(ShapeOf(graph.state().info), work_) {
  constexpr Vertex kReportEvery = 4096;
  reporter.Begin("reading lists", graph.slots() * Directions(graph.directed()).size());
  const std::function<void()> report = [&] { reporter.Advance(kReportEvery); };
  const PagedGraph::Use use(graph, &report);
  for (const Direction direction : Directions(graph.directed())) {
    ScratchGraph::Builder builder(lists_, direction);
    for (Vertex v = 0; v < graph.slots(); ++v) {
      if ((v + 1) % kReportEvery == 0) graph.Poll();
      if (direction == kForward && graph.Contains(v)) lists_.MarkPresent(v);
      graph.ForEachArcs(direction, v, [&](Arcs arcs) {
        if (inspect) inspect(direction, v, arcs);
        for (size_t i = 0; i < arcs.size(); ++i) builder.Add(v, arcs.heads[i], arcs.weight(i));
        return true;
      });
    }
    builder.Finish();
  }
}

namespace {

CoreInfo StageCore(Draft& graph, const Choice& choice, Layout& layout) {
  GraphInfo staged = graph.info();
  staged.core = choice.DescribeCore();
  if (choice.core) staged.core.chunks = CountChunks(*choice.core);
  for (const Table table : {kCoreLists, kCoreReverseLists, kCoreChunks}) {
    layout.tables[table] = graph.NewTable(CountPages(staged, table), {}, false);
  }
  if (!choice.core) return staged.core;
  MakeListPages(*choice.core, kCoreLists, [&](PageId page, const PageBuffer& lists) {
    graph.pages().cache().Stage({*layout.tables[page.table], page.number}, lists);
  });
  return staged.core;
}

void StageRows(Draft& graph, BulkLabels& labels, Layout& layout) {
  layout.landmarks = labels.landmarks();
  layout.format = labels.format();
  const size_t page_bytes = LabelPage::kVertices * labels.format().bytes();
  for (const Direction direction : Directions(graph.directed())) {
    const Table table = InDirection(kRows, direction);
    layout.tables[table] =
        graph.NewTable(graph.state().pages(table), labels.highway(direction), false);
    labels.ForEachPage(
        direction, nullptr, [&](uint32_t number, size_t /*index*/, const char* rows) {
          graph.pages().cache().Stage({*layout.tables[table], number}, {rows, page_bytes});
        });
  }
}

}  // namespace

void Relabel(Draft& graph, const std::optional<LandmarkOptions>& options,
             const Environment& environment, const ScratchSpace& space, Reporter& reporter) {
  graph.LetQueriesIn();
  Layout layout = *graph.state().layout;
  GraphInfo info = graph.info();
  {
    const GraphCopy copy(graph, environment, space, reporter);
    std::vector<Vertex> landmarks = graph.landmarks().vertices();
    std::unique_ptr<VertexBits> core;
    if (options) {
      Choice choice =
          Choose(copy.lists(), *options, environment.budget.CanServeWithCore(info), copy.work());
      info.core = StageCore(graph, choice, layout);
      info.options.landmarks = *options;
      ++info.choices;
      info.landmarks_removed = 0;
      info.size_at_choice = info.vertices + info.edges;
      landmarks = std::move(choice.landmarks);
      core = choice.ReduceCore();
    } else {
      core = ReadCoreVertices(graph);
    }
    BulkLabels labels(copy.lists(), std::move(core), std::move(landmarks), copy.work());
    reporter.Begin("writing labels", info.slots * Directions(graph.directed()).size());
    StageRows(graph, labels, layout);
  }
  graph.info() = info;
  graph.ChangeLayout(layout);
}

}  // namespace rockhop
