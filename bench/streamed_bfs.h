// A check of answers at any size: a BFS that uses no index, and scans all edges for each level.

#ifndef ROCKHOP_BENCH_STREAMED_BFS_H_
#define ROCKHOP_BENCH_STREAMED_BFS_H_

#include <span>
#include <vector>

#include "engine/base/io/spool.h"
#include "rockhop/edges.h"

namespace rockhop::bench {

// Takes an undirected graph with integer keys of 32 bits, and keeps its edges in a scratch file.
class StreamedBfs final : public EdgeSink {
 public:
  static constexpr size_t kMostSources = 32;

  explicit StreamedBfs(const std::string& folder) : edges_({Files(), folder, {}}, 0) {}

  Status AddEdges(std::span<const IntegerEdge> edges) override;
  Status AddEdge(const Key& source, const Key& target, Length weight) override;
  Status AddVertex(const Key& /*key*/) override { return {}; }

  // Pair i must have the source of pair i % kMostSources.
  std::vector<Answer> Distances(std::span<const IntegerEdge> pairs);

 private:
  struct Edge {
    uint32_t source;
    uint32_t target;
  };

  // A bit for each source.
  struct Reached {
    uint32_t before_level;
    uint32_t in_level;
  };

  bool AddLevel(Buffer<Reached>& reached) const;

  Spool edges_;
  SpoolWriter<Edge> writer_{edges_};
  uint64_t slots_ = 0;
};

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_STREAMED_BFS_H_
