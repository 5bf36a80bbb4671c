// The least depths at which a sweep has queued its vertices, as far as a fixed memory holds them.

#ifndef ROCKHOP_INDEX_CONTAINERS_RECENT_DEPTHS_H_
#define ROCKHOP_INDEX_CONTAINERS_RECENT_DEPTHS_H_

#include <algorithm>
#include <bit>
#include <vector>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// Each vertex has one place, from which another may push it. It is then only queued again.
class RecentDepths {
 public:
  explicit RecentDepths(size_t bytes)
      : most_entries_(std::bit_floor(std::max<size_t>(bytes / sizeof(Entry), 1))) {}

  // Forgets all depths, for a graph of so many vertices.
  void Clear(uint64_t slots) {
    const size_t wanted = std::min<uint64_t>({std::bit_ceil(slots), most_entries_, kMostEntries});
    sweep_ += kNextSweep;
    if (entries_.size() >= wanted && sweep_ != 0) return;
    Free(entries_);
    entries_.assign(wanted, Entry{});
    sweep_ = kNextSweep;
  }

  // The heads of `arcs`, each with `base` plus its arc, but for those that are known at that depth
  // or a lesser one. The result lasts until the next call.
  std::span<const WeightedArc> Lower(Distance base, Arcs arcs) {
    Entry* const entries = entries_.data();
    const size_t mask = entries_.size() - 1;
    const uint64_t sweep = sweep_;
    size_t count = 0;
    for (size_t i = 0; i < arcs.size(); ++i) {
      const Vertex v = arcs.heads[i];
      const Distance depth = Extend(base, arcs.weights[i]);
      Entry& entry = entries[v & mask];
      const Distance known = entry.owner == (sweep | v) ? entry.depth : kInfinite;
      entry = {sweep | v, std::min(known, depth)};
      lowered_[count] = {v, depth};
      count += depth < known ? 1 : 0;
    }
    return {lowered_.data(), count};
  }

 private:
  // More would miss the processor's cache more often than they save a row.
  static constexpr size_t kMostEntries = 65536;
  static constexpr uint64_t kNextSweep = uint64_t{1} << 32;

  struct Entry {
    uint64_t owner = 0;  // The sweep above the vertex.
    Distance depth = 0;
  };

  size_t most_entries_;
  Buffer<Entry> entries_;
  uint64_t sweep_ = 0;
  std::vector<WeightedArc> lowered_ = std::vector<WeightedArc>(Arcs::kMaxSize);
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_RECENT_DEPTHS_H_
