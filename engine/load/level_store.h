// Turns the distances of one direction, which labelling finds level by level, into rows in the
// order of vertices. Dense levels are kept as arrays of masks and the rest is sorted, both
// spilling to disk when they must.

#ifndef ROCKHOP_ENGINE_LOAD_LEVEL_STORE_H_
#define ROCKHOP_ENGINE_LOAD_LEVEL_STORE_H_

#include <optional>
#include <vector>

#include "engine/load/scratch_graph.h"
#include "engine/load/sorter.h"
#include "index/labelling.h"
#include "index/landmark_set.h"

namespace rockhop {

class LevelStore final : public LevelSink {
 public:
  LevelStore(const GraphShape& shape, const LandmarkSet& landmarks, size_t bytes,
             const Workspace& work);

  void Add(Vertex v, int first_lane, uint32_t mask, Distance distance) override;
  void BeginDense(int first_lane, Distance distance) override;
  void WriteDense(uint64_t first, std::span<const uint32_t> masks) override;
  void ReadDense(uint64_t first, std::span<uint32_t> masks) override;
  void Finished(int lanes) override { reporter_.Advance(lanes); }

  // After labelling:

  Distance largest() const { return largest_; }
  std::vector<Distance> HighwayDistances() const;
  // Fills `count` cleared rows from vertex `first` in two steps. FillSparse must be called for
  // ascending ranges; threads may call FillDense at once.
  void FillSparse(const RowFormat& format, uint64_t first, size_t count, char* rows);
  void FillDense(const RowFormat& format, uint64_t first, size_t count, char* rows) const;

 private:
  struct DenseLevel {
    uint64_t offset;
    int first_lane;
    Distance distance;
  };

  GraphShape shape_;
  const LandmarkSet& landmarks_;
  Reporter& reporter_;
  Spool masks_;
  std::vector<DenseLevel> levels_;
  Sorter<WideRecord> sparse_;
  std::optional<SortedCursor<WideRecord>> cursor_;
  std::vector<Distance> highway_;  // As far as the sparse records tell.
  Distance largest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LEVEL_STORE_H_
