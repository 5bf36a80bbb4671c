#ifndef ROCKHOP_TESTS_SUPPORT_TUNED_H_
#define ROCKHOP_TESTS_SUPPORT_TUNED_H_

#include "engine/base/tuning.h"

namespace rockhop::test {

// Restores the tuning at its end. It must outlive every index that is open meanwhile.
class TuningScope {
 public:
  TuningScope() = default;
  TuningScope(const TuningScope&) = delete;
  ~TuningScope() { tuning = before_; }

 private:
  const Tuning before_ = tuning;
};

// Every graph that may have a core gets a hierarchy, however small it is.
class ForcedHierarchy : TuningScope {
 public:
  explicit ForcedHierarchy(uint32_t most_degree = 4) {
    tuning.contraction.forced = true;
    tuning.contraction.least_core = 0;
    tuning.contraction.degree_with_hubs = tuning.contraction.degree_without_hubs = most_degree;
  }
};

// Small graphs are rebuilt as large ones are, and no later than their own size calls for.
class EagerUpkeep : TuningScope {
 public:
  explicit EagerUpkeep(uint64_t steps_per_change = 4) {
    tuning.upkeep.small_graph = 0;
    tuning.upkeep.fixed_rebuild_steps = 1;
    tuning.upkeep.steps_per_change = steps_per_change;
  }
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_TUNED_H_
