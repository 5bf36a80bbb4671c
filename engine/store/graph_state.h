// The graph as of the last commit: the store, and all that has changed since its checkpoint.
//
// Invariant: a page of rows that is not dirty has not changed since the checkpoint, so its stored
// entries expand, with the checkpoint's highway, to its current rows.

#ifndef ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
#define ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_

#include <bitset>
#include <memory>

#include "engine/store/meta.h"
#include "engine/store/page_cache.h"
#include "engine/store/snapshot.h"
#include "index/highway.h"
#include "index/landmark_set.h"

namespace rockhop {

// How many pages a graph has in a table.
uint32_t CountPages(const GraphInfo& info, Table table);

// The bytes of the cache's tables for a graph, with its labels and its core twice over.
uint64_t CacheTableBytes(const GraphInfo& info);

struct CacheSizes {
  size_t bytes;
  size_t extra;  // For PageCache::Enlarge.
  size_t least_ring;
};

// Many threads may read it through PagedGraphs, or one may change it.
struct GraphState {
  GraphState(std::shared_ptr<const Snapshot> snapshot, const Meta& meta, const CacheSizes& sizes,
             const ScratchSpace& space);

  bool directed() const { return info.options.directed; }
  uint32_t pages(Table table) const { return CountPages(info, table); }
  // Each table has two banks in the cache, so that new pages can be laid out while the old are in
  // use.
  uint32_t CacheTable(Table table, bool spare = false) const {
    return table + (banks[table] != spare ? kTables : 0);
  }
  bool dirty(PageId page) const { return cache.dirty({CacheTable(page.table), page.number}); }

  // Makes the cache's tables cover all pages, and plans `packed` again.
  void FitCache();

  std::shared_ptr<const Snapshot> stored;
  GraphInfo info;
  LandmarkSet landmarks;
  RowFormat format;
  std::bitset<kTables> banks;
  // The tables that queries cache as they are stored, because they would not fit unpacked.
  std::bitset<kTables> packed;
  Highway highways[2];  // By direction, of the checkpoint, in the current format.
  LabelTotals labels;   // Of the checkpoint.
  PageCache cache;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
