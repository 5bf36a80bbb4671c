// When a rebuild pays. Changes wear an index: the graph outgrows its landmarks, the core swells,
// and removed vertices keep their numbers. So a share of each later query's and commit's work is
// wasted. A rebuild is due once that waste has come to its cost, as in the ski-rental problem.
// Rebuilding therefore never takes more work than the calls have, however small the core is.
//
// Work is counted in steps (Tuning::Upkeep), and not timed.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_WEAR_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_WEAR_H_

#include <atomic>

#include "engine/graph/meta.h"

namespace rockhop {

// Any thread may call it.
class Wear {
 public:
  // Call it when the graph has changed.
  void Assess(const GraphInfo& info, size_t landmarks);
  // Counts work that was done on the graph as it was last assessed.
  void AddWork(uint64_t steps);
  void SetWaste(uint64_t steps) { waste_ = static_cast<double>(steps); }

  uint64_t waste() const { return static_cast<uint64_t>(waste_); }
  uint64_t rebuild_cost() const { return cost_; }
  // 1 or more once a rebuild is due.
  double due() const { return waste_ / static_cast<double>(cost_); }
  // The same, as of a checkpoint.
  static double DueAt(const Meta& meta);

 private:
  std::atomic<double> wasted_share_ = 0;
  std::atomic<double> waste_ = 0;
  std::atomic<uint64_t> cost_ = 1;
};

// Whether the graph or its core has doubled since the landmarks were chosen, or half of them are
// lost.
bool LandmarksAreStale(const GraphInfo& info, size_t landmarks);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_WEAR_H_
