// Checkpoints and rebuilds on other threads than the commits. ThreadSanitizer runs these too.

#include <future>
#include <thread>

#include "engine/base/process/machine.h"
#include "tests/support/barrier.h"
#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// The graph after each commit. Commit i has the position i.
struct History {
  History(const Model& first, size_t commits, Random& random) : states{first} {
    for (size_t i = 1; i <= commits; ++i) {
      Model next = states.back();
      const std::vector<Change> changes = RandomChanges(next, 1 + random() % 6, true, random);
      for (const Change& change : changes) next.Apply(change);
      states.push_back(std::move(next));
      batches.push_back(ToBatch(changes).SetPosition(i));
    }
  }

  // Those that a call may see, which began after `first` and has ended.
  std::span<const Model> Since(size_t first) const {
    return std::span(states).subspan(first, started - first + 1);
  }

  std::vector<Model> states;
  std::vector<Batch> batches;
  std::atomic<size_t> started = 0;
  std::atomic<size_t> finished = 0;
};

void AskADistance(Db& db, const History& history, Random& random) {
  const size_t first = history.finished;
  const std::vector<std::string> keys = history.states[first].Keys();
  const std::string& source = keys[random() % keys.size()];
  const std::string& target = keys[random() % keys.size()];
  const Answer answer = Check(db.Distance(source, target));
  EXPECT_TRUE(std::ranges::any_of(history.Since(first),
                                  [&](const Model& state) {
                                    const bool known = state.lists().contains(source) &&
                                                       state.lists().contains(target);
                                    return answer == (known ? AnswerIn(state.From(source), target)
                                                            : Answer{Answer::kUnknown, {}});
                                  }))
      << source << " to " << target << " after commit " << first;
}

// It reads the rest of an iterator some commits after its first rows.
void ListEdgesSlowly(Db& db, const History& history) {
  constexpr size_t kCommitsMeanwhile = 25;
  const size_t first = history.finished;
  NewStream<KeyEdge> edges = db.Edges();
  const std::span<const Model> possible = history.Since(first);
  while (history.finished < std::min(first + kCommitsMeanwhile, history.batches.size()))
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  Model listed(history.states[0].kind());
  Check(ForEachRow(std::move(edges), [&](const KeyEdge& edge) {
    return listed.AddEdge(edge.source, edge.target, edge.weight);
  }));
  EXPECT_TRUE(std::ranges::any_of(possible,
                                  [&](const Model& state) {
                                    Model with_lone = listed;
                                    for (const std::string& key : state.Keys())
                                      Check(with_lone.AddVertex(key));
                                    return with_lone == state;
                                  }))
      << "after commit " << first;
}

class ForcedUpkeep : public testing::TestWithParam<std::tuple<Kind, bool>> {};

