// Graphs and changes whose right answers can be worked out by hand.

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

constexpr Kind kWeighted{.weighted = true};

// Paths of `length` vertices each, numbered on from 0.
std::unique_ptr<Db> OpenPaths(const TempFolder& folder, uint64_t paths, uint64_t length,
                              int landmarks) {
  LoadOptions options;
  options.landmarks = {landmarks, Selection::kDegree};
  const auto edges = [&](EdgeSink& sink) {
    for (uint64_t v = 0; v < paths * length; ++v) {
      if (v % length != 0) Check(sink.AddEdge(v - 1, v, Length::Units(1)));
    }
    return Status();
  };
  Check(Db::Load(folder / "index", edges, options));
  return Check(Db::Open(folder / "index"));
}

TEST(Cases, JoiningTwoLongPathsWidensTheRows) {
  const TempFolder folder;
  const auto db = OpenPaths(folder, 2, 40000, 2);
  EXPECT_EQ(Check(db->Distance(0, 79999)).ToString(), "inf");
  Check(db->Write(Batch().InsertEdge(39999, 40000)));
  EXPECT_EQ(Check(db->Distance(0, 79999)).ToString(), "79999");
  EXPECT_EQ(Check(db->ShortestPath(0, 79999)).keys.size(), 80000U);
  EXPECT_EQ(db->Verify().message(), "");
}

TEST(Cases, AnIslandBesideAHugeComponentTakesAHandfulOfReads) {
  const TempFolder folder;
  Check(OpenPaths(folder, 1, 50000, 1)->Write(Batch().InsertEdge(50001, 50002)));
  for (const KeyPair& pair : {KeyPair{50001, 25000}, KeyPair{25000, 50001}}) {
    const auto db = Check(Db::Open(folder / "index"));
    EXPECT_EQ(Check(db->Distance(pair.source, pair.target)).ToString(), "inf");
    EXPECT_LE(db->GetCounters().pages_read, 6U);
  }
}

TEST(Cases, CostFollowsTheVerticesAndNotTheKeys) {
  Harness index(GraphOf("7-4000000000 18446744073709551615-7"));
  EXPECT_EQ(index.Distance(UINT64_MAX, 4000000000), "2");
  EXPECT_EQ(index.Distance(7, 8), "unknown");
  EXPECT_LT(Check(index->GetStats()).disk_bytes, 200 * kKiB);
}

TEST(Cases, FewerVerticesThanLandmarks) {
  Harness index(GraphOf("a-b b-c d"));
  EXPECT_EQ(Check(index->GetStats()).landmarks.size(), 4U);
  EXPECT_EQ(Check(index->GetStats()).label_entries, 0U);
  EXPECT_EQ(index.Distance("a", "c"), "2");
  EXPECT_EQ(index.Distance("a", "d"), "inf");
  EXPECT_EQ(index.Distance("d", "d"), "0");
}

TEST(Cases, RemovingABridgeAndPuttingItBack) {
  Harness index(GraphOf("a-b b-c c-a c-d d-e e-f f-d"), {.count = 1});
  index.Remove("d", "c");
  EXPECT_EQ(index.Distance("a", "f"), "inf");
  index.ExpectSound();
  index.Insert("c", "d");
  EXPECT_EQ(index.Distance("a", "f"), "3");
  index.ExpectSound();
}

TEST(Cases, ARemovalBringsAnEntryBackWithoutChangingADistance) {
  Harness index(GraphOf("r-q q-v r-x x-v r-1 r-2 q-3 q-4"), {.count = 2});
  EXPECT_FALSE(StoredLabels(*index.db).contains("v from r 2"));
  index.Remove("r", "q");
  index.Reopen();
  EXPECT_EQ(index.Distance("r", "v"), "2");
  EXPECT_TRUE(StoredLabels(*index.db).contains("v from r 2"));
  index.Insert("r", "q");
  index.Reopen();
  EXPECT_FALSE(StoredLabels(*index.db).contains("v from r 2"));
}

TEST(Cases, RemovingEveryLandmark) {
  for (const bool upkeep : {false, true}) {
    Random random(5);
    Harness index(MakeGraph(Shape::kPowerLaw, {}, 100, random), {.count = 6});
    index.options.landmark_upkeep = upkeep;
    index.Reopen();
    for (const Key& landmark : Check(index->GetStats()).landmarks)
      index.Write({{Change::kRemoveVertex, landmark}});
    EXPECT_EQ(Check(index->GetStats()).landmarks.empty(), !upkeep);
    EXPECT_EQ(index->GetCounters().relabellings, upkeep ? 1U : 0U);
    index.ExpectSound();
  }
}

