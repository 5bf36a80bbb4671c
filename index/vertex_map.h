#ifndef ROCKHOP_INDEX_VERTEX_MAP_H_
#define ROCKHOP_INDEX_VERTEX_MAP_H_

#include <bit>

#include "engine/base/memory.h"
#include "index/types.h"

namespace rockhop {

// A hash map from vertices to plain values, charged to an account, whose size follows the search
// that fills it. Inserting moves values.
template <class Value>
class VertexMap {
 public:
  explicit VertexMap(Account* account) : slots_(account) {}

  size_t size() const { return size_; }
  size_t bytes() const { return slots_.capacity() * sizeof(Slot); }

  Value* Find(Vertex v) {
    if (size_ == 0) return nullptr;
    Slot& slot = Probe(v);
    return slot.vertex == v ? &slot.value : nullptr;
  }

  // The value of `v`, which starts as `initial`.
  Value& Get(Vertex v, const Value& initial) {
    if (2 * size_ >= slots_.size()) Resize(std::max(kLeastSlots, 2 * slots_.size()));
    Slot& slot = Probe(v);
    if (slot.vertex != v) {
      slot = {v, initial};
      ++size_;
    }
    return slot.value;
  }

  // Calls visit(vertex, value), in no order.
  template <class Visit>
  void ForEach(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.vertex != kNoVertex) visit(slot.vertex, slot.value);
    }
  }

  // Costs no more than the last use did.
  void Clear() {
    if (size_ == 0) return;
    if (slots_.size() > 32 * size_ + kLeastSlots)
      slots_.resize(std::bit_ceil(8 * size_ + kLeastSlots));
    for (Slot& slot : slots_) slot.vertex = kNoVertex;
    size_ = 0;
  }

  void Release() {
    Free(slots_);
    size_ = 0;
  }

 private:
  static constexpr size_t kLeastSlots = 128;

  struct Slot {
    Vertex vertex;
    Value value;
  };

  Slot& Probe(Vertex v) {
    const size_t mask = slots_.size() - 1;
    size_t i = (v * uint64_t{0x9E3779B97F4A7C15} >> 31) & mask;
    while (slots_[i].vertex != v && slots_[i].vertex != kNoVertex) i = (i + 1) & mask;
    return slots_[i];
  }

  void Resize(size_t count) {
    Buffer<Slot> old(count, slots_.get_allocator());
    old.swap(slots_);
    for (Slot& slot : slots_) slot.vertex = kNoVertex;
    for (const Slot& slot : old) {
      if (slot.vertex != kNoVertex) Probe(slot.vertex) = slot;
    }
  }

  Buffer<Slot> slots_;
  size_t size_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_VERTEX_MAP_H_
