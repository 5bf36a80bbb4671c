// The vector loops over rows, for one lane width and the best instruction set of this processor.
// Use them through RowFormat, which states what each does.

#ifndef ROCKHOP_INDEX_LABELS_ROW_KERNELS_H_
#define ROCKHOP_INDEX_LABELS_ROW_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "index/types.h"

namespace rockhop {

// One of several rows, plus a step.
struct RowOffer {
  size_t base;
  Distance step;
};

struct RowKernels {
  Distance (*min_sum)(const char* a, const char* b, size_t lanes);
  Distance (*max_excess)(const char* a, const char* b, size_t lanes);
  Distance (*max_gap)(const char* least, const char* row, const char* most, size_t lanes);
  bool (*excess_reaches)(const char* a, const char* b, Distance gap, size_t lanes);
  bool (*gap_reaches)(const char* least, const char* row, const char* most, Distance gap,
                      size_t lanes);
  Distance (*max_finite)(const char* row, size_t lanes);
  bool (*holds)(const char* row, Distance value, size_t lanes);
  bool (*shortens)(const char* row, const char* base, Distance step, size_t lanes);
  Distance (*lower)(char* row, const char* base, Distance step, size_t lanes);
  void (*take_least)(char* row, const char* base, Distance step, size_t lanes);
  void (*take_most)(char* row, const char* base, Distance step, size_t lanes);
  bool (*keep_ties)(char* row, const char* base, Distance step, size_t lanes);
  bool (*drop_ties)(char* row, const char* base, Distance step, size_t lanes);
  void (*least_offer)(char* row, const char* bases, size_t stride, const RowOffer* offers,
                      size_t count, size_t lanes);
  void (*erase)(char* row, const char* which, size_t lanes);
  void (*drop_covered)(char* entries, const char* row, const char* covers, size_t landmarks,
                       size_t lanes);
  void (*assign)(char* rows, const uint32_t* masks, size_t count, Distance value, size_t lanes);
};

// `width` is 1, 2, 4 or 8.
const RowKernels& KernelsFor(int width);

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_ROW_KERNELS_H_
