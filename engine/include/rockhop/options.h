// Settings for opening, building, querying and writing an index. The defaults suit most uses.

#ifndef ROCKHOP_OPTIONS_H_
#define ROCKHOP_OPTIONS_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rockhop/export.h"
#include "rockhop/status.h"
#include "rockhop/types.h"

namespace rockhop {

// Reads a size such as "64M", "1.5G" or "67108864". The units are powers of 1024.
ROCKHOP_EXPORT Result<uint64_t> ParseSize(std::string_view text);

// Takes a line for the user, from any thread. It must not throw, or call the index.
using NoteCallback = std::function<void(std::string_view)>;

// What a call or an open index may use.
struct Resources {
  // The memory budget in bytes, at least 64 MiB. 0: a quarter of what the process may use.
  uint64_t memory = 0;
  // Threads for loading and for batches of queries. 0: the cores that the process may use.
  int threads = 0;
  // Where work that exceeds the budget spills. Empty: the index's folder, or for a reader the
  // system's temporary one. Where that is a tmpfs, another that is on a disk takes its place.
  std::string temp_dir;
  // Told when work has to spill to a tmpfs, which breaks the budget.
  NoteCallback note;
};

struct Options : Resources {
  // An index has one writer at a time. Any number of read-only openers follow its commits.
  bool read_only = false;
  // Fills the cache while opening, as far as the budget allows.
  bool warm = false;
  // A checkpoint is written once replaying the log would take about this long.
  std::chrono::milliseconds max_replay{2000};
  // Rebuilds the index whenever the work that this would have saved has covered its cost.
  bool landmark_upkeep = true;
  // False lets a query wait for a commit that is under way. That spares commits the work of keeping
  // the last version, in a host that never runs the two together.
  bool query_during_commits = true;
  // Makes a reader move to the index that takes its path, as by LoadOptions::overwrite. Streams
  // that are open finish on the old one. Requires read_only.
  bool follow_replacement = false;
  // False starts no thread for checkpoints and rebuilds. The host then calls Db::RunUpkeep now and
  // then. A commit writes a checkpoint only once that is long overdue.
  bool background_upkeep = true;
  // Automatic rebuilds also remove each vertex that has no edge. It is for a host that has only
  // edges, and so never removes a vertex.
  bool drop_lone_vertices = false;
};

enum class Selection {
  kAuto = 0,      // By degree, unless sample searches prove expensive.
  kDegree = 1,    // The vertices with the most edges.
  kCoverage = 2,  // The vertices on the most shortest paths.
};

// Whether searches keep to the graph's core, which leaves out the vertices that no path needs.
// Unless it is off, the core is also contracted where that pays, and only what is left has labels.
enum class CoreUse {
  kAuto = 0,  // Where searches are expensive and the core is small, as on web graphs and roads.
  kOn = 1,
  kOff = 2,
};

struct LandmarkOptions {
  int count = 0;  // 1 to 256. 0: 20 by degree, or as many by coverage as pay.
  Selection selection = Selection::kAuto;
  CoreUse core = CoreUse::kAuto;

  friend bool operator==(const LandmarkOptions&, const LandmarkOptions&) = default;
};

// Fixed when an index is made. Only the landmarks can change later, by Db::Rebuild.
struct IndexOptions {
  bool directed = false;
  bool weighted = false;
  LandmarkOptions landmarks;

  friend bool operator==(const IndexOptions&, const IndexOptions&) = default;
};

struct Progress {
  std::string_view phase;
  uint64_t done = 0;
  uint64_t total = 0;  // 0 when unknown.
};

// Called often, from one thread at a time. Returning false cancels the work.
using ProgressCallback = std::function<bool(const Progress&)>;

struct LoadOptions : Resources, IndexOptions {
  // The host's position that the loaded edges reflect. See Batch::SetPosition.
  uint64_t position = 0;
  ProgressCallback progress;
  // Replaces an index that is at the path, atomically. It may have readers, but no writer.
  bool overwrite = false;
  // Refuses a load as soon as it is clear that the disk is too small, with Code::kIoError. Turn it
  // off where the file system compresses.
  bool check_disk = true;
};

struct RebuildOptions {
  std::optional<LandmarkOptions> landmarks;  // Nothing keeps the settings that the index has.
  ProgressCallback progress;
  // Also removes each vertex that has no edge when the rebuild starts.
  bool drop_lone_vertices = false;
};

// What a route may not use. A query answers as if the graph lacked it, and nothing stored changes.
// The ends of a query are never left out, and keys that name no vertex are ignored.
struct Conditions {
  std::vector<Key> avoid;
  std::vector<KeyPair> avoid_edges;  // In an undirected graph, both ways.
  // Leaves out each vertex that has more edges. In a directed graph, those of both directions
  // count.
  std::optional<uint64_t> max_degree;
  // Whether a route may go from `source` to `target`. It is called on the thread that asks, may be
  // asked about an edge again, and must then answer the same. It may not call the index. If it
  // throws, the query fails with the exception's message. A stream keeps a copy.
  std::function<bool(const Key& source, const Key& target)> keep;

  bool empty() const { return avoid.empty() && avoid_edges.empty() && !max_degree && !keep; }
};

struct QueryOptions {
  // The search stops beyond this distance and answers Answer::kBeyond.
  std::optional<Length> max;
  // Past this time the call fails with Code::kDeadlineExceeded.
  std::optional<std::chrono::steady_clock::time_point> deadline;
  // Polled during the search, by every thread that works on it. Once it returns true the call
  // fails with Code::kCancelled. It may close the index, and make no other call to it.
  std::function<bool()> cancelled;
  // A stream ends after so many rows.
  std::optional<uint64_t> limit;
  // For every query about distances or paths. A stream keeps those that it was opened with.
  Conditions conditions;
};

struct WriteOptions {
  // False: the commit survives the death of the process, but not a power loss.
  bool sync = true;
};

}  // namespace rockhop

#endif  // ROCKHOP_OPTIONS_H_
