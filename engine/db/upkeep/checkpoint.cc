#include "engine/db/upkeep/checkpoint.h"

#include <deque>

#include "engine/db/upkeep/current_labels.h"
#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/keys/key_table.h"
#include "engine/load/edges/dictionary_writer.h"

namespace rockhop {

Checkpoint::Checkpoint(GraphWriter& graph, Store& store, const Meta& previous, uint64_t segment,
                       const Workspace* key_conversion)
    : graph_(graph) {
  const GraphState& state = graph.state();
  meta_.graph = state.info;
  meta_.segment = segment;
  meta_.labels = graph.stored_labels();
  meta_.row_width = graph.labels().format().width();
  meta_.landmarks = graph.labels().landmarks().vertices();

  std::deque<SstBuilder> families;
  for (const Family family : kAllFamilies)
    families.emplace_back(store, family, SstBuilder::Layer::kUpper);
  for (const PageKind table : kKindsInKeyOrder) {
    const Family family = PlaceOf(table).family;
    SstBuilder& out = families[static_cast<int>(family)];
    if (HoldsRows(table)) {
      if (table == kRows || state.directed())
        WriteLabels(static_cast<Direction>(table - kRows), out);
    } else if (family != Family::kKeys || key_conversion == nullptr) {
      WritePages(table, CountPages(previous.graph, table), out);
    }
  }
  std::vector<SstFile> files;
  for (SstBuilder& family : families) family.Finish(files);
  if (key_conversion != nullptr) ConvertKeys(store, *key_conversion, files);
  for (const SstFile& file : files) bytes_ += file.bytes;
  store.Ingest(std::move(files), meta_.Encode());
}

void Checkpoint::WriteLabels(Direction direction, SstBuilder& out) {
  const PagedGraph::Use use(graph_);
  CurrentLabels current(graph_, direction);
  rewritten_[direction] = current.Compare(meta_.labels, &out);
  meta_.highways[direction] = current.highway().distances();
}

// A reader that evicts waits for every thread between Begin and End, so no write happens there.
void Checkpoint::WritePages(PageKind table, uint32_t stored_pages, SstBuilder& out) {
  // Of a table that was laid out anew, no stored page may stay.
  const uint32_t stale_pages = graph_.state().source(table).outdated ? stored_pages : 0;
  uint32_t next = 0;
  const auto delete_up_to = [&](uint32_t end) {
    for (; next < std::min(end, stale_pages); ++next)
      out.Put(StoreKeyOf({table, next}).bytes(), "");
  };
  std::string value;
  graph_.state().table(table).dirty().ForEach([&](uint32_t number) {
    delete_up_to(number);
    next = number + 1;
    value.clear();
    {
      const PagedGraph::Use use(graph_);
      const char* page = graph_.pages().Unpacked({table, number});
      if (HoldsLists(table)) {
        PagedLists::AsLists(page)->Encode(value);
      } else if (HoldsNumbers(table)) {
        reinterpret_cast<const NumberPage*>(page)->Encode(value);
      } else {
        value = reinterpret_cast<const BytePage*>(page)->bytes();
      }
    }
    out.Put(StoreKeyOf({table, number}).bytes(), value);
  });
  delete_up_to(stale_pages);
}

// The new pages outnumber the old ones, and so replace them all.
void Checkpoint::ConvertKeys(const Store& store, const Workspace& work,
                             std::vector<SstFile>& files) {
  const GraphState& state = graph_.state();
  DictionaryWriter pages(store, SstBuilder::Layer::kUpper,
                         static_cast<Vertex>(state.info.direct_keys), work);
  for (const std::string_view letter : {kNumberOfKey, kKeyOfNumber}) {
    SstBuilder deletions(store, Family::kKeys, SstBuilder::Layer::kUpper);
    graph_.stored()->Scan(Family::kKeys, letter, [&](std::string_view key, std::string_view value) {
      if (letter == kKeyOfNumber) pages.Add(value);
      deletions.Put(key, "");
      return true;
    });
    deletions.Finish(files);
  }
  std::string encoded;
  for (uint64_t v = state.info.first_paged_key(); v < state.info.slots; ++v) {
    {
      const PagedGraph::Use use(graph_);
      EncodeKey(graph_.keys().KeyOf(static_cast<Vertex>(v)), encoded);
    }
    pages.Add(encoded);
  }
  if (pages.size() != state.info.slots - state.info.direct_keys) {
    Fail(Code::kCorruption, "the stored keys and their vertex numbers do not match");
  }
  meta_.graph.record_keys = 0;
  meta_.graph.key_buckets = pages.Finish(files);
}

}  // namespace rockhop
