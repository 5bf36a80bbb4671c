#include "index/containers/marks.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace rockhop {
namespace {

TEST(Marks, AreASetAsBitsAsAMapAndOnTheWayBetween) {
  constexpr uint64_t kSlots = 1 << 20;
  std::mt19937_64 random(1);
  for (const size_t dense_bytes : {size_t{0}, kMiB}) {
    MemoryTracker tracker(kMiB);  // Less than a map of the largest search would take.
    Marks marks(&tracker, dense_bytes);
    for (const int count : {10, 90000, 10, 300}) {
      marks.Prepare(kSlots);
      std::set<Vertex> model;
      Buffer<Vertex> seen;
      for (int i = 0; i < count; ++i) {
        const auto v = static_cast<Vertex>(random() % (2 * count) * (kSlots / 2 / count));
        ASSERT_EQ(marks.HasAny({&v, 1}), model.contains(v));
        marks.Add({&v, 1}, seen);
        model.insert(v);
        ASSERT_EQ(seen.size(), model.size());
      }
      marks.Clear(seen, true);
      EXPECT_FALSE(marks.HasAny(seen));
      if (count == 10) marks.Release();
    }
    EXPECT_LT(marks.extra_bytes(), 16 * kKiB);
  }
}

}  // namespace
}  // namespace rockhop
