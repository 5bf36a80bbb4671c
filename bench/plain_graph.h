// A graph in memory and the plain two-sided searches, for the baselines. Undirected.

#ifndef ROCKHOP_BENCH_PLAIN_GRAPH_H_
#define ROCKHOP_BENCH_PLAIN_GRAPH_H_

#include <cstdint>
#include <string>
#include <vector>

#include "rockhop/edges.h"

namespace rockhop::bench {

inline constexpr uint32_t kUnreached = UINT32_MAX / 4;

struct Pair {
  uint32_t source;
  uint32_t target;
};

struct PlainGraph {
  // Reads any supported file. Vertices are numbered from 0: in the order of their keys if those
  // are integers, which keeps a file's locality.
  static PlainGraph Read(const std::string& path, bool weighted = false);

  uint32_t size() const { return static_cast<uint32_t>(lists.size()); }
  void Insert(Pair edge);
  Status SendTo(EdgeSink& sink) const;
  std::vector<uint32_t> ByDegree() const;
  // Distinct vertices that are not neighbours.
  std::vector<Pair> RandomPairs(size_t count, uint64_t seed) const;

  std::vector<std::vector<uint32_t>> lists;
  std::vector<std::vector<uint64_t>> weights;  // Beside the lists, in millionths, if weighted.
  std::vector<Pair> rows;                      // As the file has them.
};

// Expands the side with the smaller frontier.
class TwoSidedBfs {
 public:
  explicit TwoSidedBfs(const PlainGraph& graph) : graph_(graph), sides_(graph.size()) {}

  void Block(uint32_t v) { sides_[v] = kBlocked; }
  void Unblock(uint32_t v) { sides_[v] = 0; }
  bool blocked(uint32_t v) const { return sides_[v] == kBlocked; }
  // The distance without blocked vertices, if that is below `bound`, or else `bound`.
  uint32_t Distance(Pair pair, uint32_t bound = kUnreached);

 private:
  static constexpr uint8_t kBlocked = 3;

  uint32_t Search(uint32_t bound);

  const PlainGraph& graph_;
  std::vector<uint8_t> sides_;
  std::vector<uint32_t> queues_[2];
};

// Counts the shortest paths. It expands the side whose frontier has fewer edges.
class CountingBfs {
 public:
  explicit CountingBfs(const PlainGraph& graph);

  uint64_t Count(Pair pair);

 private:
  struct Side {
    std::vector<uint64_t> paths;  // 0 for a vertex that has not been reached.
    std::vector<uint8_t> in_last_level;
    std::vector<uint32_t> queue;
    size_t level_start = 0;
    uint64_t edges = 0;
  };

  uint64_t Expand(Side& side, const Side& other);

  const PlainGraph& graph_;
  Side sides_[2];
};

class TwoSidedDijkstra {
 public:
  explicit TwoSidedDijkstra(const PlainGraph& graph);

  // Without the vertex `avoided`. UINT64_MAX if there is no path.
  uint64_t Distance(Pair pair, uint32_t avoided = UINT32_MAX);

 private:
  const PlainGraph& graph_;
  std::vector<uint64_t> distances_[2];
  std::vector<uint32_t> touched_;
};

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_PLAIN_GRAPH_H_
