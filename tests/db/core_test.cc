// Random histories on graphs that are rich in twins, leaves, cliques and zero weights, with the
// core forced on and off. Answers are held to Dijkstra, and the core by Verify to its invariant.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

class CoreProperty : public testing::TestWithParam<std::tuple<Kind, CoreUse>> {
 protected:
  Model Crawl(int vertices) { return MakeGraph(Shape::kCrawl, kind_, vertices, random_); }
  LandmarkOptions Landmarks(int count) const { return {.count = count, .core = use_}; }

  const Kind kind_ = std::get<0>(GetParam());
  const CoreUse use_ = std::get<1>(GetParam());
  Random random_{BaseSeed()};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", BaseSeed())};
};

TEST_P(CoreProperty, EveryChangeLeavesEveryAnswerExact) {
  for (int graph = 0; graph < 6 && !HasFailure(); ++graph) {
    Harness index(Crawl(12 + 6 * graph), Landmarks(1 + graph % 2));
    for (int step = 0; step < 16 && !HasFailure(); ++step) {
      index.Write(RandomChanges(index.model, step % 4 == 3 ? 6 : 1, true, random_));
      index.Disturb(random_);
      ExpectAnswers(*index.db, index.model, SIZE_MAX, SIZE_MAX, random_);
      index.ExpectSound();
    }
  }
}

TEST_P(CoreProperty, UpkeepAndRebuildsKeepItExact) {
  Harness index(Crawl(60), Landmarks(3));
  for (int step = 0; step < 30 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, 40, step % 3 == 0, random_));
    if (step % 10 == 9) Check(index->Rebuild());
    index.Disturb(random_);
    index.ExpectSound();
    EXPECT_EQ(Check(index->GetStats()).core_vertices > 0, use_ == CoreUse::kOn);
  }
}

TEST_P(CoreProperty, PackedAndSpilledPagesGiveTheSameAnswers) {
  Harness index(Crawl(1000), Landmarks(5), true);
  for (int step = 0; step < 10 && !HasFailure(); ++step) {
    ExpectAnswers(*index.db, index.model, 2, 100, random_);
    index.Write(RandomChanges(index.model, 20, true, random_));
    index.Disturb(random_);
  }
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(All, CoreProperty,
                         testing::Combine(testing::ValuesIn(kKinds),
                                          testing::Values(CoreUse::kOn, CoreUse::kOff)),
                         [](const auto& test) {
                           const bool on = std::get<1>(test.param) == CoreUse::kOn;
                           return std::get<0>(test.param).Name() + (on ? "On" : "Off");
                         });

uint64_t CoreVertices(Harness& index) { return Check(index->GetStats()).core_vertices; }

// The twins x and y lie between a and b, which have a leaf each.
TEST(Core, HoldsOneOfTwoTwinsUntilTheOtherIsNeeded) {
  Harness index(GraphOf("p-a a-x a-y x-b y-b b-q"), {.count = 1, .core = CoreUse::kOn});
  EXPECT_EQ(CoreVertices(index), 3U);
  index.Remove("y", "b");
  EXPECT_EQ(CoreVertices(index), 4U);
  EXPECT_EQ(index.Distance("p", "q"), "4");
  Check(index->Rebuild());
  EXPECT_EQ(CoreVertices(index), 3U);
}

TEST(Core, ARebuildAddsItOrTakesItAway) {
  Random random(1);
  Harness index(MakeGraph(Shape::kCrawl, {}, 300, random), {.core = CoreUse::kOff});
  for (const CoreUse use : {CoreUse::kOn, CoreUse::kOff, CoreUse::kOn}) {
    Check(index->Rebuild(LandmarkOptions{.core = use}));
    index.Reopen();
    EXPECT_EQ(CoreVertices(index) > 0, use == CoreUse::kOn);
    EXPECT_LT(CoreVertices(index), 200U);
    index.Write(RandomChanges(index.model, 20, true, random));
    index.ExpectSound();
  }
}

TEST(Core, UpkeepShrinksOneThatChangesHaveSwollen) {
  constexpr int kTwins = 400;
  Model star;
  for (int v = 2; v < kTwins; ++v) {
    for (const int hub : {0, 1}) Check(star.AddEdge(hub, v, {}));
  }
  Harness index(star, {.count = 1, .core = CoreUse::kOn});
  for (int v = 2; v < kTwins; ++v) {
    index.Remove(0, v);
    index.Insert(0, v);
  }
  EXPECT_GT(index->GetCounters().relabellings, 0U);
  EXPECT_LT(CoreVertices(index), kTwins / 2);
  index.ExpectSound();
}

}  // namespace
}  // namespace rockhop::test
