#ifndef ROCKHOP_INDEX_CONTAINERS_SORTED_RUNS_H_
#define ROCKHOP_INDEX_CONTAINERS_SORTED_RUNS_H_

#include <algorithm>
#include <span>
#include <vector>

#include "engine/base/check.h"
#include "engine/base/io/spool.h"
#include "engine/base/memory/memory.h"

namespace rockhop {

// What a work list has no room for: sorted runs on disk, which come back from their low ends. It
// keeps no buffer for a run, so any number of them fits.
template <class Item>
class SortedRuns {
 public:
  explicit SortedRuns(const ScratchSpace& space) : spool_(space, 0) {}

  bool empty() const { return runs_.empty(); }
  size_t size() const { return runs_.size(); }
  const Item& least() const { return runs_[0].least; }

  void Add(std::span<const Item> sorted) {
    ROCKHOP_ASSERT(!sorted.empty());
    ROCKHOP_COSTLY_ASSERT(std::ranges::is_sorted(sorted));
    Keep({sorted[0], spool_.Append(sorted), sorted.size()});
  }

  // Moves up to `most` items from the run that holds least() to the end of `out`.
  void Take(size_t most, Buffer<Item>& out) {
    std::pop_heap(runs_.begin(), runs_.end(), Later);
    const Run run = runs_.back();
    runs_.pop_back();
    const size_t count = std::min(run.count, most + 1);  // One more is the run's new least.
    out.resize(out.size() + count);
    spool_.Read(run.offset, &out[out.size() - count], count * sizeof(Item));
    if (count > most) {
      Keep({out.back(), run.offset + most * sizeof(Item), run.count - most});
      out.pop_back();
    }
    if (runs_.empty()) spool_.Clear();
  }

 private:
  struct Run {
    Item least;
    uint64_t offset;
    size_t count;
  };

  static bool Later(const Run& a, const Run& b) { return a.least > b.least; }
  void Keep(const Run& run) {
    runs_.push_back(run);
    std::push_heap(runs_.begin(), runs_.end(), Later);
  }

  Spool spool_;
  std::vector<Run> runs_;  // A heap.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_SORTED_RUNS_H_
