// The graph as of the last commit: the store, and all that has changed since its checkpoint.
//
// Invariant: a page of rows that is not dirty has not changed since the checkpoint, so its stored
// entries expand, with the checkpoint's highway, to its current rows.

#ifndef ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
#define ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_

#include "engine/store/dictionary.h"
#include "engine/store/label_page.h"
#include "engine/store/list_page.h"
#include "engine/store/meta.h"
#include "engine/store/page_cache.h"
#include "engine/store/store.h"
#include "index/highway.h"
#include "index/landmark_set.h"

namespace rockhop {

// Many threads may read it through PagedGraphs, or one may change it.
struct GraphState {
  static constexpr uint32_t kChunkTable = 2;

  GraphState(std::shared_ptr<const Snapshot> snapshot, const Meta& meta, size_t cache_bytes,
             size_t least_ring, const ScratchSpace& space);

  // The bytes of the cache's tables for a graph of this size, with its labels twice over.
  static uint64_t TableBytes(const GraphInfo& info);

  bool directed() const { return info.options.directed; }
  uint32_t list_pages() const {
    return static_cast<uint32_t>(DivideUp(info.slots, ListPage::kVertices));
  }
  uint32_t row_pages() const {
    return static_cast<uint32_t>(DivideUp(info.slots, LabelPage::kVertices));
  }
  uint32_t ListTable(Direction direction) const { return directed() ? direction : kForward; }
  // Rows have two banks of tables, so that new labels can be laid out while the old are in use.
  uint32_t RowTable(Direction direction, bool spare = false) const {
    return 3 + (bank != spare ? 2 : 0) + ListTable(direction);
  }

  // Makes the tables cover GraphInfo::slots and chunks.
  void ReserveTables();

  std::shared_ptr<const Snapshot> stored;
  GraphInfo info;
  LandmarkSet landmarks;
  RowFormat format;
  bool bank = false;
  Highway highways[2];  // By direction, of the checkpoint, in the current format.
  LabelTotals labels;   // Of the checkpoint.
  PageCache cache;
  Dictionary keys;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
