// Sorting integers with the processor's vector instructions, where it has them.

#ifndef ROCKHOP_ENGINE_BASE_MEMORY_VECTOR_SORT_H_
#define ROCKHOP_ENGINE_BASE_MEMORY_VECTOR_SORT_H_

#include <cstdint>
#include <span>

namespace rockhop {

// Sorts by `high`, then by `low`.
struct alignas(16) WideRecord {
  uint64_t low;
  uint64_t high;

  friend bool operator<(const WideRecord& a, const WideRecord& b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
  }
};

void VectorSort(std::span<uint32_t> values);
void VectorSort(std::span<uint64_t> values);
void VectorSort(std::span<WideRecord> values);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_MEMORY_VECTOR_SORT_H_
