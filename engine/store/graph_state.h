// The graph as of one commit: its description, and the tables that have its pages.
//
// Invariant: a page of rows that is not dirty has not changed since the checkpoint, so its stored
// entries expand, with the checkpoint's highway, to its current rows.

#ifndef ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
#define ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_

#include <bitset>
#include <memory>

#include "engine/store/meta.h"
#include "engine/store/page_table.h"
#include "engine/store/schema.h"
#include "index/landmark_set.h"

namespace rockhop {

// How many pages a graph has in a table.
uint32_t CountPages(const GraphInfo& info, Table table);
// The bytes of the cache's tables for a graph, with its labels and its core twice over.
uint64_t CacheTableBytes(const GraphInfo& info);

// What few commits change. One that does takes new tables, and older versions keep theirs.
struct Layout {
  LandmarkSet landmarks;
  RowFormat format;
  std::shared_ptr<PageTable> tables[kTables];
};

struct GraphState {
  bool directed() const { return info.options.directed; }
  uint32_t pages(Table kind) const { return CountPages(info, kind); }
  PageTable& table(Table kind) const { return *layout->tables[kind]; }

  // Sets `packed` for a cache of this size, and labels that take `label_bytes` in the store.
  void PlanCache(size_t ring_bytes, uint64_t label_bytes);

  GraphInfo info;
  std::shared_ptr<const Layout> layout;
  // The tables that queries cache as they are stored, because they would not fit unpacked.
  std::bitset<kTables> packed;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_GRAPH_STATE_H_
