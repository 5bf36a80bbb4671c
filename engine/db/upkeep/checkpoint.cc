#include "engine/db/upkeep/checkpoint.h"

#include <deque>
#include <string>

#include "engine/db/upkeep/current_labels.h"
#include "engine/graph/hierarchy/number_page.h"

namespace rockhop {
namespace {

void EncodePage(PagedGraph& graph, PageId id, std::string& value) {
  const char* page = graph.pages().Unpacked(id);
  value.clear();
  if (HoldsLists(id.kind)) {
    PagedLists::AsLists(page)->Encode(value);
  } else if (HoldsNumbers(id.kind)) {
    reinterpret_cast<const NumberPage*>(page)->Encode(value);
  } else {
    value = reinterpret_cast<const BytePage*>(page)->bytes();
  }
}

// A thread that evicts waits for every thread between Begin and End, so no write happens there.
void WritePages(PagedGraph& graph, const UnstoredChanges& changes, PageKind kind, SstBuilder& out) {
  const auto put = [&](uint32_t number, std::string_view value) {
    graph.Unpinned([&] { out.Put(StoreKeyOf({kind, number}).bytes(), value); });
  };
  // Of a table that was laid out anew, no stored page may stay.
  const uint32_t stale_pages =
      graph.state().source(kind).outdated ? CountPages(changes.stored_info, kind) : 0;
  uint32_t next = 0;
  const auto delete_up_to = [&](uint32_t end) {
    for (; next < std::min(end, stale_pages); ++next) put(next, "");
  };
  std::string value;
  changes.dirty[kind].ForEach([&](uint32_t number) {
    delete_up_to(number);
    next = number + 1;
    graph.Poll();
    EncodePage(graph, {kind, number}, value);
    put(number, value);
  });
  delete_up_to(stale_pages);
}

}  // namespace

WrittenCheckpoint WriteCheckpoint(PagedGraph& graph, const UnstoredChanges& changes,
                                  const CheckpointNotes& notes, Store& store,
                                  const std::function<void()>* poll) {
  WrittenCheckpoint written;
  Meta& meta = written.meta;
  meta.graph = graph.state().info;
  meta.segment = notes.segment;
  meta.wasted_steps = notes.wasted_steps;
  meta.labels = changes.stored_labels;
  meta.row_width = graph.labels().format().width();
  meta.landmarks = graph.labels().landmarks().vertices();

  std::deque<SstBuilder> families;
  for (const Family family : kAllFamilies)
    families.emplace_back(store, family, SstBuilder::Layer::kUpper);
  for (const PageKind kind : kKindsInKeyOrder) {
    const PagedGraph::Use use(graph, poll);
    SstBuilder& out = families[static_cast<int>(PlaceOf(kind).family)];
    if (!HoldsRows(kind)) {
      WritePages(graph, changes, kind, out);
    } else if (kind == kRows || graph.directed()) {
      const auto direction = static_cast<Direction>(kind - kRows);
      CurrentLabels labels(graph, changes, direction);
      written.rewritten_labels[direction] = labels.Compare(meta.labels, &out);
      meta.highways[direction] = labels.highway().distances();
    }
  }
  std::vector<SstFile> files;
  for (SstBuilder& family : families) family.Finish(files);
  for (const SstFile& file : files) written.bytes += file.bytes;
  store.Ingest(std::move(files), meta.Encode());
  return written;
}

}  // namespace rockhop
