// Conditions, K paths, cycles and the nearest source, held to plain searches.

#include "tests/support/routes.h"

namespace rockhop::test {
namespace {

// Small graphs are searched as deep ones are: by A* from the first step.
class GuidedAtOnce : TuningScope {
 public:
  GuidedAtOnce() {
    tuning.search.deep_search = 1;
    tuning.search.guide_after = tuning.search.guide_sparse_after = 1;
    tuning.search.core_vertices_per_step = 1000;
  }
};

class RouteProperty : public testing::TestWithParam<Kind> {
 protected:
  void ExpectAfterChanges() {
    for (const Shape shape : kShapes) {
      SCOPED_TRACE(static_cast<int>(shape));
      Harness index(MakeGraph(shape, GetParam(), 50, random_),
                    {.count = 1 + static_cast<int>(random_() % 4),
                     .core = random_() % 2 == 0 ? CoreUse::kOn : CoreUse::kAuto});
      for (int step = 0; step < 4 && !HasFailure(); ++step) {
        routes_.ExpectAll(*index.db, index.model, 8);
        index.Write(RandomChanges(index.model, 12, true, random_));
      }
    }
    EXPECT_GT(routes_.detours(), 3);
    EXPECT_GT(routes_.cut_off(), 3);
  }

  Random random_{BaseSeed()};
  RouteChecker routes_{random_};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", BaseSeed())};
};

TEST_P(RouteProperty, WithLabels) { ExpectAfterChanges(); }

TEST_P(RouteProperty, GuidedByLabels) {
  const GuidedAtOnce guided;
  ExpectAfterChanges();
}

TEST_P(RouteProperty, UnderAHierarchy) {
  const ForcedHierarchy forced;
  ExpectAfterChanges();
}

TEST_P(RouteProperty, GuidedByAHierarchy) {
  const GuidedAtOnce guided;
  const ForcedHierarchy forced;
  ExpectAfterChanges();
}

TEST_P(RouteProperty, WhenEveryPageIsEvicted) {
  for (const bool contracted : {false, true}) {
    const ForcedHierarchy forced;
    tuning.contraction.forced = contracted;
    Harness index(MakeGraph(Shape::kCrawl, GetParam(), 900, random_), {.count = 3}, true);
    routes_.ExpectAll(*index.db, index.model, 4);
  }
}

TEST_P(RouteProperty, ADetourNeverFailsForLackOfScratch) {
  Harness index(MakeGraph(Shape::kGrid, GetParam(), 900, random_), {.count = 1});
  Budget& budget = index.environment.budget;
  budget.queries = 256;
  budget.least_ring = budget.pages - 8 * kKiB;
  index.Reopen();
  const std::vector<Key> path = Check(index->ShortestPath(31, 868)).keys;
  ASSERT_GT(path.size(), 2U);
  const Key& avoided = path[path.size() / 2];
  index.model.Apply({Change::kRemoveVertex, avoided});
  ExpectPath(Check(index->ShortestPath(31, 868, {.conditions = {.avoid = {avoided}}})), index.model,
             "31", "868", index.model.Distance("31", "868"));
}

TEST_P(RouteProperty, TheQueueOfTheNearestSourceSpills) {
  Harness index(MakeGraph(Shape::kPowerLaw, GetParam(), 3000, random_));
  index.environment.budget.queries = 128 * kKiB;
  index.Reopen();
  std::vector<KeyDistance> rows;
  for (const NearestSource& row :
       Drain(index->WithinAny(std::vector<Key>{0}, Length::Units(UINT32_MAX))))
    rows.push_back({row.key, row.distance});
  ExpectNearestOf(index.model.From("0"), SIZE_MAX, rows);
}

// Its list has several pieces, and its leaves are on no cycle.
TEST_P(RouteProperty, AHubIsAvoidedAndCircled) {
  Model model = GraphOf("hub-a a-b b-c c-hub 7-b", GetParam());
  for (int v = 0; v < 3000; ++v) Check(model.AddEdge("hub", v, Length::Units(1)));
  Harness index(model);
  EXPECT_EQ(Check(index->ShortestCycle("hub")).answer.ToString(), "4");
  EXPECT_EQ(Check(index->ShortestCycle("hub", {.conditions = {.avoid = {"b"}}})).answer.ToString(),
            "inf");
  EXPECT_EQ(index.Distance("c", 2999, {.conditions = {.max_degree = 100}}), "inf");
  EXPECT_EQ(index.Distance("hub", 2999, {.conditions = {.max_degree = 100}}), "1");
  EXPECT_EQ(
      index.Distance("hub", "b", {.conditions = {.avoid_edges = {{"hub", "a"}, {"hub", "c"}}}}),
      "2");
}

INSTANTIATE_TEST_SUITE_P(All, RouteProperty, testing::ValuesIn(kKinds),
                         [](const auto& test) { return test.param.Name(); });

Harness SmallGrid() {
  Random random(1);
  return Harness(MakeGraph(Shape::kGrid, {}, 100, random));
}

TEST(RouteStreams, KeepTheirCommitAndTheirConditions) {
  Harness index = SmallGrid();
  const auto without_5 = [](const Key& /*source*/, const Key& target) { return target != Key(5); };
  auto paths = index->KShortestPaths(0, 9, 200, {.conditions = {.avoid = {15}, .keep = without_5}});
  index.Insert(0, 9);
  Check(index->Rebuild());
  const std::vector<Path> found = Drain(std::move(paths));
  ASSERT_EQ(found.size(), 200U);
  for (const Path& path : found) {
    EXPECT_GE(path.answer.length, Length::Units(13));
    EXPECT_EQ(std::ranges::count(path.keys, Key(5)) + std::ranges::count(path.keys, Key(15)), 0);
  }
}

TEST(RouteStreams, FailByName) {
  Harness index = SmallGrid();
  EXPECT_TRUE(Fails(index->KShortestPaths(0, "x", 1).status(), Code::kUnknownVertex, "'x'"));
  EXPECT_TRUE(Fails(index->ShortestCycle("x").status(), Code::kUnknownVertex, "'x'"));
  EXPECT_TRUE(
      Fails(index->WithinAny(std::vector<Key>{0, "x"}, {}).status(), Code::kUnknownVertex, "'x'"));
  EXPECT_TRUE(Drain(index->WithinAny({}, Length::Units(1))).empty());
  EXPECT_TRUE(Drain(index->KShortestPaths(0, 1, 0)).empty());
}

TEST(RouteCallbacks, AnExceptionFailsOnlyItsQuery) {
  Harness index = SmallGrid();
  for (const int throws_at : {1, 30}) {
    int calls = 0;
    const auto keep = [&](const Key& /*source*/, const Key& target) {
      if (++calls == throws_at) throw std::runtime_error("no such street");
      return target != Key(5);
    };
    EXPECT_TRUE(Fails(index->Distance(0, 9, {.conditions = {.keep = keep}}).status(),
                      Code::kInternal, "no such street"));
    EXPECT_EQ(index.Distance(0, 9, {.conditions = {.keep = keep}}), "11");
  }
  const auto calls_back = [&](const Key& source, const Key& /*target*/) {
    return Check(index->Contains(source));
  };
  EXPECT_TRUE(Fails(index->Distance(0, 9, {.conditions = {.keep = calls_back}}).status(),
                    Code::kInvalidArgument, "from inside"));
  index.ExpectSound();
}

// Each is cancelled once its search has asked about some edges.
TEST(RouteCallbacks, ASearchThatHasBegunCanBeCancelled) {
  for (const bool weighted : {false, true}) {
    Model ring({false, weighted});
    for (int v = 0; v < 5000; ++v) Check(ring.AddEdge(v, (v + 1) % 5000, Length::Units(1)));
    Harness index(ring);
    int asked = 0;
    const auto keep = [&](const Key& source, const Key& target) {
      ++asked;
      return source != Key(1) || target != Key(2);
    };
    const QueryOptions options{.cancelled = [&] { return asked > 10; },
                               .conditions = {.keep = keep}};
    const auto expect_cancelled = [&](const Status& status) {
      EXPECT_TRUE(Fails(status, Code::kCancelled));
      EXPECT_LT(std::exchange(asked, 0), 2000);
    };
    expect_cancelled(index->Distance(0, 3, options).status());
    expect_cancelled(index->ShortestCycle(0, options).status());
    expect_cancelled(index->KShortestPaths(0, 3, 2, options).status());
    expect_cancelled(
        index->WithinAny(std::vector<Key>{0}, Length::Units(9999), Follow::kOutgoing, options)
            .status());
  }
}

}  // namespace
}  // namespace rockhop::test
