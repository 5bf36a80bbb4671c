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

bool CanRelabel(const Budget& budget, const GraphInfo& info, Selection selection) {
  return std::max(LeastLabellingMemory(ShapeOf(info), selection), 4 * kKiB) <=
         Lendable(budget, info);
}

GraphCopy::GraphCopy(PagedGraph& graph, const Environment& environment, const ScratchSpace& space,
                     Reporter& reporter,
                     const std::function<void(Direction, Vertex, Arcs)>& inspect)
    : work_{LoanFor(environment.budget, graph.state().info), environment.threads, space, &reporter},
      loan_(graph.state().cache, work_.memory, PageCache::Loan::kExact),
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

StagedLabels::StagedLabels(PagedGraph& graph, const std::optional<LandmarkOptions>& options,
                           const Environment& environment, const ScratchSpace& space,
                           Reporter& reporter)
    : spare_{graph.state()}, options_(options) {
  GraphState& state = graph.state();
  const GraphCopy copy(graph, environment, space, reporter);
  std::vector<Vertex> landmarks = state.landmarks.vertices();
  if (options) {
    Choice choice = Choose(copy.lists(), *options, environment.budget.CanServeWithCore(state.info),
                           copy.work());
    StageCore(graph, choice);
    landmarks = std::move(choice.landmarks);
  }
  BulkLabels labels(copy.lists(), std::move(landmarks), copy.work());
  landmarks_ = labels.landmarks();
  reporter.Begin("writing labels", state.info.slots * Directions(state.directed()).size());
  const size_t page_bytes = LabelPage::kVertices * labels.format().bytes();
  for (const Direction direction : Directions(state.directed())) {
    highways_[direction] = labels.highway(direction);
    const Table table = InDirection(kRows, direction);
    state.cache.Reserve(state.CacheTable(table, true), state.pages(table));
    labels.ForEachPage(direction, nullptr,
                       [&](uint32_t number, size_t /*index*/, const char* rows) {
                         graph.pages().Stage({table, number}, {rows, page_bytes});
                       });
  }
}

void StagedLabels::StageCore(PagedGraph& graph, const Choice& choice) {
  core_ = choice.DescribeCore();
  if (!choice.core) return;
  core_.chunks = CountChunks(*choice.core);
  GraphState& state = graph.state();
  GraphInfo staged = state.info;
  staged.core = core_;
  for (const Table table : {kCoreLists, kCoreReverseLists, kCoreChunks}) {
    state.cache.Reserve(state.CacheTable(table, true), CountPages(staged, table));
  }
  MakeListPages(*choice.core, kCoreLists,
                [&](PageId page, const PageBuffer& lists) { graph.pages().Stage(page, lists); });
}

// Every staged page is dirty, so none will be read from the store's old ones.
void StagedLabels::Publish() {
  GraphState& state = spare_.state;
  for (const Table table : kTablesInKeyOrder) {
    if (HoldsRows(table) || (options_ && HoldsCore(table))) state.banks.flip(table);
  }
  state.landmarks = landmarks_;
  state.format = highways_[kForward].format();
  std::copy_n(highways_, 2, state.highways);
  if (options_) {
    state.info.options.landmarks = *options_;
    state.info.core = core_;
    ++state.info.choices;
    state.info.landmarks_removed = 0;
    state.info.size_at_choice = state.info.vertices + state.info.edges;
  }
  state.FitCache();
}

StagedLabels::SpareBank::~SpareBank() {
  for (const Table table : kTablesInKeyOrder) state.cache.Drop(state.CacheTable(table, true));
}

}  // namespace rockhop
