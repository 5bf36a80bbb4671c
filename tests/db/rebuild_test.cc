// Rebuilds: what they keep, what they erase, and when they start by themselves.

#include <filesystem>
#include <future>

#include "engine/base/io/folder_marks.h"
#include "engine/storage/rocks/store_folders.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

bool AnyFileHolds(const std::string& folder, std::string_view text) {
  return std::ranges::any_of(std::filesystem::recursive_directory_iterator(folder),
                             [&](const auto& entry) {
                               return entry.is_regular_file() &&
                                      Files().ReadAll(entry.path()).find(text) != std::string::npos;
                             });
}

GraphInfo InfoOf(Harness& index) {
  GraphInfo info;
  Check(index->Inspect([&](GraphWriter& graph) { info = graph.info(); }));
  return info;
}

Metrics MetricsOf(Harness& index) { return Check(index->GetMetrics()); }

// A path of text keys, of which only the last `window` stay.
void Slide(Harness& index, int first, int end, int window) {
  for (int i = first; i < end; ++i) {
    index.Write({{Change::kInsertEdge, fmt::format("visit-{}", i), fmt::format("visit-{}", i + 1),
                  Length::Units(1)},
                 {Change::kRemoveVertex, fmt::format("visit-{}", i - window)}});
  }
}

class RebuildBesideCommits : public testing::TestWithParam<std::tuple<Kind, bool>> {};

