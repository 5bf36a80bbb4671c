#include "engine/db/upkeep/relabel.h"

#include "engine/load/index_builder.h"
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
  if (graph.labels().core() == nullptr) return nullptr;
  auto members = std::make_unique<VertexBits>(graph.slots());
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (v % kVerticesPerPoll == 0) graph.Poll();
    if (graph.labels().core()->Contains(v)) members->Add(v);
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

// Puts pages into new tables of the cache, for `layout`.
class StagedPages final : public IndexPages {
 public:
  StagedPages(GraphWriter& graph, Layout& layout) : graph_(graph), layout_(layout) {}

  void Expect(const IndexPlan& /*plan*/) override {
    for (const PageKind kind : kKindsInKeyOrder) {
      if (HoldsLists(kind) && ListsOf(kind) != kLists) Renew(kind, 0, {});
    }
  }

  uint64_t PutLists(const ScratchGraph& lists, PageKind forward) override {
    const uint64_t chunks = CountChunks(lists);
    Renew(ChunksOf(forward), chunks, {});
    for (const Direction direction : Directions(graph_.directed()))
      Renew(InDirection(forward, direction), DivideUp(lists.shape().slots, ListPage::kVertices),
            {});
    MakeListPages(lists, forward, [&](PageId page, const PageBuffer& bytes) {
      graph_.Stage(*layout_.tables[page.kind], page.number, bytes);
    });
    return chunks;
  }

  void PutLabels(BulkLabels& labels) override {
    layout_.landmarks = labels.landmarks();
    layout_.format = labels.format();
    const size_t page_bytes = LabelPage::kVertices * labels.format().bytes();
    for (const Direction direction : Directions(graph_.directed())) {
      const PageKind kind = InDirection(kRows, direction);
      Renew(kind, labels.pages(), labels.highway(direction));
      labels.ForEachPage(direction, nullptr,
                         [&](uint32_t number, size_t /*index*/, const char* rows) {
                           graph_.Stage(*layout_.tables[kind], number, {rows, page_bytes});
                         });
    }
  }

 private:
  void Renew(PageKind kind, uint64_t pages, const Highway& highway) {
    layout_.tables[kind] = graph_.NewTable(pages, highway, GraphWriter::Contents::kStaged);
  }

  GraphWriter& graph_;
  Layout& layout_;
};

}  // namespace

void Relabel(GraphWriter& graph, const std::optional<LandmarkOptions>& options,
             const Environment& environment, const ScratchSpace& space, Reporter& reporter) {
  graph.LetQueriesIn();
  Layout layout = *graph.state().layout;
  GraphInfo info = graph.info();
  {
    const GraphCopy copy(graph, environment, space, reporter);
    StagedPages pages(graph, layout);
    if (options) {
      info.options.landmarks = *options;
      ++info.choices;
      BuildIndex(copy.lists(), environment.budget.CanServeWithCore(info), info, pages, copy.work());
    } else {
      BuildLabels(copy.lists(), ReadCoreVertices(graph), graph.labels().landmarks().vertices(),
                  pages, copy.work());
    }
  }
  graph.info() = info;
  graph.ChangeLayout(layout);
}

}  // namespace rockhop
