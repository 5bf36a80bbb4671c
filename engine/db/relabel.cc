#include "engine/db/relabel.h"

namespace rockhop {
namespace {

GraphShape ShapeOf(const GraphInfo& info) {
  return {info.options.directed, info.options.weighted, info.slots, info.arcs()};
}

size_t Lendable(const Budget& budget, const GraphInfo& info) {
  return budget.CanServe(info) ? budget.pages - GraphState::TableBytes(info) - budget.least_ring
                               : 0;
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
      loan_(graph.state().cache, work_.memory),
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
  BulkLabels labels(
      copy.lists(),
      options ? ChooseLandmarks(copy.lists(), *options, copy.work()) : state.landmarks.vertices(),
      copy.work());
  landmarks_ = labels.landmarks();
  reporter.Begin("writing labels", state.info.slots * Directions(state.directed()).size());
  const size_t page_bytes = LabelPage::kVertices * labels.format().bytes();
  for (const Direction direction : Directions(state.directed())) {
    highways_[direction] = labels.highway(direction);
    const uint32_t table = state.RowTable(direction, true);
    state.cache.Reserve(table, state.row_pages());
    labels.ForEachPage(direction, nullptr,
                       [&](uint32_t number, size_t /*index*/, const char* rows) {
                         graph.ReplacePage({table, number}, {rows, page_bytes});
                         graph.End();
                       });
  }
}

// Every page is dirty, so none will be expanded from the store's old entries.
void StagedLabels::Publish() {
  GraphState& state = spare_.state;
  state.bank = !state.bank;
  state.landmarks = landmarks_;
  state.format = highways_[kForward].format();
  std::copy_n(highways_, 2, state.highways);
  if (!options_) return;
  state.info.options.landmarks = *options_;
  state.info.landmarks_removed = 0;
  state.info.size_at_choice = state.info.vertices + state.info.edges;
}

StagedLabels::SpareBank::~SpareBank() {
  for (const Direction direction : Directions(state.directed()))
    state.cache.Drop(state.RowTable(direction, true));
}

}  // namespace rockhop
