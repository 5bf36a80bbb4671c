#include "engine/db/checkpoint.h"

#include <deque>

#include "engine/load/dictionary_writer.h"
#include "engine/store/key_table.h"

namespace rockhop {

CurrentLabels::CurrentLabels(PagedGraph& graph, Direction direction)
    : graph_(graph),
      direction_(direction),
      table_(InDirection(kRows, direction)),
      highway_(graph.CurrentHighway(direction)),
      moved_(highway_.distances() != graph.state().highways[direction].distances()) {}

const LabelPage& CurrentLabels::ReadStored(uint32_t number) {
  graph_.End();
  graph_.state().stored->Get(StoreKey({table_, number}), stored_);
  graph_.Begin();
  page_.Decode(stored_);
  return page_;
}

const LabelPage& CurrentLabels::Read(uint32_t number) {
  if (!MayDiffer(number)) return ReadStored(number);
  page_.FromRows(highway_, graph_.pages().Unpacked({table_, number}));
  return page_;
}

void CurrentLabels::Compare(LabelTotals& totals, SstBuilder* out) {
  std::string current;
  for (uint32_t number = 0; number < graph_.state().pages(table_); ++number) {
    if (!MayDiffer(number)) continue;
    totals.entries -= ReadStored(number).entries();
    current.clear();
    Read(number).Encode(current);
    totals.entries += page_.entries();
    totals.bytes += current.size() - stored_.size();
    if (out == nullptr || current == stored_) continue;
    graph_.End();
    out->Put(StoreKey({table_, number}).bytes(), current);
    graph_.Begin();
  }
}

Checkpoint::Checkpoint(PagedGraph& graph, Store& store, const Meta& previous, uint64_t segment,
                       const Workspace* key_conversion)
    : graph_(graph) {
  GraphState& state = graph.state();
  meta_.graph = state.info;
  meta_.segment = segment;
  meta_.labels = state.labels;
  meta_.row_width = state.format.width();
  meta_.landmarks = state.landmarks.vertices();

  std::deque<SstBuilder> families;
  for (const Family family : kAllFamilies)
    families.emplace_back(store, family, SstBuilder::Layer::kUpper);
  for (const Table table : kTablesInKeyOrder) {
    const Family family = StoreKey::FamilyOf(table);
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
  store.Ingest(std::move(files), meta_);
  snapshot_ = store.OpenSnapshot();
}

void Checkpoint::WriteLabels(Direction direction, SstBuilder& out) {
  const PagedGraph::Use use(graph_);
  CurrentLabels current(graph_, direction);
  current.Compare(meta_.labels, &out);
  highways_[direction] = current.highway();
  meta_.highways[direction] = current.highway().distances();
}

// A reader that evicts waits for every thread between Begin and End, so no write happens there.
void Checkpoint::WritePages(Table table, uint32_t stored_pages, SstBuilder& out) {
  const uint32_t pages = graph_.state().pages(table);
  std::string value;
  for (uint32_t number = 0; number < pages; ++number) {
    if (!graph_.state().dirty({table, number})) continue;
    value.clear();
    {
      const PagedGraph::Use use(graph_);
      const char* page = graph_.pages().Unpacked({table, number});
      if (HoldsLists(table)) {
        PagedLists::AsLists(page)->Encode(value);
      } else {
        value = reinterpret_cast<const BytePage*>(page)->bytes();
      }
    }
    out.Put(StoreKey({table, number}).bytes(), value);
  }
  // A new core can have fewer.
  for (uint32_t number = pages; number < stored_pages; ++number) {
    out.Put(StoreKey({table, number}).bytes(), "");
  }
}

// The new pages outnumber the old ones, and so replace them all.
void Checkpoint::ConvertKeys(const Store& store, const Workspace& work,
                             std::vector<SstFile>& files) {
  const GraphState& state = graph_.state();
  DictionaryWriter pages(store, SstBuilder::Layer::kUpper,
                         static_cast<Vertex>(state.info.direct_keys), work);
  for (const std::string_view letter : {kNumberOfKey, kKeyOfNumber}) {
    SstBuilder deletions(store, Family::kKeys, SstBuilder::Layer::kUpper);
    state.stored->Scan(Family::kKeys, letter, [&](std::string_view key, std::string_view value) {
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

void Checkpoint::Publish() {
  GraphState& state = graph_.state();
  state.stored.swap(snapshot_);
  for (const Direction direction : Directions(state.directed())) {
    // Packed labels mean their rows only with the highway that they were stored with.
    if (state.highways[direction].distances() != highways_[direction].distances()) {
      state.cache.DropPacked(state.CacheTable(InDirection(kRows, direction)));
    }
    state.highways[direction] = highways_[direction];
  }
  state.labels = meta_.labels;
  state.cache.MarkAllClean();
  if (state.info.record_keys == meta_.graph.record_keys) return;
  for (const Table table : {kKeyBuckets, kKeyNames}) state.cache.Drop(state.CacheTable(table));
  state.info = meta_.graph;
  state.FitCache();
}

}  // namespace rockhop
