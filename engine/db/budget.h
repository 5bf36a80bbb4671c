// How the memory budget is divided.

#ifndef ROCKHOP_ENGINE_DB_BUDGET_H_
#define ROCKHOP_ENGINE_DB_BUDGET_H_

#include <algorithm>
#include <functional>
#include <string_view>

#include "engine/base/memory/memory.h"
#include "engine/graph/meta.h"

namespace rockhop {

// One part in `divisor` of a whole, up to `most` bytes.
struct BudgetShare {
  constexpr size_t Of(size_t whole) const { return std::min(whole / divisor, most); }

  size_t divisor;
  size_t most;
};

inline constexpr BudgetShare kQueriesShare{5, 4096 * kMiB};  // The scratch space of all queries.
inline constexpr BudgetShare kBatchShare{8, 2048 * kMiB};    // One commit.
inline constexpr BudgetShare kBlockCacheShare{16, 1024 * kMiB};  // RocksDB's, mostly index blocks.
inline constexpr BudgetShare kRepairShare{16,
                                          256 * kMiB};  // The queues of a repair, and its notes.
// A load has two stores' block caches of this size, and the rest for itself.
inline constexpr BudgetShare kLoadCacheShare{16, 16 * kMiB};

// The pages of an open index get what the other shares leave.
constexpr size_t PagesShareOf(size_t total) {
  return total - kQueriesShare.Of(total) - kBatchShare.Of(total) - kBlockCacheShare.Of(total) -
         kRepairShare.Of(total);
}
static_assert(PagesShareOf(80 * kMiB) == 44 * kMiB,
              "The shares add up, and pages get 55% at least.");

// Shares of the memory budget, in bytes.
struct Budget {
  static constexpr size_t kLeast = 64 * kMiB;
  static constexpr size_t kLeastBatch = kLeast / 8;

  explicit Budget(size_t bytes);

  size_t total;
  size_t block_cache;  // RocksDB's.
  size_t bulk;         // All that a load has besides.

  // An open index has these besides.
  size_t queries;
  size_t batch;
  size_t repair;
  size_t pages;
  size_t reader_pages;  // The shares that a reader gives its pages too, until it replays a commit.
  size_t least_ring = 8 * kMiB;  // Of `pages`, what must be left for the pages themselves.

  // Of `repair`: for each of the two kinds of queue, and for the notes of a commit.
  size_t repair_queue() const { return repair / 3; }
  size_t undo() const { return BudgetShare{4, 16 * kMiB}.Of(repair); }

  bool CanServe(const GraphInfo& graph) const;
  bool CanServeWithCore(GraphInfo graph) const;
  // Throws unless it can load and then serve the graph. Returns whether it has room for a core too.
  bool AdmitLoad(const GraphInfo& graph) const;

  // Unless `fits` holds for this budget, throws Code::kMemoryBudget with one that would do.
  void Require(std::string_view job, const std::function<bool(const Budget&)>& fits) const;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_BUDGET_H_
