// Bulk loads of every shape, in budgets that take each way of labelling.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <fstream>

#include "engine/load/disk_check.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// Loads the model again, in a budget of `bulk`.
void Reload(Harness& index, size_t bulk, LandmarkOptions landmarks, int threads = 3) {
  Environment environment = index.environment;
  environment.budget.bulk = bulk;
  environment.threads = threads;
  index.db.reset();
  index.path += "+";
  LoadModel(index.path, index.model, environment, landmarks);
  index.Reopen();
}

class Loading : public testing::TestWithParam<Kind> {
 protected:
  size_t Budget(size_t unweighted) const { return unweighted * (kind_.weighted ? 4 : 1); }

  const Kind kind_ = GetParam();
  Random random_{BaseSeed()};
  const testing::ScopedTrace trace_{__FILE__, __LINE__, fmt::format("seed {}", BaseSeed())};
};

// The budgets hold the lists, only one landmark's distances, and not even those.
TEST_P(Loading, ADeepGraphGetsMinimalLabelsInEveryBudget) {
  const LandmarkOptions landmarks{.count = 9, .selection = Selection::kCoverage};
  for (const Shape shape : {Shape::kGrid, Shape::kPath}) {
    Harness index(MakeGraph(shape, kind_, 3600, random_), landmarks);
    index.ExpectSound();
    const std::set<std::string> labels = StoredLabels(*index.db);
    for (const size_t bulk : {Budget(256 * kKiB), Budget(48 * kKiB), Budget(12 * kKiB)}) {
      Reload(index, bulk, landmarks);
      EXPECT_TRUE(StoredLabels(*index.db) == labels) << bulk;
    }
  }
}

// The smaller budgets hold only some lanes of the core's rows at a time.
TEST_P(Loading, LabelsByWayOfTheCoreEqualThoseOfTheWholeGraph) {
  LandmarkOptions landmarks{.count = 70, .selection = Selection::kDegree, .core = CoreUse::kOff};
  Harness index(MakeGraph(Shape::kCrawl, kind_, 1200, random_), landmarks);
  const std::set<std::string> labels = StoredLabels(*index.db);
  landmarks.core = CoreUse::kOn;
  for (const size_t bulk : {Budget(4 * kMiB), Budget(40 * kKiB), Budget(8 * kKiB)}) {
    Reload(index, bulk, landmarks);
    EXPECT_TRUE(StoredLabels(*index.db) == labels) << bulk;
  }
  index.ExpectSound();
}

TEST_P(Loading, TheChoiceOfLandmarksDependsOnTheGraphAlone) {
  const LandmarkOptions landmarks{.selection = Selection::kCoverage, .core = CoreUse::kOn};
  Harness index(MakeGraph(Shape::kCrawl, kind_, 1500, random_), landmarks);
  const std::vector<Key> chosen = Check(index->GetStats()).landmarks;
  Reload(index, Budget(8 * kKiB), landmarks, 1);
  EXPECT_EQ(Check(index->GetStats()).landmarks, chosen);
}

TEST_P(Loading, EachPhaseThatKnowsItsWorkCountsUpToIt) {
  Model graph = MakeGraph(Shape::kCrawl, kind_, 500, random_);
  graph.Apply({Change::kInsertEdge, "text", 1});
  std::map<std::string, Progress> last;
  LoadOptions options;
  static_cast<IndexOptions&>(options) = {
      kind_.directed, kind_.weighted, {.selection = Selection::kCoverage, .core = CoreUse::kOn}};
  options.progress = [&](const Progress& progress) {
    last[std::string(progress.phase)] = progress;
    return true;
  };
  const TempFolder folder;
  Check(Db::Load(
      folder / "index", [&](EdgeSink& sink) { return graph.SendTo(sink); }, options));
  for (const char* phase :
       {"numbering keys", "numbering edges", "sorting edges", "writing lists", "finding the core",
        "choosing landmarks", "writing the core", "labelling", "writing labels"}) {
    EXPECT_GT(last[phase].total, 0U) << phase;
    EXPECT_EQ(last[phase].done, last[phase].total) << phase;
  }
}

INSTANTIATE_TEST_SUITE_P(All, Loading, testing::ValuesIn(kKinds),
                         [](const auto& test) { return test.param.Name(); });

