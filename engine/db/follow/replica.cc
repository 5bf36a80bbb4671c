#include "engine/db/follow/replica.h"

#include <fmt/format.h>

#include "engine/base/tuning.h"
#include "engine/db/follow/log_reading.h"
#include "engine/db/upkeep/relabel.h"
#include "engine/db/upkeep/wear.h"

namespace rockhop {

Replica::Replica(SharedState& shared, const CommitCounters& posted, bool read_only)
    : shared_(shared),
      graph_(shared.cache, shared.versions, shared.environment.budget.undo()),
      seen_(posted),
      cache_enlarged_(read_only) {
  const Budget& budget = shared.environment.budget;
  if (cache_enlarged_) shared.cache.Resize(budget.pages + budget.reader_pages);
  Restart(ReadCheckpoint());
}

Replica::Replica(SharedState& shared, const std::shared_ptr<const CheckpointReader>& checkpoint)
    : shared_(shared),
      graph_(shared.cache, shared.versions, shared.environment.budget.undo()),
      shown_from_(UINT64_MAX) {
  Restart({checkpoint, Meta::Read(*checkpoint)});
}

void Replica::Show() {
  graph_.Publish();
  shown_from_ = graph_.info().sequence;
}

Replica::Stored Replica::ReadCheckpoint() const {
  Stored stored{shared_.store.OpenCheckpoint()};
  stored.meta = Meta::Read(*stored.snapshot);
  shared_.environment.budget.Require(
      fmt::format("an index of {} vertices", stored.meta.graph.vertices),
      [&](const Budget& budget) { return budget.CanServe(stored.meta.graph); });
  return stored;
}

void Replica::Restart(const Stored& stored) {
  failure_ = {Code::kIoError, "the index must be reopened, after a failure to read its checkpoint"};
  graph_.Reset(stored.snapshot, stored.meta);
  if (updater_) counted_.vertices_affected += updater_->affected();
  const Budget& budget = shared_.environment.budget;
  updater_.emplace(graph_, shared_.space, budget.repair_queue(),
                   [&budget](const GraphInfo& info) { return CanRelabel(budget, info); });
  checkpoint_ = stored.meta;
  apply_time_ = {};
  apply_look_ups_ = 0;
  marked_.reset();
  marked_segment_ = checkpoint_.segment;
  ResumeAt(wal::LogEnd::At(shared_.folder.LogStart(checkpoint_)));
  if (!hidden()) Show();
  failure_ = {};
}

void Replica::Mark() {
  graph_.Mark();
  marked_ = {graph_.info(), graph_.labels().landmarks().vertices(),
             graph_.labels().format().width(), apply_time_, apply_look_ups_};
}

void Replica::Adopt(const std::shared_ptr<const CheckpointReader>& snapshot, const Meta& meta,
                    const PageSet* rewritten) {
  ROCKHOP_ASSERT(marked_ && marked_->Equals(meta));
  graph_.Checkpointed(snapshot, meta, rewritten);
  checkpoint_ = meta;
  apply_time_ -= marked_->apply_time;
  apply_look_ups_ -= marked_->apply_look_ups;
  marked_.reset();
}

void Replica::ResumeAt(const wal::LogEnd& place) {
  scanner_.emplace(shared_.folder.log_files(), shared_.folder.log_path(), place);
}

void Replica::Count(Counters& counters) const {
  CountReads(graph_, counters);
  counters.cache_hits += counted_.cache_hits;
  counters.pages_read += counted_.pages_read;
  counters.vertices_affected += counted_.vertices_affected + updater_->affected();
  counters.relabellings += counted_.relabellings;
}

void Replica::Warm() {
  PagedGraph for_queries(shared_.cache, PageAccess::kForQueries);
  for_queries.Bind(graph_.state(), std::nullopt);
  const PagedGraph::Use use(for_queries);
  for_queries.pages().Warm();
  CountReads(for_queries, counted_);
}

Clock::duration Replica::ReplayTime() const {
  const GraphState& state = graph_.state();
  const uint64_t pages =
      uint64_t{state.pages(kLists)} + state.pages(kRows) + state.pages(kCoreLists);
  const uint64_t cold = std::min(apply_look_ups_, pages * Directions(state.directed()).size());
  return apply_time_ + static_cast<int64_t>(cold) * tuning.upkeep.cold_page;
}

Clock::duration Replica::Apply(std::span<const std::string_view> payloads,
                               StaleLandmarks stale_landmarks) {
  if (std::exchange(cache_enlarged_, false)) {
    shared_.cache.Resize(shared_.environment.budget.pages);
    graph_.Replan();
  }
  const Clock::time_point start = Clock::now();
  const uint64_t look_ups = graph_.pages().look_ups();
  const bool was_hidden = hidden();
  const Status status = Guard([&] {
    if (!was_hidden) graph_.transaction().Begin();
    for (const std::string_view payload : payloads) {
      if (updater_->Apply(payload) == Updater::Labels::kRepaired) continue;
      Reporter silent;
      std::optional<LandmarkOptions> choice;
      if (stale_landmarks == StaleLandmarks::kChooseAfresh &&
          LandmarksAreStale(graph_.info(), graph_.labels().landmarks().size()))
        choice = graph_.info().options.landmarks;
      Relabel(graph_, choice, shared_.environment, shared_.space, silent);
      ++counted_.relabellings;
    }
    if (hidden()) return graph_.transaction().CommitHidden();
    Show();
  });
  if (!status.ok()) {
    failure_ = {status.code(),
                fmt::format("the index must be reopened, after: {}", status.message())};
    if (!was_hidden) shared_.versions.Refuse(failure_);
    Check(status);
  }
  const Clock::duration time = Clock::now() - start;
  apply_time_ += time;
  apply_look_ups_ += graph_.pages().look_ups() - look_ups;
  return time;
}

// Returns false if the readable log ends before `last`.
bool Replica::Replay(uint64_t last, const std::function<void()>& poll) {
  const Budget& budget = shared_.environment.budget;
  return scanner_->Read(last, budget.batch, [&](const wal::Commit& commit) {
    if (poll) poll();
    const ChangeReader changes(commit.payload);

    const size_t cost = CommitCost(commit.payload.size(), changes.size());
    GraphInfo grown = graph_.info();
    GrowAtMost(grown, commit.payload);
    budget.Require("replaying the log", [&](const Budget& other) {
      return cost <= other.batch + kKiB && other.CanServe(grown);
    });
    // The writer may be making a checkpoint of the graph as it is at the start of a segment.
    if (std::exchange(marked_segment_, commit.segment) != commit.segment) Mark();
    Apply({&commit.payload, 1});
    ++replayed_.commits_replayed;
    replayed_.changes_replayed += changes.size();
  });
}

void Replica::ReplayOwnLog(uint64_t last, const std::function<void()>& poll) {
  if (Replay(last, poll)) return;
  CheckLogSound(scanner_->Diagnose(), shared_.folder.path());
  Fail(Code::kIoError, "{}: commit {} cannot be read back from the log", shared_.folder.path(),
       graph_.info().sequence + 1);
}

void Replica::MoveTo(const Stored& stored, const CommitCounters& posted,
                     const std::function<void()>& poll) {
  const GraphInfo& target = stored.meta.graph;
  const uint64_t sequence = graph_.info().sequence;
  const bool cheap = target.sequence <= sequence + tuning.upkeep.most_commits_for_cache &&
                     posted.slow_commit <= sequence && target.choices == graph_.info().choices;
  if (cheap) Replay(target.sequence, poll);
  const bool is_there = graph_.info().sequence == target.sequence;
  if (is_there) Mark();
  if (!marked_ || !marked_->Equals(stored.meta)) return Restart(stored);
  Adopt(stored.snapshot, stored.meta, nullptr);
  if (!is_there) return;
  marked_segment_ = checkpoint_.segment;
  ResumeAt(wal::LogEnd::At(shared_.folder.LogStart(checkpoint_)));
}

std::optional<wal::LogEnd> Replica::CatchUp(const CommitCounters& posted, uint64_t last,
                                            const std::function<void()>& poll) {
  if (!failure_.ok() || posted.repairs != seen_.repairs) {
    Restart(ReadCheckpoint());
    seen_ = posted;
  }
  // The log alone will do if the store cannot be read, as after the index has been replaced.
  const auto look_at_store = [&]() -> Status {
    const Result<Stored> stored = Guard([&] { return ReadCheckpoint(); });
    if (!stored.ok()) return stored.status();
    if (stored->meta.segment != checkpoint_.segment) MoveTo(*stored, posted, poll);
    if (stored->meta.segment == checkpoint_.segment) seen_ = posted;
    return {};
  };
  if (posted.checkpoint != seen_.checkpoint && posted.checkpoint != checkpoint_.segment) {
    static_cast<void>(look_at_store());
  }
  std::optional<wal::LogEnd> end =
      ReadBesideWriter([&]() -> wal::Scanner& { return *scanner_; }, last,
                       [&] { return Replay(last, poll); }, [&] { Check(look_at_store()); });
  if (end) CheckLogSound(*end, shared_.folder.path());
  if (hidden()) Show();  // The log has lost commits that queries have seen, as by a repair.
  return end;
}

}  // namespace rockhop
