// The filters that keep a sweep from queueing a vertex again.

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "index/containers/recent_depths.h"
#include "index/containers/shallow_depths.h"

namespace rockhop {
namespace {

// Offers single arcs in sweeps of many sizes, on a graph that grows. A filter must pass each depth
// that is lower than all before it. It must stop the others, if they are less than `remembered`.
void ExpectOnlyLowerDepthsPass(auto& filter, Distance remembered) {
  std::mt19937_64 random(1);
  Vertex slots = 1000;
  for (const int offers : {5, 5, 9000, 20, 31, 33, 35, 9000, 5, 9000}) {
    filter.Clear(slots);
    std::map<Vertex, Distance> least;
    for (int i = 0; i < offers; ++i) {
      const Vertex v = slots - 1 - random() % (offers < 100 ? 50 : slots);
      const Distance base = random() % 200;
      const Distance weight = random() % 50 == 0 ? kClosed : random() % 100;
      const Distance depth = Extend(base, weight);
      Distance& known = least.try_emplace(v, kInfinite).first->second;
      const std::span<const WeightedArc> passed = filter.Lower(base, {{&v, 1}, &weight});
      if (depth < known) {
        ASSERT_EQ(passed.size(), 1U);
        ASSERT_EQ(passed[0].head, v);
        ASSERT_EQ(passed[0].weight, depth);
        known = depth;
      } else if (known < remembered) {
        ASSERT_TRUE(passed.empty());
      }
    }
    slots += 20;
  }
}

TEST(ShallowDepths, PassOnlyLowerDepthsAndDeepOnes) {
  ShallowDepths filter;
  ExpectOnlyLowerDepthsPass(filter, ShallowDepths::kDeep);
}

TEST(RecentDepths, PassOnlyLowerDepthsIfEveryVertexHasAPlace) {
  RecentDepths filter(kMiB);
  ExpectOnlyLowerDepthsPass(filter, kInfinite);
}

TEST(RecentDepths, PassEveryLowerDepthIfVerticesShareTheirPlaces) {
  RecentDepths filter(kKiB);
  ExpectOnlyLowerDepthsPass(filter, 0);
}

}  // namespace
}  // namespace rockhop
