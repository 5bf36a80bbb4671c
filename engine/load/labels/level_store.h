// Turns the distances of up to 32 landmarks, which labelling finds level by level, into a band.
// Dense levels are kept as arrays of masks and the rest is sorted, both spilling when they must.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_LEVEL_STORE_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_LEVEL_STORE_H_

#include <vector>

#include "engine/base/io/sorter.h"
#include "engine/load/labels/bands.h"
#include "engine/load/workspace.h"
#include "index/labels/labelling.h"

namespace rockhop {

class LevelStore final : public LevelSink {
 public:
  // Takes all of the workspace's memory.
  LevelStore(uint64_t slots, const Workspace& work);

  void Add(Vertex v, uint32_t mask, Distance distance) override;
  void BeginDense(Distance distance) override;
  void WriteDense(uint64_t first, std::span<const uint32_t> masks) override;
  void ReadDense(uint64_t first, std::span<uint32_t> masks) override;

  // Once, after labelling. Bit b of the masks becomes lane lanes.first + b.
  void WriteBand(LaneRange lanes, PlainBands& bands);

 private:
  struct DenseLevel {
    uint64_t offset;
    Distance distance;
  };

  void FillDense(const RowFormat& format, uint64_t first, size_t count, char* rows) const;

  uint64_t slots_;
  Workspace work_;
  Spool masks_;
  std::vector<DenseLevel> levels_;
  Sorter<WideRecord> sparse_;  // A distance, below a vertex above its mask.
  Distance largest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_LEVEL_STORE_H_
