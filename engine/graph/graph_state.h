// The graph as of one commit: its description, and the tables that have its pages.
//
// Invariant: a page of rows that is not dirty has not changed since the checkpoint, so its stored
// entries expand, with the checkpoint's highway, to its current rows.

#ifndef ROCKHOP_ENGINE_GRAPH_GRAPH_STATE_H_
#define ROCKHOP_ENGINE_GRAPH_GRAPH_STATE_H_

#include <bitset>
#include <memory>

#include "engine/graph/meta.h"
#include "engine/graph/schema.h"
#include "engine/storage/cache/page_table.h"
#include "engine/storage/versions/versions.h"
#include "index/labels/highway.h"
#include "index/labels/landmark_set.h"

namespace rockhop {

// What an arc of a hierarchy's core takes in the cache while its page is packed.
inline constexpr uint64_t kUsualPackedArcBytes = 4;

// How many pages a graph has of a kind.
uint32_t CountPages(const GraphInfo& info, PageKind kind);
// The bytes of the cache's tables for a graph, with its labels and its core twice over.
uint64_t CacheTableBytes(const GraphInfo& info);

struct GraphPageSource : PageSource {
  Highway highway;  // For rows: the one that the stored entries expand with.
};

// What few commits change. One that does takes new tables, and older versions keep theirs.
struct Layout {
  LandmarkSet landmarks;
  RowFormat format;
  std::shared_ptr<PageTable> tables[kPageKinds];
};

struct GraphState : VersionState {
  bool directed() const { return info.options.directed; }
  uint32_t pages(PageKind kind) const { return CountPages(info, kind); }
  PageTable& table(PageKind kind) const { return *layout->tables[kind]; }

  const GraphPageSource& source(PageKind kind) const {
    return static_cast<const GraphPageSource&>(table(kind).source());
  }

  // About what the cache needs for a page of this kind, unpacked, and for those that are dirty.
  uint64_t UnpackedPageBytes(PageKind kind) const;
  uint64_t DirtyBytes() const;
  // Sets `packed` for a cache of this size, and labels that take `label_bytes` in the store.
  void PlanCache(size_t ring_bytes, uint64_t label_bytes);

  GraphInfo info;
  std::shared_ptr<const Layout> layout;
  // The tables that queries cache as they are stored, because they would not fit unpacked.
  std::bitset<kPageKinds> packed;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_GRAPH_STATE_H_
