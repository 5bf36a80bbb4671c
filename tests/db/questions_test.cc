// All shortest paths, their number, within, nearest, matrices and listings, held to plain searches.

#include "tests/support/questions.h"

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

class Questions : public testing::TestWithParam<Kind> {
 protected:
  Random random_{BaseSeed()};
  QuestionChecker questions_{random_};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", BaseSeed())};
};

TEST_P(Questions, AgreeWithPlainSearchesAfterChanges) {
  for (const Shape shape : kShapes) {
    SCOPED_TRACE(static_cast<int>(shape));
    const bool has_core = shape == Shape::kCrawl || random_() % 2 == 0;
    Harness index(MakeGraph(shape, GetParam(), 120, random_),
                  {.count = 1 + static_cast<int>(random_() % 8),
                   .core = has_core ? CoreUse::kOn : CoreUse::kOff});
    for (int step = 0; step < 8 && !HasFailure(); ++step) {
      questions_.ExpectAll(*index.db, index.model);
      index.Write(RandomChanges(index.model, 8, true, random_));
    }
  }
  EXPECT_GT(questions_.ties(), 10);
}

TEST_P(Questions, AgreeWhenEveryPageIsEvicted) {
  Harness index(MakeGraph(Shape::kCrawl, GetParam(), 1000, random_), {.count = 5}, true);
  index.Write(RandomChanges(index.model, 30, true, random_));
  questions_.ExpectAll(*index.db, index.model);
}

// A hub's list has several pieces, and a stream takes several calls.
TEST_P(Questions, AStreamShowsOneCommitWhileOthersFollow) {
  constexpr int kLeaves = 5000;
  Model star(GetParam());
  for (int v = 1; v <= kLeaves; ++v) {
    Check(star.AddEdge(0, v, Length::Units(1)));
    Check(star.AddEdge(v, "end", Length::Units(1)));
  }
  Harness index(star);
  auto within = index->Within(0, Length::Units(2));
  auto paths = index->ShortestPaths(0, "end");
  auto edges = index->Edges();
  auto vertices = index->Vertices();
  auto unread = index->Edges();
  index.Write({{Change::kRemoveVertex, "end"}, {Change::kRemoveVertex, kLeaves}});
  index.Insert(0, "new");
  Check(index->Checkpoint());
  Check(index->Rebuild(LandmarkOptions{.count = 3}));

  ExpectNearestOf(star.From("0"), SIZE_MAX, Drain(std::move(within)));
  EXPECT_EQ(Drain(std::move(paths)).size(), kLeaves);
  EXPECT_EQ(Drain(std::move(edges)).size(), 2 * kLeaves);
  EXPECT_EQ(Drain(std::move(vertices)).size(), kLeaves + 2);
  index.ExpectSound();

  index.db.reset();
  EXPECT_FALSE(Check((*unread)->Next()).empty());
  EXPECT_TRUE(Fails((*unread)->Next().status(), Code::kInvalidArgument, "closed"));
}

Model Diamonds(Kind kind, int count, Length weight = Length::Units(1)) {
  Model model(kind);
  for (int i = 0; i < count; ++i) {
    for (const int side : {1, 2}) {
      Check(model.AddEdge(3 * i, 3 * i + side, weight));
      Check(model.AddEdge(3 * i + side, 3 * i + 3, weight));
    }
  }
  return model;
}

TEST_P(Questions, AChainOfDiamondsIsCountedWithoutListing) {
  Harness index(Diamonds(GetParam(), 70));
  EXPECT_EQ(Check(index->CountShortestPaths(0, 3 * 40)), uint64_t{1} << 40);
  EXPECT_EQ(Check(index->CountShortestPaths(0, 3 * 63)), uint64_t{1} << 63);
  EXPECT_TRUE(Fails(index->CountShortestPaths(0, 3 * 64).status(), Code::kOverflow, "overflows"));
  EXPECT_TRUE(Fails(index->CountShortestPaths(0, 3 * 70).status(), Code::kOverflow, "overflows"));
  const std::multiset<Route> first = Routes(Drain(index->ShortestPaths(0, 3 * 70, {.limit = 10})));
  EXPECT_EQ(std::set<Route>(first.begin(), first.end()).size(), 10U);
  EXPECT_EQ(Check(index->CountShortestPaths(0, 6, {.max = Length::Units(3)})), 0U);
}

