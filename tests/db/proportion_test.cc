// A change costs what it touches, counted in reads.

#include <atomic>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

Model WithTree(Model graph, int first, int vertices) {
  for (int v = 1; v < vertices; ++v)
    Check(graph.AddEdge(first + v, first + v / 2, Length::Units(1)));
  return graph;
}

// The two vertices of highest degree are 0 and 1, three hops apart in a component of their own.
int ReadsToChangeTheHighway(int other_vertices) {
  Model graph =
      WithTree(GraphOf("0-2 2-3 3-1 0-4 0-5 0-6 0-7 1-8 1-9 1-10 1-11 11-4"), 64, other_vertices);
  Harness index(std::move(graph), {.count = 2, .selection = Selection::kDegree});
  std::atomic<int> reads = 0;
  index.system.Observe(
      [&](Call call, const std::string& /*path*/) { reads += call == Call::kRead ? 1 : 0; });
  index.Insert(0, 1);
  Check(index->Checkpoint());
  index.system.Observe(nullptr);
  EXPECT_EQ(index->Verify().message(), "");
  return reads;
}

TEST(Proportion, AChangeOfTheHighwayReadsNoMoreOfALargerGraph) {
  EXPECT_LE(ReadsToChangeTheHighway(40000), ReadsToChangeTheHighway(4000) + 10);
}

// The shortcut ties the path from 0 to the chain behind 6, which so loses its entries for 0.
TEST(Proportion, EntriesChangeFarFromAnyChangedRow) {
  Model graph =
      WithTree(GraphOf("0-2 2-3 3-1 0-4 4-5 5-6 1-6 0-7 0-8 0-9 1-10 1-11 1-12"), 2000, 9000);
  for (int v = 100; v < 700; ++v) Check(graph.AddEdge(v, v == 100 ? 6 : v - 1, Length::Units(1)));
  Harness index(std::move(graph), {.count = 2, .selection = Selection::kDegree});
  for (const bool insert : {true, false}) {
    index.Write({{insert ? Change::kInsertEdge : Change::kRemoveEdge, 2, 1, Length::Units(1)}});
    index.Reopen();
    ExpectMinimalLabels(*index.db, index.model);
  }
}

TEST(Proportion, ALargeRemovalPastMemoryReadsPagesInOrder) {
  constexpr int kVertices = 20000;
  Random random(1);
  Model graph = GraphOf("0-1");
  for (int v = 2; v < kVertices; ++v) {
    for (int i = 0; i < 4; ++i)
      Check(graph.AddEdge(v, 1 + random() % (kVertices - 1), Length::Units(1)));
  }
  for (int leaf = 0; leaf < 50; ++leaf) Check(graph.AddEdge(0, kVertices + leaf, Length::Units(1)));
  Check(graph.AddEdge(kVertices, 2, Length::Units(1)));
  Harness index(std::move(graph), {.count = 32, .selection = Selection::kDegree});
  Budget& budget = index.environment.budget;
  budget.least_ring = 64 * kKiB;
  budget.pages = 512 * kKiB;
  index.options.max_replay = std::chrono::hours(1);
  index.Reopen();

  index.Write({{Change::kRemoveEdge, 0, 1}, {Change::kRemoveEdge, kVertices, 2}});
  const Counters counters = index->GetCounters();
  EXPECT_GT(counters.vertices_affected, kVertices / 2U);
  EXPECT_LT(counters.pages_read + counters.pages_spilled, counters.vertices_affected);
  ExpectAnswers(*index.db, index.model, 2, 50, random);
}

}  // namespace
}  // namespace rockhop::test