TEST_P(ForcedUpkeep, QueriesIteratorsAndOtherOpenersSeeWholeCommits) {
  constexpr size_t kCommits = 150;
  constexpr size_t kCommitsPerRebuild = 30;
  const auto [kind, with_hierarchy] = GetParam();
  SCOPED_TRACE(fmt::format("seed {}", BaseSeed()));
  const EagerUpkeep eager(100'000);
  std::optional<ForcedHierarchy> forced;
  if (with_hierarchy) forced.emplace();
  Random random(BaseSeed());
  Harness index(MakeGraph(Shape::kGrid, kind, 700, random), {.count = 4}, /*tiny=*/kind.directed);
  index.options.max_replay = std::chrono::milliseconds(1);
  index.Reopen();
  const auto follower = index.OpenReader();
  History history(index.model, kCommits, random);

  const auto write = [&] {
    for (const Batch& batch : history.batches) {
      ++history.started;
      EXPECT_EQ(index->Write(batch, {.sync = false}).status().message(), "");
      ++history.finished;
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      if (history.finished % kCommitsPerRebuild == 0) {
        EXPECT_EQ(index->RunUpkeep().message(), "");
      }
    }
  };
  RunInParallel(6, [&](size_t part) {
    if (part == 0) return write();
    Db& db = part % 2 == 0 ? *index.db : *follower;
    for (Random own(part); history.finished < kCommits && !HasFailure();) {
      if (part <= 3) {
        AskADistance(db, history, own);
      } else {
        ListEdgesSlowly(db, history);
      }
    }
  });
  const Metrics metrics = Check(index->GetMetrics());
  EXPECT_GE(metrics.rebuilds, kCommits / kCommitsPerRebuild);
  EXPECT_EQ(metrics.last_rebuild_error, "");
  EXPECT_GT(index->GetCounters().checkpoints, 0U);
  index.model = history.states.back();
  index.ExpectSound();
  EXPECT_EQ(follower->Verify().message(), "");
  index.Kill();
  index.Reopen();
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(All, ForcedUpkeep,
                         testing::Combine(testing::ValuesIn(kKinds), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  (std::get<1>(test.param) ? "Hierarchy" : "");
                         });

// The commits widen the rows and relabel, so that the checkpoint ends on other tables than it
// began.
TEST(Checkpoint, LetsCommitsOfEveryKindGoOn) {
  const TuningScope scope;
  tuning.commit.slow = std::chrono::hours(1);
  for (const size_t changes : {5, 1500}) {
    Random random(BaseSeed());
    Harness index(MakeGraph(Shape::kPowerLaw, kKinds[3], 400, random), {.count = 4});
    const auto follower = index.OpenReader();
    index.Write(RandomChanges(index.model, 20, true, random));
    {
      Barrier barrier(index.system, Call::kOpen, "staging/");
      const std::jthread checkpoint([&] { Check(index->Checkpoint()); });
      barrier.AwaitReached();
      EXPECT_EQ(Check(index->GetMetrics()).upkeep, UpkeepState::kCheckpointing);
      index.Write(RandomChanges(index.model, changes, true, random));
      const std::string landmark = Check(index->GetStats()).landmarks.at(0).ToString();
      index.Insert(landmark, "far", Length::Units(1'000'000));
      ExpectAnswers(*follower, index.model, 2, 20, random);
      barrier.Release();
    }
    index.ExpectSound();
    EXPECT_EQ(follower->Verify().message(), "");
    index.Reopen();
    index.ExpectSound();
  }
}

TEST(Checkpoint, LeavesItsCacheToAReaderThatIsAheadOfIt) {
  Random random(1);
  Harness index(MakeGraph(Shape::kGrid, {}, 2500, random), {.count = 2});
  const auto follower = index.OpenReader();
  index.Insert(0, 51);
  uint64_t pages_read = 0;
  {
    Barrier barrier(index.system, Call::kOpen, "staging/");
    const std::jthread checkpoint([&] { Check(index->Checkpoint()); });
    barrier.AwaitReached();
    index.Insert(100, 151);
    Exported(*follower);
    pages_read = follower->GetCounters().pages_read;
    barrier.Release();
  }
  EXPECT_TRUE(Exported(*follower) == index.model);
  EXPECT_EQ(follower->GetCounters().pages_read, pages_read);
  EXPECT_EQ(follower->Verify().message(), "");
}

TEST(Checkpoint, HoldsCommitsBackOnceItIsLongOverdue) {
  Harness index(GraphOf("0-1"));
  index.options.max_replay = {};
  index.Reopen();
  Barrier barrier(index.system, Call::kOpen, "staging/");
  auto commit = std::async(std::launch::async, [&] { index.Insert(1, 2); });
  barrier.AwaitReached();
  EXPECT_EQ(commit.wait_for(std::chrono::seconds(0)), std::future_status::timeout);
  EXPECT_EQ(index.Distance(0, 2), "2");
  barrier.Release();
  commit.get();
  EXPECT_GT(Check(index->GetMetrics()).stall_nanoseconds, 0U);
}

TEST(Close, GivesUpALargeRebuildAndLeavesNothingOfIt) {
  const EagerUpkeep eager(100'000);
  tuning.upkeep.rebuild_steps_at_close = 0;
  Harness index(GraphOf("a-b"));
  {
    Barrier barrier(index.system, Call::kChange, "store.next");
    index.Insert("b", "c");
    barrier.AwaitReached();
    index.Insert("c", "d");
    auto closed = std::async(std::launch::async, [&] { return index->Close(); });
    // Nothing shows that closing has begun to wait. If it has not, the rebuild just finishes.
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    barrier.Release();
    EXPECT_EQ(closed.get().message(), "");
  }
  EXPECT_FALSE(Files().Exists(index.path + "/store.next"));
  EXPECT_EQ(Files().List(index.path + "/log").size(), 1U);
  index.Reopen();
  EXPECT_EQ(index->GetRecovery().commits_replayed, 0U);
  index.ExpectSound();
}

}  // namespace

}  // namespace rockhop::test
