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

struct CoreInfo {
  bool exists = false;
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t chunks = 0;
  uint64_t edges_at_choice = 0;

  friend bool operator==(const CoreInfo&, const CoreInfo&) = default;
};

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
  // How often the landmarks and the core have been chosen again. The log does not hold that.
  uint64_t choices = 0;
  // So many numbers above the direct ones have format version 1's records.
  uint64_t record_keys = 0;
  uint64_t key_buckets = 0;
  CoreInfo core;

  // In one direction's lists.
  uint64_t ArcsOf(uint64_t edge_count) const {
    return options.directed ? edge_count : 2 * edge_count;
  }
  uint64_t arcs() const { return ArcsOf(edges); }
  // The numbers from here on have their keys in pages.
  uint64_t first_paged_key() const { return direct_keys + record_keys; }
  uint64_t paged_keys() const { return slots - first_paged_key(); }

  friend bool operator==(const GraphInfo&, const GraphInfo&) = default;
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
