#include "engine/graph/graph_state.h"

#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/keys/key_pages.h"
#include "engine/graph/labels/label_page.h"
#include "engine/graph/lists/list_page.h"

namespace rockhop {
namespace {

// A page of lists has a line before it and its slots, and ends in a line that is half empty.
constexpr uint64_t kListPageOverhead = kCacheLine + sizeof(ListPage) + kCacheLine / 2;
constexpr uint64_t kUsualKeyBytes = 32;

uint64_t ArcBytes(const ListShape& lists) {
  return sizeof(Vertex) + (lists.weighted ? sizeof(Distance) : 0);
}

uint64_t UnpackedListBytes(const GraphInfo& info, PageKind forward) {
  const ListShape lists = info.lists(forward);
  return (lists.arcs * ArcBytes(lists) + CountPages(info, forward) * kListPageOverhead) *
         Directions(info.options.directed).size();
}

}  // namespace

uint32_t CountPages(const GraphInfo& info, PageKind kind) {
  if (IsBackward(kind) && !info.options.directed) return 0;
  if (kind == kKeyBuckets) return info.key_buckets;
  if (kind == kKeyNames) return DivideUp(info.paged_keys(), kNamesPerPage);
  if (HoldsRows(kind))
    return DivideUp(info.lists(info.labelled_lists()).slots, LabelPage::kVertices);
  if (kind >= kCoreLists && !(kind <= kCoreChunks ? info.core.exists : info.hierarchy.exists))
    return 0;
  if (HoldsNumbers(kind))
    return DivideUp(kind == kNodesOfVertices ? info.slots : info.nodes(), NumberPage::kSize);
  const ListShape lists = info.lists(ListsOf(kind));
  if (HoldsChunks(kind)) return lists.chunks;
  return DivideUp(ListsOf(kind) == kUpLists ? info.hierarchy.contracted : lists.slots,
                  ListPage::kVertices);
}

// Each commit calls this and DirtyBytes. Unrolled, they test no page's kind at run time.
[[gnu::flatten]] uint64_t CacheTableBytes(const GraphInfo& info) {
  uint64_t bytes = 0;
#pragma GCC unroll 32
  for (const PageKind table : kKindsInKeyOrder) {
    const int copies = IsDerived(table) ? 2 : 1;
    bytes += copies * PageTable::BytesFor(CountPages(info, table));
  }
  return bytes;
}

uint64_t GraphState::UnpackedPageBytes(PageKind kind) const {
  if (HoldsRows(kind)) return kCacheLine + LabelPage::kVertices * layout->format.bytes();
  if (!HoldsLists(kind)) return kNamesPerPage * kUsualKeyBytes;
  const ListShape lists = info.lists(ListsOf(kind));
  const uint64_t arcs =
      HoldsChunks(kind) ? ListPage::kMaxChunk : lists.arcs / std::max(1U, pages(kind));
  return kListPageOverhead + arcs * ArcBytes(lists);
}

[[gnu::flatten]] uint64_t GraphState::DirtyBytes() const {
  uint64_t bytes = 0;
#pragma GCC unroll 32
  for (const PageKind kind : kKindsInKeyOrder) {
    const uint64_t dirty = table(kind).dirty().size();
    if (dirty > 0) bytes += dirty * UnpackedPageBytes(kind);
  }
  return bytes;
}

// Each set of pages is unpacked if it fits beside those that have a better claim. The lists that
// searches expand come first, beside the packed labels that a core needs. Then come the rows that
// prune them, and then the lists that only their ends need, and those that only changes need.
void GraphState::PlanCache(size_t ring_bytes, uint64_t label_bytes) {
  uint64_t needed = kUsualKeyBytes * info.paged_keys();
  const auto claim = [&](PageKind forward, uint64_t bytes) {
    needed += bytes;
    for (uint32_t i = 0; i < (HoldsRows(forward) ? 2 : kKindsPerLists); ++i)
      packed[forward + i] = needed > ring_bytes;
  };
  const auto claim_lists = [&](PageKind forward) {
    claim(forward, UnpackedListBytes(info, forward));
  };
  const uint64_t row_bytes =
      pages(kRows) * UnpackedPageBytes(kRows) * Directions(directed()).size();
  if (info.hierarchy.exists) {
    // Rows that the core's lists would keep evicting cost more to unpack than they save.
    const uint64_t packed_core = kUsualPackedArcBytes * info.lists(kCoreLists).arcs;
    needed += packed_core;
    claim(kRows, row_bytes);
    needed -= packed_core;
    claim_lists(kCoreLists);
    needed += info.slots * sizeof(Vertex);
    for (const PageKind forward : {kUpLists, kLists, kDownLists}) claim_lists(forward);
    return;
  }
  if (info.core.exists) needed += label_bytes;
  claim_lists(info.core.exists ? kCoreLists : kLists);
  claim(kRows, row_bytes);
  if (info.core.exists) claim_lists(kLists);
}

}  // namespace rockhop
