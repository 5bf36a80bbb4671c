// What an index tells about itself.

#ifndef ROCKHOP_REPORTS_H_
#define ROCKHOP_REPORTS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rockhop/metrics.h"
#include "rockhop/types.h"

namespace rockhop {

struct Stats {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  bool directed = false;
  bool weighted = false;
  std::vector<Key> landmarks;
  uint64_t label_entries = 0;  // Of vertices that are not landmarks.
  uint64_t label_bytes = 0;    // Of the label pages, as they are stored.
  uint64_t disk_bytes = 0;
  uint64_t position = 0;
  uint32_t format_version = 0;
  uint64_t core_vertices = 0;  // Both are 0 without a core.
  uint64_t core_edges = 0;
  bool replaced = false;   // Another index has taken the path that this one was opened by.
  uint64_t shortcuts = 0;  // The arcs that a hierarchy has beyond the edges that they stand for.
  Metrics metrics;
};

struct Revision {
  uint64_t identity = 0;  // A random number that the index was given when it was loaded or copied.
  uint64_t commits = 0;   // Since it was loaded.

  friend bool operator==(const Revision&, const Revision&) = default;
};

// Totals since the index was opened.
struct Counters {
  uint64_t cache_hits = 0;
  uint64_t pages_read = 0;
  uint64_t pages_spilled = 0;
  uint64_t vertices_expanded = 0;  // By queries.
  uint64_t vertices_affected = 0;  // By changes.
  uint64_t commits = 0;
  uint64_t log_bytes = 0;
  uint64_t log_syncs = 0;
  uint64_t checkpoints = 0;
  uint64_t checkpoint_bytes = 0;
  uint64_t relabellings = 0;     // From scratch: rebuilds, upkeep and very large batches.
  uint64_t vertices_pruned = 0;  // By queries, which their labels kept from expanding them.
};

// What opening had to do. All zero after a clean close.
struct Recovery {
  uint64_t commits_replayed = 0;
  uint64_t changes_replayed = 0;
  uint64_t torn_bytes = 0;  // Of an unfinished write at the log's end, which was cut off.
};

struct LoadSummary {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t loops_dropped = 0;
  uint64_t repeats_dropped = 0;
  uint64_t disk_bytes = 0;
  double seconds = 0;
};

// What the labels alone prove about a distance. An empty bound is infinite.
struct Bounds {
  std::optional<Length> lower;
  std::optional<Length> upper;
};

struct Path {
  Answer answer;
  std::vector<Key> keys;  // From source to target. Empty unless the answer is a distance.
};

struct Neighbour {
  Key key;
  Length weight;
};

struct KeyDistance {
  Key key;
  Length distance;
};

struct NearestSource {
  Key key;
  Length distance;
  Key source;
};

struct TreeVertex {
  Key key;
  Length distance;
  Key parent;  // The vertex before it on a shortest path. A source is its own.
};

struct KeyEdge {
  Key source;
  Key target;
  Length weight;
};

}  // namespace rockhop

#endif  // ROCKHOP_REPORTS_H_
