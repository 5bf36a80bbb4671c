#include "engine/graph/graph_state.h"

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

uint32_t CountPages(const GraphInfo& info, PageKind table) {
  const bool backward =
      table == kReverseLists || table == kCoreReverseLists || table == kReverseRows;
  if ((backward && !info.options.directed) || (HoldsCore(table) && !info.core.exists)) return 0;
  if (table == kChunks) return info.chunks;
  if (table == kCoreChunks) return info.core.chunks;
  if (table == kKeyBuckets) return info.key_buckets;
  if (table == kKeyNames) return DivideUp(info.paged_keys(), kNamesPerPage);
  return DivideUp(info.slots, HoldsRows(table) ? LabelPage::kVertices : ListPage::kVertices);
}

uint64_t CacheTableBytes(const GraphInfo& info) {
  uint64_t bytes = 0;
  for (const PageKind table : kKindsInKeyOrder) {
    const int copies = HoldsRows(table) || HoldsCore(table) ? 2 : 1;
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

uint64_t GraphState::DirtyBytes() const {
  uint64_t bytes = 0;
  for (const PageKind kind : kKindsInKeyOrder) {
    const uint64_t dirty = table(kind).dirty().size();
    if (dirty > 0) bytes += dirty * UnpackedPageBytes(kind);
  }
  return bytes;
}

// The lists that searches expand come first, beside the packed labels that a core needs. Then come
// the rows that prune them, then the lists that only their ends need.
void GraphState::PlanCache(size_t ring_bytes, uint64_t label_bytes) {
  const uint64_t lists = UnpackedListBytes(info, kLists);
  const uint64_t with_searched =
      kUsualKeyBytes * info.paged_keys() +
      (info.core.exists ? UnpackedListBytes(info, kCoreLists) + label_bytes : lists);
  const uint64_t with_rows =
      with_searched + info.slots * layout->format.bytes() * Directions(directed()).size();
  const uint64_t with_all = with_rows + (info.core.exists ? lists : 0);
  for (const PageKind table : kKindsInKeyOrder) {
    if (HoldsRows(table)) {
      packed[table] = with_rows > ring_bytes;
    } else if (HoldsLists(table)) {
      const bool searched = HoldsCore(table) == info.core.exists;
      packed[table] = (searched ? with_searched : with_all) > ring_bytes;
    }
  }
}

}  // namespace rockhop
