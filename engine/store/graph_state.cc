#include "engine/store/graph_state.h"

#include "engine/store/key_pages.h"
#include "engine/store/label_page.h"
#include "engine/store/list_page.h"

namespace rockhop {
namespace {

// A page of lists has a line before it and its slots, and ends in a line that is half empty.
constexpr uint64_t kListPageOverhead = kCacheLine + sizeof(ListPage) + kCacheLine / 2;
constexpr uint64_t kUsualKeyBytes = 32;

uint64_t UnpackedListBytes(const GraphInfo& info, uint64_t edges) {
  const uint64_t arc_bytes = sizeof(Vertex) + (info.options.weighted ? sizeof(Distance) : 0);
  return (info.ArcsOf(edges) * arc_bytes + CountPages(info, kLists) * kListPageOverhead) *
         Directions(info.options.directed).size();
}

}  // namespace

uint32_t CountPages(const GraphInfo& info, Table table) {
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
  for (const Table table : kTablesInKeyOrder) {
    const int copies = HoldsRows(table) || HoldsCore(table) ? 2 : 1;
    bytes += copies * PageTable::BytesFor(CountPages(info, table));
  }
  return bytes;
}

// The lists that searches expand come first, beside the packed labels that a core needs. Then come
// the rows that prune them, then the lists that only their ends need.
void GraphState::PlanCache(size_t ring_bytes, uint64_t label_bytes) {
  const uint64_t lists = UnpackedListBytes(info, info.edges);
  const uint64_t with_searched =
      kUsualKeyBytes * info.paged_keys() +
      (info.core.exists ? UnpackedListBytes(info, info.core.edges) + label_bytes : lists);
  const uint64_t with_rows =
      with_searched + info.slots * layout->format.bytes() * Directions(directed()).size();
  const uint64_t with_all = with_rows + (info.core.exists ? lists : 0);
  for (const Table table : kTablesInKeyOrder) {
    if (HoldsRows(table)) {
      packed[table] = with_rows > ring_bytes;
    } else if (HoldsLists(table)) {
      const bool searched = HoldsCore(table) == info.core.exists;
      packed[table] = (searched ? with_searched : with_all) > ring_bytes;
    }
  }
}

}  // namespace rockhop