// A sink, and so outside the core, with more edges than one piece of a list holds.
TEST(Load, AVertexOutsideTheCoreTakesTheLeastOfAllItsNeighbours) {
  constexpr int kPages = 3000;
  Model graph({.directed = true});
  for (int v = 1; v <= kPages; ++v) {
    graph.Apply({Change::kInsertEdge, v, v % kPages + 1});
    graph.Apply({Change::kInsertEdge, v, 0});
  }
  Harness index(graph, {.count = 6, .selection = Selection::kCoverage, .core = CoreUse::kOn});
  index.ExpectSound();
}

// Two random graphs are joined by way of a vertex with the fewest edges.
TEST(Load, CoverageFindsABridgeInTheLeastBudget) {
  constexpr int kSide = 2000;
  Random random(1);
  Model graph;
  for (const int first : {0, kSide}) {
    for (int i = 0; i < 4 * kSide; ++i) {
      graph.Apply({Change::kInsertEdge, first + i % kSide, first + random() % kSide});
    }
  }
  const int bridge = 2 * kSide;
  graph.Apply({Change::kInsertEdge, 0, bridge});
  graph.Apply({Change::kInsertEdge, kSide, bridge});
  Harness index(graph);
  Reload(index, 6 * kKiB, {.count = 1, .selection = Selection::kCoverage});
  const Key chosen = Check(index->GetStats()).landmarks.at(0);
  EXPECT_TRUE(chosen == 0 || chosen == kSide || chosen == bridge) << chosen.ToString();
}

uint64_t BytesWritten() {
  std::ifstream counters("/proc/self/io");
  uint64_t value = 0;
  for (std::string name; counters >> name >> value;) {
    if (name == "wchar:") return value;
  }
  return 0;
}

TEST(Load, TheScratchOfAGridGrowsWithItsVerticesAndNotItsDepth) {
  if (BytesWritten() == 0 && !std::ifstream("/proc/self/io")) GTEST_SKIP() << "no counters of I/O";
  const auto bytes_a_vertex = [](uint64_t side) {
    const auto grid = [&](EdgeSink& sink) {
      std::vector<IntegerEdge> edges;
      for (uint64_t v = 0; v < side * side; ++v) {
        if (v % side > 0) edges.push_back({v, v - 1});
        if (v >= side) edges.push_back({v, v - side});
      }
      return sink.AddEdges(edges);
    };
    const TempFolder folder;
    Environment environment = Ample(Files());
    environment.budget.bulk = 8 * side * side;
    LoadOptions options;
    options.landmarks = {.count = 32, .selection = Selection::kCoverage};
    const uint64_t before = BytesWritten();
    LoadIndex(folder / "index", grid, options, environment);
    return (BytesWritten() - before) / (side * side);
  };
  const uint64_t small = bytes_a_vertex(100);
  EXPECT_GT(small, 0U);
  EXPECT_LT(bytes_a_vertex(400), small + small / 4);
}

TEST(Load, TheDiskCheckAddsUpWhatSharesADisk) {
  const TempFolder temp;
  const HeldFolder folder(Files(), temp.path());
  std::vector<std::string> notes;
  DiskCheck disk(folder, folder, [&](std::string_view note) { notes.emplace_back(note); });
  const uint64_t most = folder.FreeBytes() / 4 * 3;
  EXPECT_TRUE(Guard([&] { disk.Require({.index = most}); }).ok());
  EXPECT_TRUE(Guard([&] { disk.Require({.scratch = most}); }).ok());
  EXPECT_TRUE(Fails(Guard([&] { disk.Announce({most, most}); }), Code::kIoError, temp.path()));
  disk.Announce({.scratch = kMiB});
  EXPECT_TRUE(notes.empty());
}

TEST(Load, CanBeCancelledWhileItRenumbers) {
  const TempFolder folder;
  bool stop = false;
  LoadOptions options;
  options.progress = [&](const Progress& /*step*/) { return !stop; };
  Status at_the_text_key;
  const auto edges = [&](EdgeSink& sink) {
    for (int v = 0; v < 1000; ++v) Check(sink.AddEdge(v, v + 1, Length::Units(1)));
    stop = true;
    return at_the_text_key = sink.AddEdge("a", "b", Length::Units(1));
  };
  EXPECT_TRUE(Fails(Db::Load(folder / "index", edges, options).status(), Code::kCancelled));
  EXPECT_TRUE(Fails(at_the_text_key, Code::kCancelled));
}

}  // namespace
}  // namespace rockhop::test
