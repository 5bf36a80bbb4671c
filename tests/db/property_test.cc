// Random histories on every shape and kind of graph, held to Dijkstra, to the definition of the
// labelling, and by Verify to a rebuild with the same landmarks.

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

uint64_t Seed(Shape shape) { return BaseSeed() * 100 + static_cast<uint64_t>(shape); }

constexpr const char* kShapeNames[] = {"Tree",     "Grid",    "Path", "Star",
                                       "PowerLaw", "Islands", "Crawl"};

class Property : public testing::TestWithParam<std::tuple<Kind, Shape>> {
 protected:
  Model Graph(int vertices) { return MakeGraph(shape_, kind_, vertices, random_); }

  const Kind kind_ = std::get<0>(GetParam());
  const Shape shape_ = std::get<1>(GetParam());
  Random random_{Seed(shape_)};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", Seed(shape_))};
};

TEST_P(Property, EveryInsertionLeavesAllDistancesExactAndLabelsMinimal) {
  Harness index(Graph(36), {.count = 1 + static_cast<int>(random_() % 6)});
  for (int step = 0; step < 25 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, 1, false, random_));
    index.Disturb(random_);
    ExpectAnswers(*index.db, index.model, SIZE_MAX, SIZE_MAX, random_);
    index.ExpectSound();
  }
}

TEST_P(Property, MixedBatchesMeanTheirChangesInOrder) {
  constexpr int kCounts[] = {1, 3, 9, 33};
  Harness index(Graph(90),
                {.count = kCounts[random_() % 4],
                 .selection = random_() % 2 == 0 ? Selection::kDegree : Selection::kCoverage});
  for (int step = 0; step < 40 && !HasFailure(); ++step) {
    index.Write(RandomChanges(index.model, step % 3 == 0 ? 1 + random_() % 12 : 1, true, random_));
    index.Disturb(random_);
    index.ExpectSound();
  }
}

TEST_P(Property, ATinyBudgetEvictsAndSpillsAndGivesTheSameLabels) {
  const Model graph = Graph(1000);
  const LandmarkOptions landmarks{.count = 11, .selection = Selection::kDegree};
  Harness tiny(graph, landmarks, true);
  Harness ample(graph, landmarks);
  uint64_t spilled = 0;
  for (int step = 0; step < 12 && !HasFailure(); ++step) {
    const std::vector<Change> changes = RandomChanges(tiny.model, 30, true, random_);
    tiny.Write(changes);
    ample.Write(changes);
    spilled += tiny->GetCounters().pages_spilled;
    tiny.Disturb(random_);
    ExpectAnswers(*tiny.db, tiny.model, 1, 20, random_);
  }
  EXPECT_GT(spilled, 0U);
  EXPECT_TRUE(StoredLabels(*tiny.db) == StoredLabels(*ample.db));
  tiny.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(All, Property,
                         testing::Combine(testing::ValuesIn(kKinds), testing::ValuesIn(kShapes)),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  kShapeNames[static_cast<int>(std::get<1>(test.param))];
                         });

class EveryKind : public testing::TestWithParam<Kind> {
 protected:
  Random random_{Seed(Shape::kTree)};
};

TEST_P(EveryKind, AnIndexGrownFromNothingKeepsChoosingLandmarks) {
  Harness index{Model(GetParam())};
  for (int step = 0; step < 400; ++step)
    index.Write(RandomChanges(index.model, 1, step % 4 == 0, random_));
  index.ExpectSound();
  EXPECT_GE(Check(index->GetStats()).landmarks.size(), 10U);
  EXPECT_GE(index->GetCounters().relabellings, 3U);
  EXPECT_LE(index->GetCounters().relabellings, 8U);  // Once for each doubling.
  index.Kill();
  index.Reopen();
  index.ExpectSound();
}