TEST_P(RebuildBesideCommits, KeepsThoseOfEveryPhase) {
  const auto [kind, with_hierarchy] = GetParam();
  std::optional<ForcedHierarchy> forced;
  if (with_hierarchy) forced.emplace();
  Random random(BaseSeed());
  Harness index(MakeGraph(Shape::kCrawl, kind, 300, random), {.count = 3});
  const auto reader = index.OpenReader();
  std::set<std::string> phases;
  const auto commit_in_each_phase = [&](const Progress& step) {
    if (!phases.emplace(step.phase).second) return true;
    std::async(std::launch::async, [&] {
      index.Write(RandomChanges(index.model, 6, true, random));
      EXPECT_EQ(Check(reader->GetMetrics()).upkeep, UpkeepState::kRebuilding);
      if (phases.size() % 3 == 0) Check(index->Checkpoint());
      ExpectAnswers(*index.db, index.model, 1, 20, random);
      ExpectAnswers(*reader, index.model, 1, 20, random);
    }).get();
    return true;
  };
  Check(index->Rebuild({}, commit_in_each_phase));
  EXPECT_GE(phases.size(), 5U);
  EXPECT_TRUE(phases.contains("catching up"));
  index.ExpectSound();
  EXPECT_TRUE(Exported(*reader) == index.model);
  EXPECT_EQ(reader->Verify().message(), "");
  index.Kill();
  index.Reopen();
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(All, RebuildBesideCommits,
                         testing::Combine(testing::ValuesIn(kKinds), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  (std::get<1>(test.param) ? "Hierarchy" : "");
                         });

TEST(Rebuild, ErasesARemovedKeyFromEveryFileAndLaterBackups) {
  Harness index(GraphOf("loadedsecret-a a-b"));
  const auto idle_reader = index.OpenReader();
  index.Insert("checkpointedsecret", "a");
  Check(index->Checkpoint());
  index.Insert("loggedsecret", "b");
  for (const char* key : {"loadedsecret", "checkpointedsecret", "loggedsecret"})
    index.Write({{Change::kRemoveVertex, key}});
  EXPECT_TRUE(AnyFileHolds(index.path, "secret"));
  Check(index->Rebuild());
  EXPECT_FALSE(AnyFileHolds(index.path, "secret"));
  EXPECT_EQ(InfoOf(index).slots, 2U);
  Check(index->Backup(index.folder / "of the writer"));
  Check(idle_reader->Backup(index.folder / "of the reader"));
  EXPECT_FALSE(AnyFileHolds(index.folder.path(), "secret"));
  index.ExpectSound();
}

// The last query on an old checkpoint removes the files that were kept for it, at any time.
TEST(Rebuild, SucceedsIfAnotherThreadRemovesAnOldFileFirst) {
  Harness index(GraphOf("a-b b-c"));
  std::atomic<int> removed = 0;
  index.system.Observe([&](Call call, const std::string& path) {
    const bool is_old = path.find("/store/") != std::string::npos && path.ends_with(".sst");
    if (call == Call::kChange && is_old && std::filesystem::exists(index.path + "/store-1"))
      removed += static_cast<int>(std::filesystem::remove(path));
  });
  EXPECT_EQ(index->Rebuild().message(), "");
  index.system.Observe(nullptr);
  EXPECT_GT(removed, 0);
  EXPECT_FALSE(std::filesystem::exists(index.path + "/store"));
  index.ExpectSound();
}

TEST(Rebuild, DropsLoneVerticesOnlyWhenAsked) {
  Harness index(GraphOf("a-b c d"));
  const auto reader = index.OpenReader();
  Check(index->Rebuild());
  EXPECT_TRUE(Exported(*index.db) == GraphOf("a-b c d"));
  const Revision before = index->GetRevision();
  Check(index->RebuildWith({.drop_lone_vertices = true}));
  EXPECT_NE(index->GetRevision(), before);
  index.model = GraphOf("a-b");
  index.ExpectSound();
  EXPECT_TRUE(Exported(*reader) == index.model);
}

TEST(Rebuild, LeavesAStoreThatSomeoneStillOpensFilesOf) {
  Harness index(GraphOf("a-b"));
  {
    const FolderMarks marks(HeldFolder(Files(), index.path + "/store"));
    marks.Hold(kWholeStoreMark);
    Check(index->Rebuild());
    EXPECT_TRUE(Files().Exists(index.path + "/store/CURRENT"));
  }
  index.Reopen();
  EXPECT_FALSE(Files().Exists(index.path + "/store"));
  index.ExpectSound();
}

TEST(Rebuild, MakesIntegerKeysThatCameOutOfOrderTheirOwnNumbers) {
  Harness index(GraphOf("70000-0"));
  std::vector<Change> changes;
  for (int v = 1; v < 2000; ++v)
    changes.push_back({Change::kInsertEdge, v, v / 2, Length::Units(1)});
  index.Write(changes);
  EXPECT_EQ(InfoOf(index).direct_keys, 0U);
  Check(index->Rebuild());
  EXPECT_EQ(InfoOf(index).direct_keys, InfoOf(index).slots);
}

TEST(AutomaticRebuild, KeepsTheNumbersInProportionToTheGraph) {
  constexpr int kWindow = 100;
  const EagerUpkeep eager;
  Harness index{Model()};
  for (int first = 0; first < 30 * kWindow; first += kWindow) {
    Slide(index, first, first + kWindow, kWindow);
    Check(index->RunUpkeep());
    ASSERT_LE(InfoOf(index).slots, 3U * kWindow);
  }
  EXPECT_FALSE(AnyFileHolds(index.path, "visit-1000"));
  index.ExpectSound();
}

TEST(AutomaticRebuild, WaitsUntilItHasBeenPaidFor) {
  constexpr int kHubs = 20;
  constexpr int kLeaves = 20000;
  Model stars;
  for (int v = 0; v < kHubs; ++v) Check(stars.AddEdge(v, (v + 1) % kHubs, {}));
  for (int v = kHubs; v < kLeaves; ++v) Check(stars.AddEdge(v % kHubs, v, {}));
  Harness index(stars, {.core = CoreUse::kOn});
  const uint64_t core_edges = InfoOf(index).core.edges;
  for (int v = kHubs; v < 1000; ++v) index.Insert(v, v + kHubs);
  Check(index->RunUpkeep());
  EXPECT_GT(InfoOf(index).core.edges, 10 * core_edges);
  EXPECT_EQ(index->GetCounters().relabellings, 0U);
  const double due = MetricsOf(index).rebuild_due;
  EXPECT_GT(due, 0);
  index.Reopen();
  EXPECT_NEAR(MetricsOf(index).rebuild_due, due, due / 100);
}

TEST(AutomaticRebuild, IsPaidForByQueriesToo) {
  constexpr int kLength = 3000;
  const EagerUpkeep eager(0);
  Harness index{Model()};
  for (int v = 0; v < kLength; ++v) index.Insert(v, v + 1);
  Check(index->RunUpkeep());
  EXPECT_EQ(MetricsOf(index).rebuilds, 0U);
  for (int i = 0; i < 20; ++i) EXPECT_EQ(index.Distance(0, kLength), "3000");
  Check(index->RunUpkeep());
  EXPECT_EQ(MetricsOf(index).rebuilds, 1U);
  EXPECT_FALSE(Check(index->GetStats()).landmarks.empty());
}

// A query reads the label of each vertex that it prunes. That is work, as an expansion is.
TEST(AutomaticRebuild, IsPaidForByPrunedVerticesToo) {
  constexpr int kVertices = 10000;
  Random random(1);
  Harness index(MakeGraph(Shape::kGrid, {}, kVertices, random),
                {.count = 8, .core = CoreUse::kOff});
  index.options.landmark_upkeep = false;
  index.Reopen();
  for (int v = 0; v < 1000; ++v) index.Insert(v, kVertices + v);
  const GraphInfo info = InfoOf(index);
  const auto size = static_cast<double>(info.vertices + info.edges);
  const double wasted_share = 1 - static_cast<double>(info.size_at_choice) / size;
  const double cost = static_cast<double>(tuning.upkeep.fixed_rebuild_steps) + size;
  const double due = MetricsOf(index).rebuild_due;

  for (int i = 0; i < 5000; ++i) index.Distance(random() % kVertices, random() % kVertices);
  const Counters counters = index->GetCounters();
  const auto work = static_cast<double>(counters.vertices_expanded + counters.vertices_pruned);
  ASSERT_GT(counters.vertices_pruned, work / 50);
  EXPECT_NEAR((MetricsOf(index).rebuild_due - due) * cost / wasted_share, work, work / 200);
}

TEST(AutomaticRebuild, WaitsForAHostThatDrivesUpkeepItself) {
  const EagerUpkeep eager;
  Harness index{Model()};
  index.options.background_upkeep = false;
  index.Reopen();
  std::atomic<int> calls_of_other_threads = 0;
  index.system.Observe(
      [&, host = std::this_thread::get_id()](Call /*call*/, const std::string& /*path*/) {
        if (std::this_thread::get_id() != host) ++calls_of_other_threads;
      });
  Slide(index, 0, 300, 50);
  index.system.Observe(nullptr);
  EXPECT_EQ(calls_of_other_threads, 0);
  EXPECT_GE(MetricsOf(index).rebuild_due, 1);
  Check(index->RunUpkeep());
  EXPECT_EQ(MetricsOf(index).rebuilds, 1U);
  EXPECT_EQ(MetricsOf(index).rebuild_due, 0);
  index.ExpectSound();
}

TEST(AutomaticRebuild, ThatFindsTheDiskFullLeavesCommitsGoing) {
  const EagerUpkeep eager;
  Harness index(GraphOf("a-b"));
  index.system.Intercept([](Call call, const std::string& path, const Disk& /*disk*/) {
    const bool is_new_table = path.find("staging.next") != std::string::npos;
    return call == Call::kWrite && is_new_table ? Fault::kNoSpace : Fault::kNone;
  });
  Slide(index, 0, 100, 20);
  static_cast<void>(index->RunUpkeep());  // It fails too, unless the last try was the thread's.
  EXPECT_GT(MetricsOf(index).failed_rebuilds, 0U);
  EXPECT_NE(MetricsOf(index).last_rebuild_error, "");
  EXPECT_FALSE(Files().Exists(index.path + "/store.next"));
  index.system.Intercept(nullptr);
  Slide(index, 100, 200, 20);
  Check(index->RunUpkeep());
  EXPECT_GT(MetricsOf(index).rebuilds, 0U);
  index.ExpectSound();
}

}  // namespace

}  // namespace rockhop::test
