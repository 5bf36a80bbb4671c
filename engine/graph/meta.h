// The one record that describes a stored graph. Each checkpoint replaces it atomically with the
// pages that it describes.

#ifndef ROCKHOP_ENGINE_GRAPH_META_H_
#define ROCKHOP_ENGINE_GRAPH_META_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/graph/schema.h"
#include "engine/storage/rocks/checkpoint_reader.h"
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

// With one of these, the core has numbers and weights of its own, and only it has labels.
struct HierarchyInfo {
  bool exists = false;
  uint64_t contracted = 0;   // The nodes below the core.
  uint64_t upward_arcs = 0;  // In both directions together.
  uint64_t upward_chunks = 0;
  uint64_t downward_chunks = 0;
  uint64_t carried_edges = 0;
  uint64_t arcs_at_choice = 0;  // The upward ones and the core's edges.

  friend bool operator==(const HierarchyInfo&, const HierarchyInfo&) = default;
};

// One set of lists.
struct ListShape {
  bool weighted;
  uint64_t slots;   // Tails and heads are numbered below this.
  uint64_t arcs;    // In one direction.
  uint64_t chunks;  // Of its hubs.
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
  // Changes whenever the landmarks and the core are chosen again. The log does not hold that.
  uint64_t choices = 0;
  // So many numbers above the direct ones have format version 1's records.
  uint64_t record_keys = 0;
  uint64_t key_buckets = 0;
  // The numbers, and the keys, that removed vertices still have. Only a rebuild frees them.
  uint64_t removed_vertices = 0;
  CoreInfo core;
  HierarchyInfo hierarchy;

  // In one direction's lists.
  uint64_t ArcsOf(uint64_t edge_count) const {
    return options.directed ? edge_count : 2 * edge_count;
  }
  uint64_t arcs() const { return ArcsOf(edges); }
  // `forward` is the kind of its forward pages.
  [[gnu::always_inline]] ListShape lists(PageKind forward) const {
    if (forward == kLists) return {options.weighted, slots, arcs(), chunks};
    if (!hierarchy.exists) return {options.weighted, slots, ArcsOf(core.edges), core.chunks};
    if (forward == kCoreLists) return {true, core.vertices, ArcsOf(core.edges), core.chunks};
    const uint64_t each_way = hierarchy.upward_arcs / Directions(options.directed).size();
    if (forward == kUpLists) return {true, nodes(), each_way, hierarchy.upward_chunks};
    return {false, nodes(), each_way, hierarchy.downward_chunks};
  }
  uint64_t& chunks_of(PageKind forward) {
    if (forward == kLists) return chunks;
    if (forward == kCoreLists) return core.chunks;
    return forward == kUpLists ? hierarchy.upward_chunks : hierarchy.downward_chunks;
  }
  // The lists whose vertices have rows.
  PageKind labelled_lists() const { return hierarchy.exists ? kCoreLists : kLists; }

  // These three require a hierarchy.
  uint64_t nodes() const { return hierarchy.contracted + core.vertices; }
  uint64_t hierarchy_arcs() const { return hierarchy.upward_arcs + core.edges; }
  uint64_t shortcuts() const {
    return hierarchy_arcs() - std::min(hierarchy_arcs(), hierarchy.carried_edges);
  }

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
  uint64_t segment = 1;       // The log segment that starts with the next commit.
  uint64_t wasted_steps = 0;  // What a rebuild would have saved so far. See db/upkeep/wear.h.
  LabelTotals labels;
  int row_width = 1;
  std::vector<Vertex> landmarks;
  std::vector<Distance> highways[2];  // By direction. The second is empty if undirected.

  std::string Encode() const;
  static Meta Decode(std::string_view bytes);  // Throws Code::kCorruption.
  static Meta Read(const CheckpointReader& checkpoint) {
    return Decode(checkpoint.ReadDescription());
  }
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_META_H_
