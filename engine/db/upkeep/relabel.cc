#include "engine/db/upkeep/relabel.h"

#include <random>

#include "engine/graph/hierarchy/paged_hierarchy.h"
#include "engine/load/index_builder.h"
#include "engine/load/page_writer.h"

namespace rockhop {
namespace {

GraphShape ShapeOf(const GraphInfo& info, PageKind forward = kLists) {
  const ListShape lists = info.lists(forward);
  return {info.options.directed, lists.weighted, lists.slots, lists.arcs};
}

}  // namespace

size_t LendableBytes(const Budget& budget, const GraphInfo& info) {
  return budget.CanServe(info) ? budget.pages - CacheTableBytes(info) - budget.least_ring : 0;
}

size_t AmpleLoan(const Budget& budget, const GraphInfo& info) {
  return std::min(LendableBytes(budget, info),
                  16 * kMiB + 32 * ShapeOf(info).FlatBytes() + 256 * info.slots);
}

size_t LeastLoan(const GraphInfo& info) {
  return std::max(LeastLabellingMemory(ShapeOf(info)), 4 * kKiB);
}

bool CanRelabel(const Budget& budget, const GraphInfo& info) {
  return LeastLoan(info) <= LendableBytes(budget, info);
}

std::unique_ptr<VertexBits> ReadCoreVertices(PagedGraph& graph) {
  constexpr Vertex kVerticesPerPoll = 4096;
  const PagedGraph::Use use(graph);
  const GraphInfo& info = graph.state().info;
  if (!info.core.exists) return nullptr;
  PagedHierarchy hierarchy(graph);
  auto members = std::make_unique<VertexBits>(graph.slots());
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (v % kVerticesPerPoll == 0) graph.Poll();
    if (info.hierarchy.exists ? hierarchy.NodeOf(v) != kNoVertex
                              : graph.labels().core()->Contains(v))
      members->Add(v);
  }
  return members;
}

GraphCopy::GraphCopy(PagedGraph& graph, PagedLists& lists, const Environment& environment,
                     const ScratchSpace& space, Reporter& reporter,
                     const std::function<void(Direction, Vertex, Arcs)>& inspect)
    : work_{AmpleLoan(environment.budget, graph.state().info), environment.threads, space,
            &reporter},
      loan_(graph.pages().cache(), work_.memory, PageCache::Loan::kExact),
      lists_(ShapeOf(graph.state().info, lists.kind()), work_) {
  constexpr Vertex kReportEvery = 4096;
  reporter.Begin("reading lists", lists.slots() * Directions(graph.directed()).size());
  const std::function<void()> report = [&] { reporter.Advance(kReportEvery); };
  const PagedGraph::Use use(graph, &report);
  for (const Direction direction : Directions(graph.directed())) {
    ScratchGraph::Builder builder(lists_, direction);
    for (Vertex v = 0; v < lists.slots(); ++v) {
      if ((v + 1) % kReportEvery == 0) graph.Poll();
      if (direction == kForward && lists.Contains(v)) lists_.MarkPresent(v);
      lists.ForEachArcs(direction, v, [&](Arcs arcs) {
        if (inspect) inspect(direction, v, arcs);
        for (size_t i = 0; i < arcs.size(); ++i) builder.Add(v, arcs.heads[i], arcs.weight(i));
        return true;
      });
    }
    builder.Finish();
  }
}

// A hierarchy depends on the memory that built it, so no two processes may take theirs for the
// same.
uint64_t NewChoice() {
  std::random_device random;
  return uint64_t{random()} << 32 | random();
}

namespace {

// Puts pages into new tables of the cache, for `layout`.
class StagedPages final : public IndexPages {
 public:
  StagedPages(GraphWriter& graph, Layout& layout) : graph_(graph), layout_(layout) {}

  void Expect(uint64_t /*searched*/, size_t /*landmarks*/) override {
    for (const PageKind kind : kKindsInKeyOrder) {
      if (IsDerived(kind)) Renew(kind, 0, {});
    }
  }

  void PutNumbers(PageKind kind, uint64_t count,
                  const std::function<Vertex(Vertex)>& number_of) override {
    Renew(kind, DivideUp(count, NumberPage::kSize), {});
    MakeNumberPages(count, number_of, [&](uint32_t number, const NumberPage& page) {
      graph_.Stage(*layout_.tables[kind], number,
                   {reinterpret_cast<const char*>(&page), sizeof page});
    });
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
    const GraphCopy copy(graph, graph, environment, space, reporter);
    StagedPages pages(graph, layout);
    if (options || info.hierarchy.exists) {
      info.options.landmarks = options.value_or(info.options.landmarks);
      info.choices = NewChoice();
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
