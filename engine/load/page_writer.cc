#include "engine/load/page_writer.h"

#include <mutex>

#include "engine/base/process/machine.h"
#include "engine/graph/labels/label_page.h"
#include "engine/graph/lists/list_page.h"

namespace rockhop {
namespace {

// Consecutive pages of one direction, for one thread.
struct Share {
  uint32_t first_page;
  uint32_t end_page;
  uint64_t first_chunk;
};

// Cuts the pages into shares of about equal work, and counts their chunks on from `chunks`.
std::vector<Share> Divide(const ScratchGraph& graph, Direction direction, size_t parts,
                          uint64_t& chunks) {
  ScratchGraph::Cursor lists(graph);
  const uint64_t work = lists.arc_count() + lists.slots();
  std::vector<Share> shares;
  uint64_t done = 0;
  for (Vertex v = 0; v < lists.slots(); ++v) {
    const uint32_t page = v / ListPage::kVertices;
    if (v % ListPage::kVertices == 0 && done * parts >= work * shares.size())
      shares.push_back({page, 0, chunks});
    shares.back().end_page = page + 1;
    const uint64_t degree = lists.Degree(direction, v);
    done += 1 + degree;
    if (degree > ListPage::kMaxInline) chunks += DivideUp(degree, ListPage::kMaxChunk);
  }
  return shares;
}

// Lays out the pages of one direction, and passes each to `put` before it makes the next.
class ListPageMaker {
 public:
  ListPageMaker(const ScratchGraph& graph, PageKind forward, Direction direction,
                uint64_t first_chunk, PutListPage put)
      : lists_(graph),
        forward_(forward),
        direction_(direction),
        put_(std::move(put)),
        next_chunk_(static_cast<uint32_t>(first_chunk)) {}

  uint64_t next_chunk() const { return next_chunk_; }

  void MakePage(uint32_t number) {
    const Vertex first = number * ListPage::kVertices;
    const auto count =
        static_cast<uint32_t>(std::min<uint64_t>(ListPage::kVertices, lists_.slots() - first));
    size_t words = 0;
    for (uint32_t slot = 0; slot < count; ++slot) {
      const uint64_t degree = lists_.Degree(direction_, first + slot);
      words += degree > ListPage::kMaxInline
                   ? HubDirectory::Position(DivideUp(degree, ListPage::kMaxChunk))
                   : degree;
    }
    ListPage& page = ListPage::Make(page_buffer_, words, lists_.weighted());
    for (uint32_t slot = 0; slot < count; ++slot) AddList(page, slot, first + slot);
    put_({InDirection(forward_, direction_), number}, page_buffer_);
  }

 private:
  void AddList(ListPage& page, uint32_t slot, Vertex v) {
    const auto append = [&](Arcs arcs) { page.Splice(slot, page.Words(slot).size(), 0, arcs); };
    const auto degree = static_cast<uint32_t>(lists_.Degree(direction_, v));
    page.SetPresent(slot, direction_ == kForward && lists_.Contains(v));
    page.SetHub(slot, degree > ListPage::kMaxInline);
    if (page.hub(slot)) append({{&degree, 1}});
    lists_.ForEachArcs(direction_, v, [&](Arcs arcs) {
      if (!page.hub(slot)) {
        append(arcs);
        return true;
      }
      const uint32_t entry[] = {arcs.heads[0], next_chunk_};
      append({entry});
      ListPage& chunk = ListPage::Make(chunk_buffer_, arcs.size(), lists_.weighted());
      chunk.Splice(0, 0, 0, arcs);
      put_({ChunksOf(forward_), next_chunk_++}, chunk_buffer_);
      return true;
    });
  }

