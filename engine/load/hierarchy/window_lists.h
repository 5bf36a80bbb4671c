// The lists of a run of vertices, in a fixed amount of memory, for contraction to change.

#ifndef ROCKHOP_ENGINE_LOAD_HIERARCHY_WINDOW_LISTS_H_
#define ROCKHOP_ENGINE_LOAD_HIERARCHY_WINDOW_LISTS_H_

#include <span>
#include <vector>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// Each list has a block whose size is a power of two.
class WindowLists {
 public:
  struct List {
    uint32_t block = 0;  // In units of kLeastArcs.
    uint32_t size = 0;
  };

  explicit WindowLists(size_t bytes) : memory_(std::min(bytes, kMostBytes)) {}

  size_t capacity() const { return memory_.size() / sizeof(WeightedArc); }
  // Arcs that have been given out, freed or not.
  size_t used() const { return used_; }
  static size_t RoomFor(size_t arcs) { return kLeastArcs << ClassOf(arcs); }

  std::span<const WeightedArc> ArcsOf(List list) const { return {At(list.block), list.size}; }

  // Requires: there is room.
  void Assign(List& list, std::span<const WeightedArc> arcs) {
    if (list.size == 0 || arcs.empty() || ClassOf(arcs.size()) != ClassOf(list.size)) {
      if (list.size > 0) free_[ClassOf(list.size)].push_back(list.block);
      if (!arcs.empty()) list.block = Allocate(ClassOf(arcs.size()));
    }
    list.size = static_cast<uint32_t>(arcs.size());
    std::ranges::copy(arcs, At(list.block));
  }

  void Clear() {
    used_ = 0;
    for (Buffer<uint32_t>& blocks : free_) Free(blocks);
  }

 private:
  static constexpr size_t kLeastArcs = 2;
  static constexpr size_t kMostBytes = size_t{UINT32_MAX} * kLeastArcs * sizeof(WeightedArc);

  static size_t ClassOf(size_t arcs) {
    return std::bit_width((std::max<size_t>(arcs, 1) - 1) / kLeastArcs);
  }
  WeightedArc* At(uint32_t block) const { return memory_.as<WeightedArc>() + block * kLeastArcs; }

  uint32_t Allocate(size_t size_class) {
    Buffer<uint32_t>& freed = free_[size_class];
    if (!freed.empty()) {
      const uint32_t block = freed.back();
      freed.pop_back();
      return block;
    }
    const size_t start = used_;
    used_ += kLeastArcs << size_class;
    ROCKHOP_ASSERT(used_ <= capacity());
    return static_cast<uint32_t>(start / kLeastArcs);
  }

  Mapping memory_;
  size_t used_ = 0;
  Buffer<uint32_t> free_[32];
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_HIERARCHY_WINDOW_LISTS_H_