INSTANTIATE_TEST_SUITE_P(All, Questions, testing::ValuesIn(kKinds),
                         [](const auto& test) { return test.param.Name(); });

TEST(ZeroWeights, WithoutACircleAreCountedAtOnce) {
  Harness index(Diamonds({true, true}, 50, Length()));
  EXPECT_EQ(Check(index->CountShortestPaths(0, 150)), uint64_t{1} << 50);
}

TEST(ZeroWeights, ACliqueIsTooHardToCountAndHidesNoPath) {
  Model model = GraphOf("s-0:1 0-t:1", {false, true});
  for (int u = 0; u < 24; ++u) {
    for (int v = 0; v < u; ++v) Check(model.AddEdge(u, v, Length()));
  }
  Harness index(model);
  // No path that enters the clique can leave it again.
  EXPECT_EQ(Routes(Drain(index->ShortestPaths("s", "t"))), (std::multiset<Route>{{"s", "0", "t"}}));
  EXPECT_TRUE(Fails(index->CountShortestPaths("s", 7).status(), Code::kOverflow, "weight zero"));
  EXPECT_EQ(Drain(index->ShortestPaths("s", 7, {.limit = 5000})).size(), 5000U);
}

TEST(Streams, FailByNameAndStayFailed) {
  Harness index(Diamonds({}, 30));
  EXPECT_TRUE(Fails(index->ShortestPaths(0, "x").status(), Code::kUnknownVertex, "'x'"));
  EXPECT_TRUE(Fails(index->Within("x", {}).status(), Code::kUnknownVertex, "'x'"));
  EXPECT_TRUE(Fails(index->Nearest("x", {}, 1).status(), Code::kUnknownVertex, "'x'"));
  EXPECT_EQ(Drain(index->Matrix({0, "x"}, {3})),
            (std::vector<Answer>{{Answer::kDistance, Length::Units(2)}, {Answer::kUnknown, {}}}));
  EXPECT_TRUE(Drain(index->Matrix({0}, {})).empty());

  const auto paths = Check(index->ShortestPaths(0, 90));
  Check(paths->Next());
  EXPECT_TRUE(Fails(paths->Next({.cancelled = [] { return true; }}).status(), Code::kCancelled));
  EXPECT_TRUE(Fails(paths->Next().status(), Code::kCancelled));
}

TEST(Streams, AMatrixLargerThanOneCallKeepsItsOrderAndItsMax) {
  Harness index(Diamonds({}, 2));
  std::vector<Key> targets(100'000);
  for (size_t i = 0; i < targets.size(); ++i) targets[i] = i % 7;
  const QueryOptions options{.max = Length::Units(2)};
  std::vector<Answer> expected;
  for (const int source : {0, 6, 3}) {
    const std::vector<Answer> row = Check(index->DistancesFrom(source, targets, options));
    expected.insert(expected.end(), row.begin(), row.end());
  }
  EXPECT_TRUE(Drain(index->Matrix({0, 6, 3}, targets, options)) == expected);
}

TEST(Streams, TooManyOpenOnesAreRefusedAndQueriesGoOn) {
  Harness index(Diamonds({}, 300), {}, true);
  std::vector<std::unique_ptr<RowStream<std::vector<Key>>>> open;
  Status status;
  while (status.ok() && open.size() < 1000) {
    auto stream = index->ShortestPaths(0, 900);
    status = stream.status();
    if (status.ok()) open.push_back(*std::move(stream));
  }
  EXPECT_TRUE(Fails(status, Code::kMemoryBudget, "--memory"));
  EXPECT_EQ(index.Distance(1, 899), "598");
  open.clear();
  EXPECT_TRUE(index->ShortestPaths(0, 900).ok());
}

}  // namespace
}  // namespace rockhop::test
