#include "engine/store/graph_state.h"

namespace rockhop {

GraphState::GraphState(std::shared_ptr<const Snapshot> snapshot, const Meta& meta,
                       size_t cache_bytes, size_t least_ring, const ScratchSpace& space)
    : stored(std::move(snapshot)),
      info(meta.graph),
      landmarks(meta.landmarks),
      format(landmarks.size(), meta.row_width),
      labels(meta.labels),
      cache(cache_bytes, least_ring, space),
      keys(stored, info) {
  for (const Direction direction : Directions(directed())) {
    highways[direction] = Highway(format, meta.highways[direction]);
  }
  ReserveTables();
}

uint64_t GraphState::TableBytes(const GraphInfo& info) {
  const uint64_t pages =
      DivideUp(info.slots, ListPage::kVertices) + 2 * DivideUp(info.slots, LabelPage::kVertices);
  const uint64_t entries = pages * Directions(info.options.directed).size() + info.chunks;
  return entries * sizeof(PageCache::Entry) * 9 / 8 + PageCache::kTables * PageCache::kLine;
}

void GraphState::ReserveTables() {
  for (const Direction direction : Directions(directed())) {
    cache.Reserve(ListTable(direction), list_pages());
    cache.Reserve(RowTable(direction), row_pages());
  }
  cache.Reserve(kChunkTable, info.chunks);
}

}  // namespace rockhop
