// Rockhop: exact shortest-path distances on a changing graph that is stored on disk.
//
//   auto db = rockhop::Db::Open("roads");
//   if (!db.ok()) return db.status();
//   auto committed = (*db)->Write(rockhop::Batch().InsertEdge("Bern", "Basel"));
//   auto answer = (*db)->Distance("Bern", "Genf");

#ifndef ROCKHOP_DB_H_
#define ROCKHOP_DB_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rockhop/batch.h"
#include "rockhop/edges.h"
#include "rockhop/export.h"
#include "rockhop/options.h"
#include "rockhop/reports.h"
#include "rockhop/status.h"
#include "rockhop/stream.h"
#include "rockhop/types.h"

namespace rockhop {

ROCKHOP_EXPORT const char* Version();

// Which of a vertex's edges to follow. Undirected graphs treat both alike.
enum class Follow { kOutgoing, kIncoming };

// An open index. Any number of threads may call it at once. Each query sees the state after
// some whole commit, which includes every commit that was acknowledged before the query began, in
// this process or another. It does not wait for a commit that this Db is making.
//
// It keeps to the folder that it opened, whatever is renamed later. In a forked child, a read-only
// index opens that folder again at its first call, and a writable one refuses every call but Close.
class ROCKHOP_EXPORT Db {
 public:
  // Builds an index in the folder `path` from one pass over `edges`. The folder must be missing,
  // empty, hold an unfinished load, or with LoadOptions::overwrite an index. On failure the path
  // holds what it held before.
  static Result<LoadSummary> Load(const std::string& path, const EdgeSource& edges,
                                  const LoadOptions& options = {});
  // Makes an empty index, under the same rules.
  static Status Create(const std::string& path, const IndexOptions& options = {});
  // Opens an existing index and replays its log. It reads no more of the graph than replay needs.
  // An index takes one writer, and any number of read-only openers beside it.
  static Result<std::unique_ptr<Db>> Open(const std::string& path, const Options& options = {});

  // Removes an index, whole or damaged, that has no writer. It refuses any other folder that holds
  // files, and does nothing if there is none.
  static Status Destroy(const std::string& path);

  // Closes the index. Call Close() first to see an error.
  virtual ~Db() = default;

  // Queries. An answer is exact; otherwise the call fails.

  virtual Result<Answer> Distance(const Key& source, const Key& target,
                                  const QueryOptions& options = {}) = 0;
  // One answer for each pair, in order, on up to Options::threads threads. Commits may fall
  // between pairs.
  virtual Result<std::vector<Answer>> Distances(std::span<const KeyPair> pairs,
                                                const QueryOptions& options = {}) = 0;
  // One answer for each target, sharing the search from `source`.
  virtual Result<std::vector<Answer>> DistancesFrom(const Key& source, std::span<const Key> targets,
                                                    const QueryOptions& options = {}) = 0;
  virtual Result<Path> ShortestPath(const Key& source, const Key& target,
                                    const QueryOptions& options = {}) = 0;
  virtual Result<bool> Contains(const Key& key) = 0;

  // These three fail with Code::kUnknownVertex if a key names no vertex.

  // Reads two labels and does not search.
  virtual Result<Bounds> DistanceBounds(const Key& source, const Key& target) = 0;
  virtual Result<std::vector<Neighbour>> Neighbours(const Key& key,
                                                    Follow follow = Follow::kOutgoing) = 0;
  virtual Result<uint64_t> Degree(const Key& key, Follow follow = Follow::kOutgoing) = 0;

  // Changes.

  // Commits `batch` atomically. The value is false if its position made the index skip it.
  // A refused batch changes nothing. After an I/O error the batch may or may not be there on
  // reopening, whole in either case, and all writes fail until then.
  virtual Result<bool> Write(const Batch& batch, const WriteOptions& options = {}) = 0;
  // The largest Batch::cost() that the memory budget allows.
  virtual size_t MaxBatchCost() const = 0;
  // The position of the last batch that had one, or 0. Also 0 for an inherited writer.
  virtual uint64_t Position() const = 0;
  // Names the graph as it is now. All zeros for an inherited writer.
  virtual Revision GetRevision() const { return {}; }

  // Upkeep. Queries go on during these calls, and writes wait unless stated. A read-only Db cannot
  // follow its writer during Backup, Verify or GetStats, so queries that are behind then wait.

  // Builds the index afresh from its graph, and switches to that atomically. Writes go on.
  // Afterwards no file of the index holds the key of a vertex that was removed before the call.
  // Without `landmarks` it keeps the settings that the index has.
  virtual Status Rebuild(const std::optional<LandmarkOptions>& landmarks = {},
                         const ProgressCallback& progress = {}) = 0;
  // Makes every commit durable, and empties the log of them unless a rebuild needs it. Writes go
  // on.
  virtual Status Checkpoint() = 0;
  // Copies the index to the new folder `path`, with every commit acknowledged before the call.
  // Writes go on.
  virtual Status Backup(const std::string& path) = 0;
  // Checks every checksum, and that the labels are exactly the minimal ones for the graph.
  virtual Status Verify(const ProgressCallback& progress = {}) = 0;
  // Passes each edge of one commit once to `sink`, and each vertex that has no edge. Writes go on.
  // `sink` may query the index, and must make no other call to it.
  virtual Status Export(EdgeSink& sink) = 0;
  virtual Result<Stats> GetStats() = 0;

