// The one pass over a bulk load's input.
//
// It hopes that the keys are dense integers, which are their own vertex numbers, and sorts the
// edges as they come. At the first other key, or at the end if the integers prove sparse, it hands
// all that it has to a KeyNumbering.

#ifndef ROCKHOP_ENGINE_LOAD_EDGES_EDGE_COLLECTOR_H_
#define ROCKHOP_ENGINE_LOAD_EDGES_EDGE_COLLECTOR_H_

#include <memory>
#include <optional>
#include <unordered_set>
#include <vector>

#include "engine/graph/meta.h"
#include "engine/load/disk_check.h"
#include "engine/load/edges/arc_sorter.h"
#include "engine/load/edges/key_numbering.h"
#include "rockhop/edges.h"

namespace rockhop {

// Estimates how many distinct values it has seen, from those whose hash falls in a small range.
class DistinctEstimate {
 public:
  void Add(uint64_t value) {
    const uint64_t hash = (value + 1) * 0x9E3779B97F4A7C15;
    if (hash <= threshold_) [[unlikely]] {
      Keep(hash);
    }
  }
  uint64_t count() const {
    return sample_.size() * (threshold_ == UINT64_MAX ? 1 : UINT64_MAX / threshold_);
  }
  // The count is within a tenth.
  uint64_t least() const { return count() / 10 * 9; }

 private:
  void Keep(uint64_t hash);

  uint64_t threshold_ = UINT64_MAX;
  std::unordered_set<uint64_t> sample_;
};

class EdgeCollector final : public EdgeSink {
 public:
  // `admit_vertices` throws if the budget cannot serve so many.
  EdgeCollector(const IndexOptions& options, const Workspace& work, const DiskCheck& disk,
                std::function<void(uint64_t)> admit_vertices);

  Status AddEdge(const Key& source, const Key& target, Length weight) override;
  Status AddVertex(const Key& key) override;
  Status AddEdges(std::span<const IntegerEdge> edges) override;
  void SetShareRead(double share) override;
  Status ExpectVertices(uint64_t count) override;

  // The first failure, in case the producer ignored it.
  const Status& status() const { return status_; }
  uint64_t edges_read() const { return edges_; }
  uint64_t loops_read() const { return loops_; }
  // Until the graph is built, for what has been read and for what can be foreseen.
  DiskNeed ExpectedNeed() const;

  // Settles the vertex numbers in `info`, and adds the dictionary, if one is needed, to `files`.
  void NumberVertices(const Store& store, GraphInfo& info, std::vector<SstFile>& files);
  std::unique_ptr<ScratchGraph> BuildGraph(uint64_t slots);

 private:
  template <class Work>
  Status Accept(size_t rows, Work work);
  void Add(const Key& source, const Key& target, Distance weight);
  void AddDirect(uint64_t source, uint64_t target, Distance weight);
  void StartNumbering();
  double ExpectedGrowth() const;

  IndexOptions options_;
  Workspace work_;
  const DiskCheck& disk_;
  std::function<void(uint64_t)> admit_vertices_;
  Status status_;
  std::optional<ArcSorter> arcs_;
  std::optional<KeyNumbering> numbering_;
  DistinctEstimate distinct_;
  DistinctEstimate distinct_edges_;
  uint64_t direct_keys_ = 0;
  uint64_t edges_ = 0;
  uint64_t loops_ = 0;
  uint64_t unreported_ = 0;
  uint64_t edges_before_input_ = 0;  // Before the current one.
  double share_read_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_EDGES_EDGE_COLLECTOR_H_
