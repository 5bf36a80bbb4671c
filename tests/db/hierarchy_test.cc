// Random histories with contraction forced on small graphs. Every question is held to Dijkstra
// after every change, and the arcs by Verify to their invariants.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "engine/load/labels/landmark_count.h"
#include "tests/support/harness.h"
#include "tests/support/questions.h"

namespace rockhop::test {
namespace {

Stats StatsOf(Harness& index) { return Check(index->GetStats()); }

class HierarchyProperty : public testing::TestWithParam<Kind> {
 protected:
  Model Graph(Shape shape, int vertices) { return MakeGraph(shape, GetParam(), vertices, random_); }

  // With the core on, dominated vertices lie beneath the hierarchy.
  LandmarkOptions Landmarks() {
    return {.count = 1 + static_cast<int>(random_() % 3),
            .selection = random_() % 2 == 0 ? Selection::kDegree : Selection::kCoverage,
            .core = random_() % 3 == 0 ? CoreUse::kAuto : CoreUse::kOn};
  }

  void ExpectEverything(Harness& index, size_t sources) {
    ExpectAnswers(*index.db, index.model, sources, 200, random_);
    questions_.ExpectAll(*index.db, index.model);
    index.ExpectSound();
  }

  Random random_{BaseSeed()};
  QuestionChecker questions_{random_};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", BaseSeed())};
};

TEST_P(HierarchyProperty, EveryChangeLeavesEveryAnswerExact) {
  uint64_t shortcuts = 0;
  for (const Shape shape : kShapes) {
    SCOPED_TRACE(static_cast<int>(shape));
    const ForcedHierarchy forced(2 + random_() % 6);
    Harness index(Graph(shape, 40), Landmarks());
    shortcuts += StatsOf(index).shortcuts;
    for (int step = 0; step < 20 && !HasFailure(); ++step) {
      ExpectEverything(index, SIZE_MAX);
      index.Write(RandomChanges(index.model, step % 4 == 3 ? 8 : 1, true, random_));
      index.Disturb(random_);
    }
    index.Kill();
    index.Reopen();
    ExpectEverything(index, SIZE_MAX);
  }
  EXPECT_GT(shortcuts, 20U);
  EXPECT_GT(questions_.ties(), 10);
}

TEST_P(HierarchyProperty, ATinyBudgetContractsInWindowsAndEvictsEveryPage) {
  const ForcedHierarchy forced(6);
  for (const Shape shape : {Shape::kCrawl, Shape::kGrid}) {
    Harness index(Graph(shape, 900), Landmarks(), true);
    EXPECT_LT(StatsOf(index).core_vertices, 700U);
    for (int step = 0; step < 5 && !HasFailure(); ++step) {
      index.Write(RandomChanges(index.model, 20, true, random_));
      if (step == 3) Check(index->Rebuild());
      index.Disturb(random_);
      ExpectEverything(index, 2);
    }
  }
}

// Distances outgrow a byte, and the ends lie farther from the core than a row could say.
TEST_P(HierarchyProperty, LongChainsWidenTheRows) {
  const ForcedHierarchy forced;
  Harness index(Graph(Shape::kPath, 400), {.count = 2, .selection = Selection::kDegree});
  for (int step = 0; step < 12 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, 2, true, random_));
    ExpectEverything(index, 6);
  }
}

TEST_P(HierarchyProperty, ALiveReaderFollowsIt) {
  const ForcedHierarchy forced;
  Harness index(Graph(Shape::kCrawl, 300), Landmarks());
  Options options;
  options.read_only = true;
  const auto reader = OpenIndex(index.path, options, index.environment);
  for (int step = 1; step <= 40 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, 1 + random_() % 5, true, random_));
    index.Disturb(random_);
    if (step % 15 == 0) Check(index->Rebuild());
    ExpectAnswers(*reader, index.model, 2, 50, random_);
    questions_.ExpectAll(*reader, index.model);
  }
  EXPECT_EQ(reader->Verify().message(), "");
}

TEST_P(HierarchyProperty, AnEdgeThatGoesAndComesBackAddsNothing) {
  const ForcedHierarchy forced;
  Harness index(Graph(Shape::kGrid, 100), {.count = 2});
  const Stats loaded = StatsOf(index);
  const Model graph = index.model;
  for (const auto& [u, list] : graph.lists()) {
    for (const auto& [v, micros] : list) {
      index.Remove(u, v);
      ExpectAnswers(*index.db, index.model, 1, 20, random_);
      index.Insert(u, v, Length::Micros(micros));
    }
  }
  index.ExpectSound();
  EXPECT_EQ(StatsOf(index).core_vertices, loaded.core_vertices);
  EXPECT_EQ(StatsOf(index).shortcuts, loaded.shortcuts);
}

