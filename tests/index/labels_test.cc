// Bounds, searches and repairs on a graph in memory, against Dijkstra.

#include <gtest/gtest.h>

#include <random>

#include "index/labels/insertion.h"
#include "index/labels/removal.h"
#include "index/search/query.h"
#include "tests/support/folder.h"
#include "tests/support/memory_graph.h"

namespace rockhop::test {
namespace {

class SmallGraph : public testing::TestWithParam<std::tuple<bool, bool>> {
 protected:
  static constexpr Vertex kSize = 40;

  SmallGraph() : graph_(kSize, std::get<0>(GetParam()), std::get<1>(GetParam())) {
    for (int i = 0; i < 60; ++i) {
      const auto [tail, head] = AnyPair();
      graph_.SetEdge(tail, head, AnyWeight());
    }
    graph_.Label({3, 17, 29});
  }

  std::pair<Vertex, Vertex> AnyPair() {
    const auto tail = static_cast<Vertex>(random_() % kSize);
    return {tail, static_cast<Vertex>((tail + 1 + random_() % 4) % kSize)};
  }
  Distance AnyWeight() { return graph_.weighted() ? random_() % 4 * 5 : 1; }

  void ExpectExactRows() {
    for (const Direction direction : Directions(graph_.directed())) {
      for (int lane = 0; lane < graph_.landmarks().size(); ++lane) {
        const std::vector<Distance> truth =
            graph_.DistancesFrom(direction, graph_.landmarks()[lane]);
        for (Vertex v = 0; v < kSize; ++v)
          ASSERT_EQ(graph_.format().Get(graph_.Row(direction, v), lane), truth[v]);
      }
    }
  }

  std::mt19937_64 random_{7};
  MemoryGraph graph_;
};

INSTANTIATE_TEST_SUITE_P(, SmallGraph, testing::Combine(testing::Bool(), testing::Bool()));

TEST_P(SmallGraph, BoundsEncloseTheDistanceAndTheSearchFindsIt) {
  MemoryTracker tracker(kMiB);
  Query query(graph_, tracker, kKiB);
  for (Vertex source = 0; source < kSize; ++source) {
    const std::vector<Distance> truth = graph_.DistancesFrom(kForward, source);
    for (Vertex target = 0; target < kSize; ++target) {
      const auto [lower, upper] = query.Bounds(source, target);
      EXPECT_LE(lower, truth[target]);
      EXPECT_GE(upper, truth[target]);
      EXPECT_TRUE(!graph_.landmarks().Contains(source) || upper == truth[target]);
      EXPECT_EQ(query.Between(source, target, kInfinite), truth[target]);
    }
  }
  EXPECT_GT(query.expanded(), 0);
}

TEST_P(SmallGraph, RepairsKeepEveryRowExact) {
  const TempFolder folder;
  const ScratchSpace space{Files(), folder / "."};
  Sweeper sweeper(graph_, space, kKiB);
  RemovalRepair removals(graph_, sweeper, space, kKiB);
  for (int step = 0; step < 300; ++step) {
    const auto [tail, head] = AnyPair();
    const Distance before = graph_.SetEdge(tail, head, kInfinite);
    if (before != kInfinite) {
      removals.Invalidate(tail, head, before);
      removals.Refill();
    } else {
      const Distance weight = AnyWeight();
      graph_.SetEdge(tail, head, weight);
      RepairInsertion(graph_, sweeper, tail, head, weight);
    }
    ASSERT_NO_FATAL_FAILURE(ExpectExactRows()) << "step " << step;
  }
  EXPECT_GT(sweeper.affected(), 0);
}

}  // namespace
}  // namespace rockhop::test