  ScratchGraph::Cursor lists_;
  PageKind forward_;
  Direction direction_;
  PutListPage put_;
  uint32_t next_chunk_;
  PageBuffer page_buffer_;
  PageBuffer chunk_buffer_;
};

void WriteShare(const ScratchGraph& graph, PageKind forward, Direction direction,
                const Share& share, const Store& store, Reporter& reporter,
                std::vector<SstFile>& files) {
  constexpr uint32_t kReportEvery = 1024;
  const auto builder = [&](PageKind table) {
    return SstBuilder(store, PlaceOf(table).family, SstBuilder::Layer::kBottom);
  };
  SstBuilder pages = builder(InDirection(forward, direction));
  SstBuilder chunks = builder(ChunksOf(forward));
  std::string value;
  const auto put = [&](PageId page, const PageBuffer& lists) {
    value.clear();
    reinterpret_cast<const ListPage*>(lists.data())->Encode(value);
    SstBuilder& out = HoldsChunks(page.kind) ? chunks : pages;
    out.Put(StoreKeyOf(page).bytes(), value);
  };
  ListPageMaker maker(graph, forward, direction, share.first_chunk, put);
  for (uint64_t first = share.first_page; first < share.end_page; first += kReportEvery) {
    const uint64_t end = std::min<uint64_t>(first + kReportEvery, share.end_page);
    for (uint64_t page = first; page < end; ++page) maker.MakePage(static_cast<uint32_t>(page));
    reporter.Advance(std::min(end * ListPage::kVertices, graph.shape().slots) -
                     first * ListPage::kVertices);
  }
  pages.Finish(files);
  chunks.Finish(files);
}

}  // namespace

uint64_t CountChunks(const ScratchGraph& graph) {
  uint64_t chunks = 0;
  for (const Direction direction : Directions(graph.shape().directed))
    Divide(graph, direction, 1, chunks);
  return chunks;
}

uint64_t EstimateListBytes(const ScratchGraph& graph) {
  constexpr uint64_t kSamples = 128;
  constexpr double kCaution = 0.75;
  const GraphShape& shape = graph.shape();
  const uint64_t pages = shape.slots / ListPage::kVertices;
  if (pages < kSamples) return 0;
  std::string value;
  uint64_t bytes = 0;
  ListPageMaker maker(graph, kLists, kForward, 0, [&](PageId /*page*/, const PageBuffer& lists) {
    value.clear();
    reinterpret_cast<const ListPage*>(lists.data())->Encode(value);
    bytes += value.size();
  });
  ScratchGraph::Cursor lists(graph);
  uint64_t items = 0;  // Vertices and arcs.
  for (uint64_t sample = 0; sample < kSamples; ++sample) {
    const auto page = static_cast<uint32_t>((2 * sample + 1) * pages / (2 * kSamples));
    maker.MakePage(page);
    for (uint32_t slot = 0; slot < ListPage::kVertices; ++slot) {
      items += 1 + lists.Degree(kForward, page * ListPage::kVertices + slot);
    }
  }
  const uint64_t all = (shape.slots + shape.arcs) * Directions(shape.directed).size();
  return static_cast<uint64_t>(kCaution * static_cast<double>(bytes) / static_cast<double>(items) *
                               static_cast<double>(all));
}

void MakeListPages(const ScratchGraph& graph, PageKind forward, const PutListPage& put) {
  uint64_t chunks = 0;
  for (const Direction direction : Directions(graph.shape().directed)) {
    ListPageMaker maker(graph, forward, direction, chunks, put);
    for (uint32_t page = 0; page < DivideUp(graph.shape().slots, ListPage::kVertices); ++page) {
      maker.MakePage(page);
    }
    chunks = maker.next_chunk();
  }
}

uint64_t WriteListPages(const ScratchGraph& graph, PageKind forward, const Store& store,
                        const Workspace& work, std::vector<SstFile>& files) {
  const GraphShape& shape = graph.shape();
  work.reporter->Begin(forward == kLists       ? "writing lists"
                       : forward == kCoreLists ? "writing the core"
                                               : "writing shortcuts",
                       shape.slots * Directions(shape.directed).size());
  // Each thread writes files of its own, and holds their buffers and index blocks.
  constexpr uint64_t kLeastArcsPerThread = 1 << 20;
  constexpr size_t kMemoryPerThread = 8 * kMiB;
  const size_t parts = std::clamp<uint64_t>(
      std::min(shape.arcs / kLeastArcsPerThread, work.memory / 2 / kMemoryPerThread), 1,
      work.threads);
  uint64_t chunks = 0;
  for (const Direction direction : Directions(shape.directed)) {
    const std::vector<Share> shares = Divide(graph, direction, parts, chunks);
    std::vector<std::vector<SstFile>> written(shares.size());
    RunInParallel(shares.size(), [&](size_t part) {
      WriteShare(graph, forward, direction, shares[part], store, *work.reporter, written[part]);
    });
    for (const std::vector<SstFile>& part : written)
      files.insert(files.end(), part.begin(), part.end());
  }
  return chunks;
}

void MakeNumberPages(uint64_t count, const std::function<Vertex(Vertex)>& number_of,
                     const std::function<void(uint32_t, const NumberPage&)>& put) {
  NumberPage page{};
  for (uint64_t first = 0; first < count; first += NumberPage::kSize) {
    for (uint32_t i = 0; i < NumberPage::kSize; ++i)
      page.numbers[i] = first + i < count ? number_of(static_cast<Vertex>(first + i)) : kNoVertex;
    put(static_cast<uint32_t>(first / NumberPage::kSize), page);
  }
}

LabelTotals WriteLabelPages(BulkLabels& labels, bool directed, const Store& store,
                            std::vector<SstFile>& files) {
  struct Encoded {
    std::string bytes;
    size_t entries = 0;
  };
  std::vector<Encoded> block(BulkLabels::kBlockPages);
  SstBuilder builder(store, Family::kLabels, SstBuilder::Layer::kBottom);
  LabelTotals totals;
  for (const Direction direction : Directions(directed)) {
    const auto encode = [&](size_t i, const char* rows) {
      thread_local LabelPage page;
      page.FromRows(labels.highway(direction), rows);
      block[i].bytes.clear();
      page.Encode(block[i].bytes);
      block[i].entries = page.entries();
    };
    labels.ForEachPage(direction, encode, [&](uint32_t number, size_t i, const char* /*rows*/) {
      builder.Put(StoreKeyOf({InDirection(kRows, direction), number}).bytes(), block[i].bytes);
      totals.entries += block[i].entries;
      totals.bytes += block[i].bytes.size();
    });
  }
  builder.Finish(files);
  return totals;
}

}  // namespace rockhop
