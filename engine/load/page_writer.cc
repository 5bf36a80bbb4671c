#include "engine/load/page_writer.h"

#include <mutex>

#include "engine/base/machine.h"
#include "engine/store/label_page.h"
#include "engine/store/list_page.h"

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

class ShareWriter {
 public:
  ShareWriter(const ScratchGraph& graph, Direction direction, const Store& store,
              uint64_t first_chunk)
      : lists_(graph),
        direction_(direction),
        pages_(store, StoreKey::Lists(direction, 0).family(), SstBuilder::Layer::kBottom),
        chunks_(store, StoreKey::Chunk(0).family(), SstBuilder::Layer::kBottom),
        next_chunk_(static_cast<uint32_t>(first_chunk)) {}

  void WritePage(uint32_t number) {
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
    Put(pages_, StoreKey::Lists(direction_, number), page);
  }

  void Finish(std::vector<SstFile>& files) {
    pages_.Finish(files);
    chunks_.Finish(files);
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
      Put(chunks_, StoreKey::Chunk(next_chunk_++), chunk);
      return true;
    });
  }

  void Put(SstBuilder& builder, const StoreKey& key, const ListPage& page) {
    value_.clear();
    page.Encode(value_);
    builder.Put(key.bytes(), value_);
  }

  ScratchGraph::Cursor lists_;
  Direction direction_;
  SstBuilder pages_;
  SstBuilder chunks_;
  uint32_t next_chunk_;
  PageBuffer page_buffer_;
  PageBuffer chunk_buffer_;
  std::string value_;
};

}  // namespace

uint64_t WriteListPages(const ScratchGraph& graph, const Store& store, const Workspace& work,
                        std::vector<SstFile>& files) {
  const GraphShape& shape = graph.shape();
  work.reporter->Begin("writing lists", shape.slots * Directions(shape.directed).size());
  // Each thread writes files of its own, and holds their buffers and index blocks.
  constexpr uint64_t kLeastArcsPerThread = 1 << 20;
  constexpr size_t kMemoryPerThread = 8 * kMiB;
  const size_t parts = std::clamp<uint64_t>(
      std::min(shape.arcs / kLeastArcsPerThread, work.memory / kMemoryPerThread), 1, work.threads);
  uint64_t chunks = 0;
  for (const Direction direction : Directions(shape.directed)) {
    const std::vector<Share> shares = Divide(graph, direction, parts, chunks);
    std::vector<std::vector<SstFile>> written(shares.size());
    RunInParallel(shares.size(), [&](size_t part) {
      constexpr uint32_t kReportEvery = 1024;
      ShareWriter writer(graph, direction, store, shares[part].first_chunk);
      for (uint32_t page = shares[part].first_page; page < shares[part].end_page; ++page) {
        writer.WritePage(page);
        if ((page + 1) % kReportEvery == 0)
          work.reporter->Advance(uint64_t{kReportEvery} * ListPage::kVertices);
      }
      writer.Finish(written[part]);
    });
    for (const std::vector<SstFile>& part : written)
      files.insert(files.end(), part.begin(), part.end());
  }
  return chunks;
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
      builder.Put(StoreKey::Labels(direction, number).bytes(), block[i].bytes);
      totals.entries += block[i].entries;
      totals.bytes += block[i].bytes.size();
    });
  }
  builder.Finish(files);
  return totals;
}

}  // namespace rockhop
