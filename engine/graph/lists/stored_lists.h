#ifndef ROCKHOP_ENGINE_GRAPH_LISTS_STORED_LISTS_H_
#define ROCKHOP_ENGINE_GRAPH_LISTS_STORED_LISTS_H_

#include <string_view>

#include "engine/graph/lists/list_page.h"
#include "engine/graph/packed.h"

namespace rockhop {

// Throws Code::kCorruption for a page of lists, unless `condition` holds.
inline void RequireSoundLists(bool condition) {
  if (!condition) Fail(Code::kCorruption, "a page of adjacency lists is malformed");
}

// The fields of a page of lists as the store has it, with its columns left where they lie.
struct StoredLists {
  // Empty bytes are a page without vertices. Throws Code::kCorruption.
  StoredLists(std::string_view bytes, bool weighted);

  uint32_t total() const { return starts[ListPage::kVertices]; }

  uint32_t present = 0;  // A bit for each slot.
  uint32_t hubs = 0;
  uint32_t starts[ListPage::kVertices + 1] = {};  // Where each slot's words start.
  PackedColumn words;
  PackedColumn weights;
  std::string_view weight_bytes;  // Their whole column.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LISTS_STORED_LISTS_H_
