// The one record that describes a stored graph. Each checkpoint replaces it atomically with the
// pages that it describes.

#ifndef ROCKHOP_ENGINE_STORE_META_H_
#define ROCKHOP_ENGINE_STORE_META_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "index/types.h"
#include "rockhop/options.h"

namespace rockhop {

// What every commit keeps up to date.
struct GraphInfo {
  IndexOptions options;
  uint64_t sequence = 0;  // Of the last commit.
  uint64_t position = 0;
  uint64_t slots = 0;        // Vertices are numbered below this.
  uint64_t direct_keys = 0;  // Integer keys below this are their own numbers.
  uint64_t chunks = 0;
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t size_at_choice = 0;  // Vertices and edges when the landmarks were chosen.
  uint64_t landmarks_removed = 0;

  uint64_t arcs() const { return options.directed ? edges : 2 * edges; }
};

struct LabelTotals {
  uint64_t entries = 0;  // The landmarks' own included.
  uint64_t bytes = 0;

  friend bool operator==(const LabelTotals&, const LabelTotals&) = default;
};

struct Meta {
  GraphInfo graph;
  uint64_t segment = 1;  // The log segment that starts with the next commit.
  LabelTotals labels;
  int row_width = 1;
  std::vector<Vertex> landmarks;
  std::vector<Distance> highways[2];  // By direction. The second is empty if undirected.

  std::string Encode() const;
  static Meta Decode(std::string_view bytes);  // Throws Code::kCorruption.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_META_H_
