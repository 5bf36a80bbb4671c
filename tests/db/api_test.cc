// The contract in rockhop/db.h.

#include <filesystem>

#include "engine/base/coding.h"
#include "engine/graph/graph_writer.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

namespace fs = std::filesystem;

TEST(Api, OpeningMakesNothing) {
  const TempFolder folder;
  EXPECT_TRUE(Fails(Db::Open(folder / "typo").status(), Code::kNotFound, "no index"));
  EXPECT_TRUE(Fails(Db::Open(folder.path()).status(), Code::kNotFound, "not a Rockhop index"));
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(Api, LoadingTakesOnlyAFreeFolder) {
  const TempFolder folder;
  Check(Db::Create(folder / "index"));
  EXPECT_TRUE(Fails(Db::Create(folder / "index"), Code::kAlreadyExists, "an index already"));
  EXPECT_TRUE(Fails(Db::Create(folder.path()), Code::kAlreadyExists, "other files"));
  EXPECT_TRUE(Fails(Db::Destroy(folder.path()), Code::kAlreadyExists, "other files"));
  {
    const auto db = Check(Db::Open(folder / "index"));
    EXPECT_TRUE(Fails(Db::Destroy(folder / "index"), Code::kInUse));
  }
  Check(Db::Destroy(folder / "index"));
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(Api, AFailedOrCancelledLoadLeavesNothing) {
  const TempFolder folder;
  const auto ignores_errors = [](EdgeSink& sink) {
    static_cast<void>(sink.AddEdge(std::string(1025, 'k'), 1, {}));
    return Status();
  };
  EXPECT_TRUE(
      Fails(Db::Load(folder / "a", ignores_errors).status(), Code::kInvalidArgument, "1024"));
  EXPECT_TRUE(
      Fails(Db::Load(folder / "b", [](EdgeSink&) -> Status { throw std::runtime_error("mine"); })
                .status(),
            Code::kInternal, "mine"));
  LoadOptions options;
  options.progress = [](const Progress& progress) { return progress.phase != "labelling"; };
  const auto edges = [](EdgeSink& sink) { return GraphOf("a-b").SendTo(sink); };
  EXPECT_TRUE(Fails(Db::Load(folder / "c", edges, options).status(), Code::kCancelled));
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(Api, TheLoadSummaryCountsWhatWasDropped) {
  const TempFolder folder;
  const IntegerEdge edges[] = {{1, 2}, {2, 1}, {1, 2}, {3, 3}, {2, 4}};
  const LoadSummary summary =
      Check(Db::Load(folder / "index", [&](EdgeSink& sink) { return sink.AddEdges(edges); }));
  EXPECT_EQ(
      std::tuple(summary.vertices, summary.edges, summary.loops_dropped, summary.repeats_dropped),
      std::tuple(4U, 2U, 1U, 2U));
}

TEST(Api, ABudgetBelowTheFloorIsRefusedWithOneThatWouldDo) {
  const TempFolder folder;
  Environment environment = Ample(Files());
  environment.budget.bulk = 16 * kKiB;
  EXPECT_TRUE(Fails(Guard([&] { LoadModel(folder / "index", GraphOf("0-60000"), environment); }),
                    Code::kMemoryBudget, "--memory 64M would do"));
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(Api, KeysAreNumberedOutOfCore) {
  Random random(3);
  Model graph({.directed = true, .weighted = true});
  const auto key = [&] {
    const uint64_t n = random() % 900;
    return n % 3 == 0   ? Key(n << 40)
           : n % 3 == 1 ? Key(n)
                        : Key(fmt::format("https://example.org/{}", n));
  };
  for (int i = 0; i < 1500; ++i) Check(graph.AddEdge(key(), key(), RandomWeight(random)));
  Harness(graph, {.count = 3}, true).ExpectSound();
}

TEST(Api, ABadBatchChangesNothing) {
  Harness index(GraphOf("a-b", {.weighted = true}));
  const auto write = [&](const Batch& batch) { return index->Write(batch).status(); };
  EXPECT_TRUE(Fails(write(Batch().InsertEdge("b", "c").InsertVertex("\xFF")),
                    Code::kInvalidArgument, "UTF-8"));
  EXPECT_TRUE(Fails(write(Batch().InsertEdge("b", "c", Length::Units(1'000'000'001))),
                    Code::kInvalidArgument, "limit"));
  EXPECT_TRUE(Fails(write(Batch().InsertEdge("b", "c").SetPosition(0)), Code::kInvalidArgument,
                    "start at 1"));
  Batch large;
  for (int v = 0; large.cost() <= index->MaxBatchCost(); ++v) large.InsertEdge(v, v + 1);
  EXPECT_TRUE(Fails(write(large), Code::kMemoryBudget, "--batch"));
  index.Insert("a", "d");
  index.Kill();
  index.Reopen();
  index.ExpectSound();
}

TEST(Api, ThePositionSkipsResentBatchesAndSurvivesAKill) {
  Harness index(GraphOf("a-b"));
  EXPECT_TRUE(Check(index->Write(Batch().InsertEdge("b", "c").SetPosition(7))));
  EXPECT_TRUE(Check(index->Write(Batch().InsertEdge("c", "d"))));
  index.Kill();
  index.Reopen();
  EXPECT_EQ(index->Position(), 7U);
  EXPECT_FALSE(Check(index->Write(Batch().RemoveEdge("b", "c").SetPosition(7))));
  EXPECT_EQ(index.Distance("a", "d"), "3");
  EXPECT_TRUE(Check(index->Write(Batch().SetPosition(9))));
  index.Reopen();
  EXPECT_EQ(Check(index->GetStats()).position, 9U);
}

TEST(Api, OneWriterAndManyReaders) {
  Harness index(GraphOf("a-b"));
  Options read_only;
  read_only.read_only = true;
  EXPECT_TRUE(Fails(Db::Open(index.path).status(), Code::kInUse, "in use"));
  const auto first = Check(Db::Open(index.path, read_only));
  Check(index->Close());
  EXPECT_TRUE(Fails(index->Distance("a", "b").status(), Code::kInvalidArgument, "closed"));
  const auto second = Check(Db::Open(index.path, read_only));
  EXPECT_EQ(Db::Open(index.path).status().message(), "");
  EXPECT_TRUE(Fails(second->Write(Batch().InsertVertex(1)).status(), Code::kReadOnly));
}

TEST(Api, AReaderRecoversWithoutWritingToTheFolder) {
  Random random(2);
  Harness index(MakeGraph(Shape::kPath, {}, 1000, random), {.count = 2});
  index.Insert(0, 999);
  index.Kill();
  index.system.Intercept([&](Call call, const std::string& path, const Disk& /*disk*/) {
    return call != Call::kOpen && call != Call::kRead && path.starts_with(index.path)
               ? Fault::kIoError
               : Fault::kNone;
  });
  const uint64_t size = Files().TreeSize(index.path);
  index.options.read_only = true;
  index.environment = Tiny(index.system.files(), {});
  index.Reopen();
  EXPECT_GT(index->GetCounters().pages_spilled, 0U);
  index.ExpectSound();
  EXPECT_EQ(Files().TreeSize(index.path), size);
}

TEST(Api, CheckpointsBoundTheLogAndACleanCloseReplaysNothing) {
  Harness index(GraphOf("0-1"));
  for (int v = 1; v < 6; ++v) index.Insert(v, v + 1);
  index.Kill();
  index.options.max_replay = {};
  index.Reopen();
  EXPECT_EQ(index->GetRecovery().commits_replayed, 5U);
  for (int v = 6; v < 40; ++v) index.Insert(v, v + 1);
  EXPECT_EQ(Files().List(index.path + "/log").size(), 1U);
  index.Kill();
  index.options = {};
  index.Reopen();
  EXPECT_EQ(index->GetRecovery().commits_replayed, 0U);
  index.Insert(0, 40);
  index.Reopen();
  EXPECT_EQ(index->GetRecovery().commits_replayed, 0U);
  index.ExpectSound();
}

TEST(Api, ACallbackMayCloseTheIndexAndMakeNoOtherCall) {
  Random random(1);
  Harness index(MakeGraph(Shape::kGrid, {}, 2500, random), {.count = 1});
  index.Insert("a", "b");
  const auto call_back = [&] {
    EXPECT_TRUE(Fails(index->Checkpoint(), Code::kInvalidArgument, "inside another call"));
    EXPECT_TRUE(Fails(index->Contains(0).status(), Code::kInvalidArgument, "inside another call"));
    EXPECT_TRUE(index->Close().ok());
    return false;
  };
  EXPECT_TRUE(Fails(index->Distance(0, 1275, {.cancelled = call_back}).status(),
                    Code::kInvalidArgument, "closed"));
  EXPECT_EQ(Check(Db::Open(index.path))->GetRecovery().commits_replayed, 0U);
}

TEST(Api, OpeningReadsNoPages) {
  Random random(2);
  Harness index(MakeGraph(Shape::kPowerLaw, {}, 2000, random));
  EXPECT_EQ(index->GetCounters().pages_read, 0U);
  index.options.warm = true;
  index.Reopen();
  const uint64_t warmed = index->GetCounters().pages_read;
  ExpectAnswers(*index.db, index.model, 3, 100, random);
  EXPECT_EQ(index->GetCounters().pages_read, warmed);
  EXPECT_GT(index->GetCounters().cache_hits, 0U);
}

TEST(Api, RebuildChangesTheLandmarksOrNothing) {
  Random random(4);
  Harness index(MakeGraph(Shape::kGrid, {}, 400, random), {.count = 3});
  const auto stop = [](const Progress& progress) {
    return progress.phase != "writing labels" || progress.done == 0;
  };
  EXPECT_TRUE(Fails(index->Rebuild(LandmarkOptions{.count = 40}, stop), Code::kCancelled));
  EXPECT_TRUE(Fails(index->Rebuild(LandmarkOptions{.count = 257}), Code::kInvalidArgument, "256"));
  EXPECT_EQ(Check(index->GetStats()).landmarks.size(), 3U);
  index.ExpectSound();
  Check(index->Rebuild(LandmarkOptions{.count = 40, .selection = Selection::kCoverage}));
  index.Kill();
  index.Reopen();
  EXPECT_EQ(Check(index->GetStats()).landmarks.size(), 40U);
  index.ExpectSound();
}

TEST(Api, AQueryCanBeCancelledOrGivenADeadline) {
  Random random(1);
  Harness index(MakeGraph(Shape::kGrid, {}, 2500, random), {.count = 1});
  int polls = 0;
  EXPECT_TRUE(Fails(index->Distance(0, 1275, {.cancelled = [&] { return ++polls > 3; }}).status(),
                    Code::kCancelled));
  EXPECT_TRUE(
      Fails(index->Distance(0, 1275, {.deadline = std::chrono::steady_clock::now()}).status(),
            Code::kDeadlineExceeded));
  EXPECT_EQ(index.Distance(0, 1275), "50");
}

TEST(Api, CallsThatNeedAVertexNameTheUnknownOne) {
  Harness index(GraphOf("a-b c-b", {.directed = true}));
  EXPECT_TRUE(Fails(index->Degree("z").status(), Code::kUnknownVertex, "'z'"));
  EXPECT_TRUE(Fails(index->DistanceBounds("a", "z").status(), Code::kUnknownVertex, "'z'"));
  EXPECT_EQ(Check(index->Degree("b", Follow::kIncoming)), 2U);
  EXPECT_EQ(Check(index->Degree("b")), 0U);
  index.Write({{Change::kRemoveVertex, "b"}});
  EXPECT_EQ(index.Distance("a", "b"), "unknown");
}

TEST(Api, ANewerFormatIsRefusedByName) {
  Harness index(GraphOf("a-b"));
  index.db.reset();
  std::string bytes = "ROCKHOPI";
  PutFixed(bytes, uint32_t{4});
  PutFixed(bytes, Hash(bytes));
  WriteFile(index.path + "/ROCKHOP", bytes);
  EXPECT_TRUE(Fails(Db::Open(index.path).status(), Code::kUnsupportedFormat, "format version 4"));
}

TEST(Api, AFailedAssertionPoisonsTheIndexAndLosesNothing) {
  Harness index(GraphOf("a-b"));
  index.Insert("b", "c");
  const Status failed =
      index->Inspect([](GraphWriter& graph) { ROCKHOP_ASSERT(graph.slots() == 0); });
  EXPECT_TRUE(Fails(failed, Code::kInternal, "graph.slots() == 0"));
  EXPECT_TRUE(Fails(index->Distance("a", "c").status(), Code::kInternal, "reopen"));
  EXPECT_TRUE(Fails(index->Write(Batch().InsertVertex("d")).status(), Code::kInternal));
  index.Reopen();
  EXPECT_EQ(index.Distance("a", "c"), "2");
}

}  // namespace
}  // namespace rockhop::test
