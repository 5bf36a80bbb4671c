// A row is a vertex's label in the form that the algorithms use: its exact distance to or from
// every landmark, one lane each. Highway converts between rows and the paper's minimal entries.

#ifndef ROCKHOP_INDEX_LABELS_ROW_H_
#define ROCKHOP_INDEX_LABELS_ROW_H_

#include <cstring>
#include <span>

#include "index/labels/row_kernels.h"
#include "index/types.h"

namespace rockhop {

// The layout that all rows of a labelling share, and the operations on them. Lanes come in
// groups of 32, and the spare ones are infinite.
class RowFormat {
 public:
  static constexpr size_t kMaxBytes = kMaxLandmarks * sizeof(Distance);

  RowFormat() : RowFormat(0, 1) {}
  RowFormat(int landmarks, int width);
  // The narrowest format whose limit() is at least `distance`.
  static RowFormat Holding(int landmarks, Distance distance);

  int landmarks() const { return landmarks_; }
  int width() const { return width_; }
  size_t bytes() const { return lanes_ * width_; }
  // The largest finite distance that a lane holds: 63 in one byte, kTooFar in eight.
  Distance limit() const { return limit_; }

  Distance Get(const char* row, size_t lane) const {
    const Distance value = width_ == 1   ? Load<uint8_t>(row, lane)
                           : width_ == 2 ? Load<uint16_t>(row, lane)
                           : width_ == 4 ? Load<uint32_t>(row, lane)
                                         : Load<uint64_t>(row, lane);
    return value > limit_ ? kInfinite : value;
  }
  void Set(char* row, size_t lane, Distance value) const {
    value = std::min(value, 2 * limit_ + 1);
    if (width_ == 1) {
      Store<uint8_t>(row, lane, value);
    } else if (width_ == 2) {
      Store<uint16_t>(row, lane, value);
    } else if (width_ == 4) {
      Store<uint32_t>(row, lane, value);
    } else {
      Store<uint64_t>(row, lane, value);
    }
  }
  // Makes every lane of `count` rows infinite.
  void Clear(char* rows, size_t count) const;
  // Fills `count` rows from rows of a format that is no wider.
  void Convert(char* rows, const RowFormat& from, const char* source, size_t count) const;

  // The least a + b over the lanes.
  Distance MinSum(const char* a, const char* b) const { return kernels_->min_sum(a, b, lanes_); }
  // The greatest a - b. Lanes that are infinite in both count as 0.
  Distance MaxExcess(const char* a, const char* b) const {
    return kernels_->max_excess(a, b, lanes_);
  }
  // The greater of MaxExcess(least, row) and MaxExcess(row, most).
  Distance MaxGap(const char* least, const char* row, const char* most) const {
    return kernels_->max_gap(least, row, most, lanes_);
  }
  // Whether those two are at least `gap`, which must be positive. That is quicker to tell.
  bool ExcessReaches(const char* a, const char* b, Distance gap) const {
    return kernels_->excess_reaches(a, b, gap, lanes_);
  }
  bool GapReaches(const char* least, const char* row, const char* most, Distance gap) const {
    return kernels_->gap_reaches(least, row, most, gap, lanes_);
  }
  Distance MaxFinite(const char* row) const { return kernels_->max_finite(row, lanes_); }
  bool Holds(const char* row, Distance value) const { return kernels_->holds(row, value, lanes_); }

  // These two need a step up to limit(), and Lower needs what it writes to fit in the format.

  // Whether base + step is less than `row` in any lane.
  bool Shortens(const char* row, const char* base, Distance step) const {
    return kernels_->shortens(row, base, step, lanes_);
  }
  // row = min(row, base + step). Returns the least value that it wrote, or kInfinite.
  Distance Lower(char* row, const char* base, Distance step) const {
    return kernels_->lower(row, base, step, lanes_);
  }

  // row = min(row, base + step), for a step up to limit(). The result may pass limit(), which
  // MaxFinite then shows.
  void TakeLeast(char* row, const char* base, Distance step) const {
    kernels_->take_least(row, base, step, lanes_);
  }
  // row = max(row, base - step), for a step up to limit(). An infinite lane stays so.
  void TakeMost(char* row, const char* base, Distance step) const {
    kernels_->take_most(row, base, step, lanes_);
  }
  // Makes `row` the least of bases[offer.base] + offer.step, over the offers.
  void LeastOffer(char* row, const char* bases, std::span<const RowOffer> offers) const {
    LeastOffer(row, bases, bytes(), offers);
  }
  // The same for bases that are `stride` bytes apart. They may overlap.
  void LeastOffer(char* row, const char* bases, size_t stride,
                  std::span<const RowOffer> offers) const {
    kernels_->least_offer(row, bases, stride, offers.data(), offers.size(), lanes_);
  }

  // A tie is a lane where row == base + step. These make the other lanes, or the ties, infinite,
  // and say whether a finite lane is left. kTooFar is never dropped, since it proves no tie.
  bool KeepTies(char* row, const char* base, Distance step) const {
    return kernels_->keep_ties(row, base, std::min(step, limit_ + 1), lanes_);
  }
  bool DropTies(char* row, const char* base, Distance step) const {
    return kernels_->drop_ties(row, base, std::min(step, limit_ + 1), lanes_);
  }
  // Makes `row` infinite wherever `which` is finite.
  void Erase(char* row, const char* which) const { kernels_->erase(row, which, lanes_); }
  // Copies `row`, leaving out each lane r with covers[q][r] + row[q] == row[r] for some q.
  // The distances must be true ones of some graph.
  void DropCovered(char* entries, const char* row, const char* covers) const {
    kernels_->drop_covered(entries, row, covers, landmarks_, lanes_);
  }
  // Writes `value` in row i at lane b, for each bit b of masks[i].
  void Assign(char* rows, std::span<const uint32_t> masks, Distance value) const {
    kernels_->assign(rows, masks.data(), masks.size(), value, lanes_);
  }

 private:
  template <class T>
  static T Load(const char* row, size_t lane) {
    T value;
    std::memcpy(&value, row + lane * sizeof(T), sizeof(T));
    return value;
  }
  template <class T>
  static void Store(char* row, size_t lane, Distance value) {
    const auto narrow = static_cast<T>(value);
    std::memcpy(row + lane * sizeof(T), &narrow, sizeof(T));
  }

  int landmarks_;
  int width_;
  size_t lanes_;
  Distance limit_;
  const RowKernels* kernels_;
};

// A copy of one row, for when the original may move.
class RowCopy {
 public:
  void Assign(const RowFormat& format, const char* row) {
    for (size_t i = 0; i < format.bytes(); i += 32) std::memcpy(bytes_ + i, row + i, 32);
  }
  char* data() { return bytes_; }
  const char* data() const { return bytes_; }

 private:
  alignas(64) char bytes_[RowFormat::kMaxBytes];
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_ROW_H_
