#include "engine/graph/lists/stored_lists.h"

namespace rockhop {

StoredLists::StoredLists(std::string_view bytes, bool weighted) {
  constexpr uint64_t kMostWords = uint64_t{1} << 29;
  if (bytes.empty()) return;
  Decoder in(bytes, "a page of adjacency lists");
  present = in.Fixed<uint32_t>();
  hubs = static_cast<uint32_t>(in.Varint(UINT32_MAX));
  PackedColumn(in, ListPage::kVertices).Unpack(0, std::span(starts).subspan(1));
  uint64_t count = 0;
  for (uint32_t& start : starts) {
    count += start;
    start = static_cast<uint32_t>(count);
  }
  // Only lists of one word each can pack into no bits.
  in.Require(count <= 8 * bytes.size() + 3 * ListPage::kVertices && count < kMostWords);
  words = PackedColumn(in, count);
  weight_bytes = in.rest();
  if (weighted) weights = PackedColumn(in, count);
  in.Require(in.done());
}

}  // namespace rockhop
