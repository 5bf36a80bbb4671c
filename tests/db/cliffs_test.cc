// Work whose cost must follow the job. It is counted, and not timed.

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

constexpr int kSmall = 1500;
constexpr int kLarge = 4 * kSmall;

// The pages that `work` looks up.
uint64_t LookUpsOf(Harness& index, const std::function<void()>& work) {
  const auto look_ups = [&] {
    const Counters counters = index->GetCounters();
    return counters.cache_hits + counters.pages_read;
  };
  const uint64_t before = look_ups();
  work();
  const uint64_t taken = look_ups() - before;
  index.ExpectSound();
  return taken;
}

void ExpectLinear(const std::function<uint64_t(int)>& cost) {
  EXPECT_LT(cost(kLarge), 6 * cost(kSmall));
}

void Join(Model& graph, int u, int v, uint64_t weight = 1) {
  Check(graph.AddEdge(u, v, Length::Units(weight)));
}

TEST(Cliffs, AHubGoesInTimeWithItsEdges) {
  ExpectLinear([](int n) {
    Model graph;
    for (int v = 2; v < 2 * n + 2; ++v) {
      Join(graph, 0, v);
      if (v >= n + 2) Join(graph, 1, v);
    }
    Harness index(graph);
    return LookUpsOf(index, [&] { index.Write({{Change::kRemoveVertex, 0}}); });
  });
}

TEST(Cliffs, AHubLosesEdgesToTheCoreInTimeWithTheirNumber) {
  ExpectLinear([](int n) {
    Model graph;
    for (int v = 0; v < n; ++v) {
      Join(graph, v, (v + 1) % n);
      Join(graph, v, n + v);
      Join(graph, v, 2 * n);
    }
    Harness index(graph, {.count = 1, .selection = Selection::kDegree, .core = CoreUse::kOn});
    index.options.landmark_upkeep = false;
    index.Reopen();
    for (int v = 0; v < n; v += 2) index.Insert(v, 2 * n + 1);
    std::vector<Change> removals;
    for (int v = 0; v < n; v += 2) removals.push_back({Change::kRemoveEdge, v, 2 * n + 1});
    return LookUpsOf(index, [&] { index.Write(removals); });
  });
}

// A ring of zero weights, with a triangle of them at vertex 0 and a leaf at vertex 1.
Model ZeroRing(Kind kind, int n) {
  Model graph(kind);
  for (int v = 0; v < n; ++v) Join(graph, v, (v + 1) % n, 0);
  for (const auto& [u, v] : {std::pair(0, n), {n, n + 1}, {0, n + 1}, {1, n + 2}})
    Join(graph, u, v, 0);
  Join(graph, n + 1, n / 2, 0);
  for (int leaf = n + 4; leaf < n + 10; ++leaf) Join(graph, n + 3, leaf);
  Join(graph, n + 3, 5);
  return graph;
}

TEST(Cliffs, ARemovalOfWeightZeroThatChangesLittleAffectsLittle) {
  for (const bool directed : {false, true}) {
    Harness index(ZeroRing({directed, true}, kSmall),
                  {.count = 1, .selection = Selection::kDegree, .core = CoreUse::kOff});
    index.Remove(0, kSmall + 1);
    index.Remove(1, kSmall + 2);
    EXPECT_LT(index->GetCounters().vertices_affected, 10U);
    index.ExpectSound();
  }
}

TEST(Cliffs, APathAlongZeroWeightsTakesNoSearchForEachStep) {
  Model chain({false, true});
  for (int v = 0; v < kLarge; ++v) Join(chain, v, v + 1, 0);
  Harness index(chain);
  int polls = 0;
  const QueryOptions counting{.cancelled = [&] { return ++polls < 0; }};
  const auto paths = Check(index->ShortestPaths(0, kLarge, counting));
  EXPECT_EQ(Check(paths->Next()).at(0).size(), kLarge + 1U);
  EXPECT_LT(polls, kLarge / 2);
}

}  // namespace

}  // namespace rockhop::test
