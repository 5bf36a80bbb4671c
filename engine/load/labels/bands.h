// Where labelling keeps its distances until rows are made of them.
//
// Labelling finds a few landmarks' distances to all vertices at a time, and pages want all
// landmarks' distances to a few vertices. A band has some lanes for every vertex, in their order.
// So each is written once and read once, both from start to end.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_BANDS_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_BANDS_H_

#include <span>
#include <vector>

#include "engine/base/io/spool.h"
#include "engine/base/mutex.h"
#include "engine/load/workspace.h"
#include "index/labels/row.h"

namespace rockhop {

// Rows in memory, with lanes as a RowFormat of that width has them, but of any number.
struct RowArray {
  RowArray FromLane(size_t lane) const { return {data + lane * width, stride, width}; }
  RowArray FromRow(size_t row) const { return {data + row * stride, stride, width}; }

  char* data;
  size_t stride;
  int width;
};

struct LaneRange {
  int first;
  int count;
};

// The memory to set aside for bands with so many distances: what they are likely to need, or none
// if that is over a quarter of the workspace's.
size_t BandAllowance(bool weighted, uint64_t distances, const Workspace& work);

// The distances of one direction.
class Bands {
 public:
  virtual ~Bands() = default;

  // The greatest that is finite.
  virtual Distance largest() const = 0;
  // Sets every landmark's lane in the rows of `count` vertices. Threads may read at once.
  virtual void Read(uint64_t first, size_t count, RowArray rows) const = 0;
};

class PlainBands final : public Bands {
 public:
  PlainBands(uint64_t slots, const ScratchSpace& space, size_t allowance)
      : slots_(slots), spool_(space, allowance) {}

  // Threads may add and write at once. A band must be written whole before any is read.
  size_t Add(LaneRange lanes, Distance largest);
  void Write(size_t band, uint64_t first, size_t count, RowArray rows);

  Distance largest() const override ROCKHOP_LOCKS_UNCHECKED { return largest_; }
  void Read(uint64_t first, size_t count, RowArray rows) const override {
    ReadLanes({0, kMaxLandmarks}, first, count, rows);
  }
  // The first of `lanes` goes to the start of each row.
  void ReadLanes(LaneRange lanes, uint64_t first, size_t count,
                 RowArray rows) const ROCKHOP_LOCKS_UNCHECKED;

 private:
  struct Band {
    size_t stride() const { return static_cast<size_t>(lanes.count) * width; }

    LaneRange lanes;
    int width;
    uint64_t offset;
  };

  uint64_t slots_;
  Mutex mutex_;  // Reading comes after all writing, and needs no lock.
  Spool spool_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<Band> bands_ ROCKHOP_GUARDED_BY(mutex_);
  Distance largest_ ROCKHOP_GUARDED_BY(mutex_) = 0;
};

// For a crawl, in which five rows in six repeat one nearby. A block has each of its rows once.
class SharedBands final : public Bands {
 public:
  static constexpr size_t kBlockVertices = 512;

  SharedBands(uint64_t slots, const ScratchSpace& space, size_t allowance)
      : slots_(slots), spool_(space, allowance) {}

  void Add(LaneRange lanes, int width);
  // Writes a block of the last band, whose vertex i has the row picks[i]. `largest` is of the
  // block. Threads may write at once.
  void Write(uint64_t block, std::span<const uint16_t, kBlockVertices> picks,
             std::span<const char> rows, Distance largest);

  Distance largest() const override ROCKHOP_LOCKS_UNCHECKED { return largest_; }
  void Read(uint64_t first, size_t count, RowArray rows) const override ROCKHOP_LOCKS_UNCHECKED;

 private:
  struct Band {
    LaneRange lanes;
    int width;
    uint64_t extents;  // The offset of an Extent for each block.
  };

  struct Extent {
    uint64_t offset;
    uint64_t size;
  };

  uint64_t slots_;
  Mutex mutex_;  // Reading comes after all writing, and needs no lock.
  Spool spool_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<Band> bands_ ROCKHOP_GUARDED_BY(mutex_);
  Distance largest_ ROCKHOP_GUARDED_BY(mutex_) = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_BANDS_H_
