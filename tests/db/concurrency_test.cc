// Readers beside writers. ThreadSanitizer runs these too.

#include <atomic>
#include <future>
#include <thread>

#include "engine/base/process/machine.h"
#include "tests/support/barrier.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

enum class Variant { kPlain, kQueriesWait, kHierarchy };
constexpr const char* kVariantNames[] = {"", "Waiting", "Hierarchy"};

class Stress : public testing::TestWithParam<std::tuple<Kind, bool, Variant>> {};

TEST_P(Stress, EachAnswerIsFromACommitDuringOrJustBeforeTheQuery) {
  constexpr size_t kCommits = 60;
  constexpr size_t kReaders = 5;
  const auto [kind, tiny, variant] = GetParam();
  std::optional<ForcedHierarchy> forced;
  if (variant == Variant::kHierarchy) forced.emplace();
  Random random(7);
  Harness index(MakeGraph(Shape::kGrid, kind, 900, random),
                {.count = 4, .selection = Selection::kDegree}, tiny);
  index.options.query_during_commits = variant != Variant::kQueriesWait;
  index.Reopen();
  const std::vector<std::string> sources = {"0", "465"};
  std::vector<Batch> batches;
  std::vector<std::vector<Answer>> truth;
  std::vector<KeyPair> pairs(40);
  for (size_t i = 0; i < pairs.size(); ++i) pairs[i] = {sources[i % 2], random() % 900};
  for (size_t i = 0; i <= kCommits; ++i) {
    const Reach reaches[] = {index.model.From(sources[0]), index.model.From(sources[1])};
    truth.emplace_back();
    for (size_t p = 0; p < pairs.size(); ++p)
      truth[i].push_back(AnswerIn(reaches[p % 2], pairs[p].target.ToString()));
    if (i == kCommits) break;
    std::vector<Change> changes = RandomChanges(index.model, 4, true, random);
    std::erase_if(changes,
                  [](const Change& change) { return change.kind == Change::kRemoveVertex; });
    for (const Change& change : changes) index.model.Apply(change);
    batches.push_back(ToBatch(changes));
  }

  std::atomic<size_t> started = 0;
  std::atomic<size_t> finished = 0;
  std::atomic<size_t> queries = 0;
  const auto write = [&] {
    for (const Batch& batch : batches) {
      while (queries < started) std::this_thread::yield();
      ++started;
      EXPECT_EQ(index->Write(batch).status().message(), "");
      const Status checkpoint = started % 7 == 0 ? index->Checkpoint() : Status();
      EXPECT_EQ(checkpoint.message(), "");
      const Status rebuild = started % 25 == 0 ? index->Rebuild() : Status();
      EXPECT_EQ(rebuild.message(), "");
      ++finished;
    }
  };
  const auto read = [&](size_t reader) {
    for (size_t p = reader; finished < kCommits; p = (p + 1) % pairs.size(), ++queries) {
      const size_t first = finished;
      const Answer answer =
          reader == 1   ? Check(index->Distances(pairs))[p]
          : reader == 2 ? Check(index->ShortestPath(pairs[p].source, pairs[p].target)).answer
                        : Check(index->Distance(pairs[p].source, pairs[p].target));
      const auto window = std::span(truth).subspan(first, started - first + 1);
      EXPECT_TRUE(
          std::ranges::any_of(window, [&](const auto& answers) { return answers[p] == answer; }));
      index->GetCounters();
    }
  };
  RunInParallel(1 + kReaders, [&](size_t part) {
    if (part == 0) {
      write();
    } else {
      read(part);
    }
  });
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(Concurrency, Stress,
                         testing::Combine(testing::Values(kKinds[0], kKinds[3]), testing::Bool(),
                                          testing::Values(Variant::kPlain, Variant::kQueriesWait,
                                                          Variant::kHierarchy)),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  (std::get<1>(test.param) ? "Tiny" : "Ample") +
                                  kVariantNames[static_cast<int>(std::get<2>(test.param))];
                         });

TEST(Concurrency, ReadersDoNotWaitForASyncACheckpointOrARebuild) {
  Harness index(GraphOf("a-b b-c"));
  const auto while_held = [&](const std::string& path, const std::function<void()>& work,
                              const char* expected) {
    Barrier barrier(index.system, Call::kSync, path);
    const std::jthread thread(work);
    barrier.AwaitReached();
    EXPECT_EQ(index.Distance("a", "c"), expected);
    barrier.Release();
  };
  while_held(
      ".wal", [&] { index.Insert("a", "c"); }, "2");
  while_held(
      "index/store", [&] { Check(index->Checkpoint()); }, "1");
  Check(index->Rebuild({}, [&](const Progress& /*progress*/) {
    return std::async([&] { return index.Distance("a", "c"); }).get() == "1";
  }));
}

TEST(Concurrency, WaitingWritersShareASync) {
  constexpr size_t kWriters = 8;
  constexpr size_t kEach = 20;
  Harness index(GraphOf("0"));
  index.system.Observe([](Call call, const std::string& /*path*/) {
    if (call == Call::kSync) std::this_thread::sleep_for(std::chrono::milliseconds(2));
  });
  RunInParallel(kWriters, [&](size_t writer) {
    for (size_t i = 1; i <= kEach; ++i)
      Check(index->Write(Batch().InsertEdge(0, writer * kEach + i)));
  });
  EXPECT_EQ(index->GetCounters().commits, kWriters * kEach);
  EXPECT_LT(index->GetCounters().log_syncs, kWriters * kEach);
  index.Kill();
  index.Reopen();
  EXPECT_EQ(Check(index->Degree(0)), kWriters * kEach);
}

TEST(Concurrency, WritesGoOnDuringABackup) {
  Harness index(GraphOf("a-b"));
  index.options.max_replay = {};
  index.Reopen();
  index.Insert("b", "c");
  const Model before = index.model;
  {
    Barrier barrier(index.system, Call::kChange, "backup/store");
    const std::jthread backup([&] { Check(index->Backup(index.folder / "backup")); });
    barrier.AwaitReached();
    index.Insert("c", "d");
    barrier.Release();
  }
  const auto copy = Check(Db::Open(index.folder / "backup"));
  EXPECT_TRUE(Exported(*copy) == before);
  EXPECT_EQ(copy->Verify().message(), "");
  index.ExpectSound();
}

TEST(Concurrency, CloseWaitsForQueriesAndRefusesLaterOnes) {
  Harness index(GraphOf("a-b"));
  std::atomic<int> answered = 0;
  RunInParallel(4, [&](size_t part) {
    while (part == 0 && answered < 100) std::this_thread::yield();
    if (part == 0) return Check(index->Close());
    Result<Answer> answer = index->Distance("a", "b");
    for (; answer.ok(); answer = index->Distance("a", "b")) ++answered;
    EXPECT_TRUE(Fails(answer.status(), Code::kInvalidArgument, "closed"));
  });
}

}  // namespace
}  // namespace rockhop::test