TEST_P(HierarchyProperty, OneThatIsWornOutIsRenewed) {
  const ForcedHierarchy forced;
  tuning.contraction.worn_out_arcs = 1;
  Harness index(Graph(Shape::kTree, 200), {.count = 2});
  index.options.landmark_upkeep = false;
  index.Reopen();
  for (int step = 0; step < 200 && index->GetCounters().relabellings == 0; ++step) {
    index.Insert(random_() % 200, random_() % 200);
  }
  EXPECT_EQ(index->GetCounters().relabellings, 1U);
  ExpectEverything(index, 6);
  index.Kill();
  index.Reopen();
  ExpectEverything(index, 6);
}

TEST_P(HierarchyProperty, NoQueryFailsForLackOfScratch) {
  const ForcedHierarchy forced;
  Harness index(Graph(Shape::kPowerLaw, 1500), {.count = 1});
  Budget& budget = index.environment.budget;
  budget.queries = 256;
  budget.least_ring = budget.pages - 16 * kKiB;
  index.Reopen();
  ExpectAnswers(*index.db, index.model, 6, 10, random_);
}

INSTANTIATE_TEST_SUITE_P(All, HierarchyProperty, testing::ValuesIn(kKinds),
                         [](const auto& test) { return test.param.Name(); });

TEST(Hierarchy, ADistancePastTheLimitIsAnErrorAndNotUnreachable) {
  const ForcedHierarchy forced;
  constexpr int kRing = 12000;
  const Length heaviest = Length::Units(1'000'000'000);
  Model ring({false, true});
  for (int v = 0; v < kRing; ++v) Check(ring.AddEdge(v, (v + 1) % kRing, heaviest));
  Harness index(ring, {.count = 1});
  for (int v = 0; v < kRing; v += 500) {
    EXPECT_EQ(index.Distance(v, (v + 4000) % kRing), "4000000000000");
    EXPECT_TRUE(Fails(index->Distance(v, (v + 6000) % kRing).status(), Code::kOverflow));
  }
  index.Remove(0, 1);
  index.Remove(6000, 6001);
  EXPECT_EQ(index.Distance(0, 1), "inf");
  EXPECT_TRUE(Fails(index->Distance(1, 6000).status(), Code::kOverflow));
  EXPECT_EQ(index->Verify().message(), "");
}

TEST(Hierarchy, IsChosenByTrial) {
  Random random(1);
  Model streets;
  for (int v = 0; v < 10000; ++v) {
    if (v % 100 > 0 && random() % 10 < 7) Check(streets.AddEdge(v - 1, v, {}));
    if (v >= 100 && random() % 10 < 7) Check(streets.AddEdge(v - 100, v, {}));
  }
  Harness roads(streets);
  EXPECT_GT(StatsOf(roads).shortcuts, 0U);
  EXPECT_LT(StatsOf(roads).core_vertices, 1000U);
  ExpectAnswers(*roads.db, roads.model, 2, 200, random);
  Check(roads->Rebuild(LandmarkOptions{.core = CoreUse::kOff}));
  EXPECT_EQ(StatsOf(roads).shortcuts + StatsOf(roads).core_vertices, 0U);

  Harness social(MakeGraph(Shape::kPowerLaw, {}, 10000, random));
  EXPECT_EQ(StatsOf(social).shortcuts, 0U);
}

TEST(Hierarchy, ALargeCoreGetsOnlyTheLandmarksWhoseRowsFitBesideItsLists) {
  const ContractedCore of_a_billion_edges{7'156'183, 336'482'272, false};
  EXPECT_EQ(LandmarksForHierarchy(of_a_billion_edges, 2048 * kMiB), 16U);
  EXPECT_EQ(LandmarksForHierarchy(of_a_billion_edges, 4096 * kMiB), 64U);
  EXPECT_EQ(LandmarksForHierarchy(of_a_billion_edges, 8192 * kMiB), 256U);
}

TEST(Hierarchy, ASmallCoreKeepsEnoughLandmarksToPruneWithRowsThatAreNotCached) {
  const ContractedCore of_55_million_edges{382'292, 18'000'000, false};
  EXPECT_EQ(LandmarksForHierarchy(of_55_million_edges, 2048 * kMiB), 128U);
  EXPECT_EQ(LandmarksForHierarchy(of_55_million_edges, 64 * kMiB), 64U);
}

}  // namespace
}  // namespace rockhop::test