TEST_P(EveryKind, AVeryLargeBatchRelabelsFromScratch) {
  Harness index(MakeGraph(Shape::kPowerLaw, GetParam(), 500, random_), {.count = 5});
  index.options.landmark_upkeep = false;
  index.Reopen();
  index.Write(RandomChanges(index.model, 1000, true, random_));
  EXPECT_EQ(index->GetCounters().relabellings, 0U);
  index.Write(RandomChanges(index.model, 1100, true, random_));
  EXPECT_EQ(index->GetCounters().relabellings, 1U);
  index.ExpectSound();
  index.Kill();
  index.Reopen();
  index.ExpectSound();
}

TEST_P(EveryKind, AHubGrowsIntoChunksAndShrinksBack) {
  Harness index(GraphOf("0-1 1-2", GetParam()), {.count = 2});
  std::vector<Change> changes;
  for (int v = 1; v < 2600; ++v)
    changes.push_back({Change::kInsertEdge, 0, v, RandomWeight(random_)});
  for (const Change::Kind kind : {Change::kInsertEdge, Change::kRemoveEdge}) {
    std::shuffle(changes.begin(), changes.end(), random_);
    for (Change& change : changes) change.kind = kind;
    for (auto part = changes.begin(); part != changes.end();) {
      const auto end = part + std::min<ptrdiff_t>(900, changes.end() - part);
      index.Write({std::exchange(part, end), end});
      index.Reopen();
      ASSERT_TRUE(Exported(*index.db) == index.model);
      ASSERT_EQ(index->Verify().message(), "");
    }
  }
  EXPECT_EQ(Check(index->Degree(0)), 0U);
}

TEST_P(EveryKind, TheMostLandmarksWork) {
  Harness index(MakeGraph(Shape::kPowerLaw, GetParam(), 270, random_), {.count = 256});
  index.Write(RandomChanges(index.model, 20, true, random_));
  index.Reopen();
  EXPECT_EQ(index->Verify().message(), "");
  ExpectAnswers(*index.db, index.model, 10, 100, random_);
}

TEST_P(EveryKind, LongSearchesArePrunedAndStayExact) {
  Harness index(MakeGraph(Shape::kGrid, GetParam(), 4900, random_), {.count = 4});
  ExpectAnswers(*index.db, index.model, 6, 200, random_);
  EXPECT_GT(index->GetCounters().vertices_pruned, 0);
  index.environment.budget.queries = 16 * kKiB;  // Too little for a bit map of marks.
  index.Reopen();
  ExpectAnswers(*index.db, index.model, 3, 40, random_);
}

// With no room to borrow from the cache, the search spills.
TEST_P(EveryKind, NoQueryFailsForLackOfScratch) {
  for (const bool can_borrow : {true, false}) {
    Harness index(MakeGraph(Shape::kPowerLaw, GetParam(), 2000, random_), {.count = 1});
    Budget& budget = index.environment.budget;
    budget.queries = 256;
    if (!can_borrow) budget.least_ring = budget.pages - 8 * kKiB;
    index.Reopen();
    ExpectAnswers(*index.db, index.model, 6, 10, random_);
  }
}

TEST_P(EveryKind, KeysInPagesAreFoundAsTheyGrowInNumber) {
  const auto key = [](uint64_t i) {
    if (i % 3 == 0) return Key(UINT64_MAX - 977 * i);
    return Key(fmt::format("{:x>{}}", i, i % 50 == 1 ? Key::kMaxBytes : i % 40 + 6));
  };
  Model graph(GetParam());
  for (uint64_t i = 1; i < 300; ++i) Check(graph.AddEdge(key(i), key(i / 2), Length::Units(1)));
  Harness index(graph, {.count = 2});
  for (uint64_t first = 300; first < 1500; first += 100) {
    std::vector<Change> changes;
    for (uint64_t i = first; i < first + 100; ++i) {
      EXPECT_FALSE(Check(index->Contains(key(i))));
      changes.push_back({Change::kInsertEdge, key(i), key(random_() % i), Length::Units(1)});
    }
    index.Write(changes);
    index.Disturb(random_);
    ExpectAnswers(*index.db, index.model, 1, SIZE_MAX, random_);
  }
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(All, EveryKind, testing::ValuesIn(kKinds),
                         [](const auto& test) { return test.param.Name(); });

}  // namespace
}  // namespace rockhop::test
