// A run of a table that leads from vertices to their nodes, or back.

#ifndef ROCKHOP_ENGINE_GRAPH_HIERARCHY_NUMBER_PAGE_H_
#define ROCKHOP_ENGINE_GRAPH_HIERARCHY_NUMBER_PAGE_H_

#include <span>
#include <string>

#include "engine/graph/lists/list_page.h"

namespace rockhop {

// The cache holds kSize numbers, with kNoVertex for none. Everything throws Code::kCorruption.
struct NumberPage {
  static constexpr uint32_t kSize = 256;

  // Empty bytes have no numbers. All numbers must be below `limit`.
  static void Decode(std::string_view bytes, uint64_t limit, PageBuffer& buffer);
  void Encode(std::string& out) const;

  Vertex numbers[kSize];
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_HIERARCHY_NUMBER_PAGE_H_