TEST(Cases, FortyDiamondsInSeries) {
  std::string edges;
  for (int i = 0; i < 40; ++i)
    edges += fmt::format("{0}-a{0} {0}-b{0} a{0}-{1} b{0}-{1} ", i, i + 1);
  for (const Kind kind : kKinds) {
    Harness index(GraphOf(edges + "hub-x1 hub-x2 hub-x3 hub-x4 hub-x5", kind), {.count = 1});
    EXPECT_EQ(index.Distance(0, 40), "80");
    EXPECT_LT(index->GetCounters().vertices_expanded, 300U);
    EXPECT_EQ(Check(index->ShortestPath(0, 40)).keys.size(), 81U);
    index.Insert("hub", 0);
    EXPECT_EQ(index.Distance("hub", 40), "81");
    EXPECT_LT(index->GetCounters().vertices_affected, 300U);
  }
}

TEST(Cases, MaxCutsTheSearchShort) {
  Random random(1);
  Model graph = MakeGraph(Shape::kPath, {}, 500, random);
  Check(GraphOf("h-h1 h-h2 h-h3").SendTo(graph));
  Harness index(graph, {.count = 1});
  EXPECT_EQ(index.Distance(0, 499, {.max = Length::Units(3)}), ">3");
  EXPECT_LE(index->GetCounters().vertices_expanded, 3U);
  EXPECT_EQ(index.Distance(0, 499, {.max = Length::Units(499)}), "499");
  EXPECT_EQ(index.Distance(0, 499, {.max = Length::Units(498)}), ">498");
  EXPECT_EQ(index.Distance(0, "h", {.max = Length::Units(9)}), ">9");
}

TEST(Cases, WeightsAreExactAndCanFallAndRise) {
  Harness index(GraphOf("a-b:0.1 b-c:0.2 a-c:5", kWeighted), {.count = 1});
  EXPECT_EQ(index.Distance("a", "c"), "0.3");
  index.Insert("c", "a", Length::Micros(250000));
  index.Insert("c", "a", Length::Units(7));
  EXPECT_EQ(index.Distance("a", "c"), "0.25");
  index.Write(
      {{Change::kRemoveEdge, "a", "c"}, {Change::kInsertEdge, "a", "c", Length::Micros(299999)}});
  EXPECT_EQ(index.Distance("a", "c"), "0.299999");
  index.ExpectSound();
}

TEST(Cases, ARemovalUpstreamOfAnEdgeLightenedInTheSameBatch) {
  Harness index(GraphOf("r-a:1 a-b:5 r-x:1 r-y:1", kWeighted), {.count = 1});
  index.Write({{Change::kInsertEdge, "a", "b", Length::Units(2)}, {Change::kRemoveEdge, "r", "a"}});
  EXPECT_EQ(index.Distance("r", "b"), "inf");
}

TEST(Cases, ASumThatOverflowsIsAnErrorAndHarmsNothing) {
  Model graph(kWeighted);
  for (int v = 0; v < 5000; ++v)
    Check(graph.AddEdge(v, v + 1, Length::Units(Length::kMaxWeightUnits)));
  Harness index(graph, {.count = 2, .selection = Selection::kDegree});
  EXPECT_EQ(index.Distance(0, 4000), "4000000000000");
  EXPECT_TRUE(Fails(index->Distance(0, 5000).status(), Code::kOverflow, "overflow"));
  index.Insert(1, 4990);
  EXPECT_EQ(index.Distance(0, 5000), "11000000001");
  index.Remove(1, 4990);
  index.Remove(100, 101);
  EXPECT_EQ(index.Distance(0, 5000), "inf");
  EXPECT_EQ(index->Verify().message(), "");
}

TEST(Cases, AddingAnEdgeToAHubWritesLittle) {
  Model star;
  for (int v = 1; v <= 100000; ++v) Check(star.AddEdge(0, v, {}));
  Harness index(star, {.count = 1});
  index.Insert(0, 100001);
  Check(index->Checkpoint());
  EXPECT_LT(index->GetCounters().checkpoint_bytes, 12 * kKiB);
  EXPECT_EQ(Check(index->Degree(0)), 100001U);
}

}  // namespace
}  // namespace rockhop::test