  virtual Counters GetCounters() const = 0;
  virtual Recovery GetRecovery() const = 0;
  virtual IndexOptions GetIndexOptions() const = 0;

  // Waits for running calls, writes a checkpoint and releases the lock. Later calls fail. It
  // finishes the automatic rebuild of a small graph, and gives up that of a large one. From a
  // callback or a signal handler that has interrupted a call on this thread, it returns at once.
  // That call then stops as soon as it can, and closes the index.
  virtual Status Close() = 0;

  // Queries about many paths or vertices. Each is answered from one commit. The first four fail
  // with Code::kUnknownVertex if the source, the target or the centre names no vertex.

  // Every shortest path, as its keys. A path repeats no vertex.
  virtual NewStream<std::vector<Key>> ShortestPaths(const Key& source, const Key& target,
                                                    const QueryOptions& options = {}) = 0;
  // Their number. It fails with Code::kOverflow if that does not fit, or if circles of weight zero
  // make it too hard to find.
  virtual Result<uint64_t> CountShortestPaths(const Key& source, const Key& target,
                                              const QueryOptions& options = {}) = 0;
  // Each vertex that is no farther than `distance`, nearest first, from the centre itself on.
  virtual NewStream<KeyDistance> Within(const Key& centre, Length distance,
                                        Follow follow = Follow::kOutgoing,
                                        const QueryOptions& options = {}) = 0;
  // The `k` nearest of the distinct targets that can be reached, nearest first. Ties go any way.
  virtual Result<std::vector<KeyDistance>> Nearest(const Key& source, std::span<const Key> targets,
                                                   size_t k, const QueryOptions& options = {}) = 0;
  // An answer for each source and target, by source and then by target.
  virtual NewStream<Answer> Matrix(std::vector<Key> sources, std::vector<Key> targets,
                                   const QueryOptions& options = {}) = 0;
  virtual NewStream<Key> Vertices(const QueryOptions& options = {}) = 0;
  // Each edge once.
  virtual NewStream<KeyEdge> Edges(const QueryOptions& options = {}) = 0;

  // More upkeep. A host's own class that stands in for a Db need not have these.

  // Rebuild, with all of its options.
  virtual Status RebuildWith(const RebuildOptions& /*options*/) { return Unimplemented(); }
  // Returns once no checkpoint or rebuild is due or running, having done them on this thread or
  // waited for them. Other threads' writes go on. It does nothing in a read-only Db.
  virtual Status RunUpkeep(const ProgressCallback& /*progress*/ = {}) { return Unimplemented(); }
  // It waits for no commit, and reads no page.
  virtual Result<Metrics> GetMetrics() { return Unimplemented(); }

  // More about routes. Each is answered from one commit, and fails with Code::kUnknownVertex if a
  // key names no vertex.

  // The edges of one shortest path, in order. There are none if there is no path.
  virtual Result<std::vector<KeyEdge>> PathEdges(const Key& /*source*/, const Key& /*target*/,
                                                 const QueryOptions& /*options*/ = {}) {
    return Unimplemented();
  }
  // The `k` shortest paths that repeat no vertex, shortest first. They are found as they are read.
  virtual NewStream<Path> KShortestPaths(const Key& /*source*/, const Key& /*target*/,
                                         uint64_t /*k*/, const QueryOptions& /*options*/ = {}) {
    return Unimplemented();
  }
  // A shortest cycle through `key`, which is its first key and its last. It uses no edge twice.
  virtual Result<Path> ShortestCycle(const Key& /*key*/, const QueryOptions& /*options*/ = {}) {
    return Unimplemented();
  }
  // Each vertex that is no farther than `distance` from its nearest source, nearest first, from the
  // sources themselves on. Ties between sources go any way.
  virtual NewStream<NearestSource> WithinAny(std::span<const Key> /*sources*/, Length /*distance*/,
                                             Follow /*follow*/ = Follow::kOutgoing,
                                             const QueryOptions& /*options*/ = {}) {
    return Unimplemented();
  }
  // The same vertices, each with the one before it, which comes earlier. So they give a shortest
  // path to each.
  virtual NewStream<TreeVertex> ShortestPathTree(std::span<const Key> /*sources*/,
                                                 Length /*distance*/,
                                                 Follow /*follow*/ = Follow::kOutgoing,
                                                 const QueryOptions& /*options*/ = {}) {
    return Unimplemented();
  }

 private:
  static Status Unimplemented() { return {Code::kInternal, "this Db does not have that call"}; }
};

}  // namespace rockhop

#endif  // ROCKHOP_DB_H_
