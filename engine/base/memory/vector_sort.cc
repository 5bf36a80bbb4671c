#include "engine/base/memory/vector_sort.h"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <algorithm>

namespace rockhop {
namespace {

// Highway's sort has no portable form for every width, and aborts when it would need one.
bool HasVectors() {
  static const bool has = (hwy::SupportedTargets() & ~(HWY_SCALAR | HWY_EMU128)) != 0;
  return has;
}

// Fewer values are sorted before Highway has set up its buffer.
constexpr size_t kLeastForVectors = 24;

template <class Lane, class T>
void SortAs(std::span<T> values) {
  static_assert(sizeof(Lane) == sizeof(T));
  if (values.size() >= kLeastForVectors && HasVectors()) {
    hwy::Sorter()(reinterpret_cast<Lane*>(values.data()), values.size(), hwy::SortAscending());
  } else {
    std::sort(values.begin(), values.end());
  }
}

}  // namespace

void VectorSort(std::span<uint32_t> values) { SortAs<uint32_t>(values); }
void VectorSort(std::span<uint64_t> values) { SortAs<uint64_t>(values); }
void VectorSort(std::span<WideRecord> values) { SortAs<hwy::uint128_t>(values); }

}  // namespace rockhop
