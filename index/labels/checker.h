// Holds stored label entries to the definition in highway.h, one lane at a time and without the
// vector code that wrote them.

#ifndef ROCKHOP_INDEX_LABELS_CHECKER_H_
#define ROCKHOP_INDEX_LABELS_CHECKER_H_

#include <optional>
#include <span>

#include "index/labels/highway.h"

namespace rockhop {

struct LabelFault {
  enum Kind { kWrong, kMissing, kRedundant };

  Kind kind;
  int lane;
};

// Both spans have an element for each landmark. `distances` and `highway` are the true ones, and
// `entries` is kInfinite where the vertex has no entry.
std::optional<LabelFault> CheckLabel(const Highway& highway, std::span<const Distance> distances,
                                     std::span<const Distance> entries);

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_CHECKER_H_
