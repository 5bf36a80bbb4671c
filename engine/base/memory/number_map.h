#ifndef ROCKHOP_ENGINE_BASE_MEMORY_NUMBER_MAP_H_
#define ROCKHOP_ENGINE_BASE_MEMORY_NUMBER_MAP_H_

#include <bit>

#include "engine/base/memory/memory.h"

namespace rockhop {

// A hash map from 32-bit numbers to plain values, charged to an account, whose size follows the
// search that fills it. Inserting moves values.
template <class Value>
class NumberMap {
 public:
  explicit NumberMap(MemoryTracker* tracker) : slots_(tracker) {}

  size_t size() const { return size_; }
  size_t bytes() const { return slots_.capacity() * sizeof(Slot); }

  Value* Find(uint32_t number) {
    if (size_ == 0) return nullptr;
    Slot& slot = Probe(number);
    return slot.number == number ? &slot.value : nullptr;
  }

  // The value of `number`, which starts as `initial`.
  Value& Get(uint32_t number, const Value& initial) {
    if (2 * size_ >= slots_.size()) Resize(std::max(kLeastSlots, 2 * slots_.size()));
    Slot& slot = Probe(number);
    if (slot.number != number) {
      slot = {number, initial};
      ++size_;
    }
    return slot.value;
  }

  // Calls visit(number, value), in no order.
  template <class Visit>
  void ForEach(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.number != kNoNumber) visit(slot.number, slot.value);
    }
  }

  // Costs no more than the last use did.
  void Clear() {
    if (size_ == 0) return;
    if (slots_.size() > 32 * size_ + kLeastSlots)
      slots_.resize(std::bit_ceil(8 * size_ + kLeastSlots));
    for (Slot& slot : slots_) slot.number = kNoNumber;
    size_ = 0;
  }

  void Release() {
    Free(slots_);
    size_ = 0;
  }

 private:
  static constexpr uint32_t kNoNumber = UINT32_MAX;
  static constexpr size_t kLeastSlots = 128;

  struct Slot {
    uint32_t number;
    Value value;
  };

  Slot& Probe(uint32_t number) {
    const size_t mask = slots_.size() - 1;
    size_t i = (number * uint64_t{0x9E3779B97F4A7C15} >> 31) & mask;
    while (slots_[i].number != number && slots_[i].number != kNoNumber) i = (i + 1) & mask;
    return slots_[i];
  }

  void Resize(size_t count) {
    Buffer<Slot> old(count, slots_.get_allocator());
    old.swap(slots_);
    for (Slot& slot : slots_) slot.number = kNoNumber;
    for (const Slot& slot : old) {
      if (slot.number != kNoNumber) Probe(slot.number) = slot;
    }
  }

  Buffer<Slot> slots_;
  size_t size_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_MEMORY_NUMBER_MAP_H_
