#include "engine/db/committer.h"

#include <algorithm>
#include <mutex>

#include "engine/db/checkpoint.h"
#include "engine/db/relabel.h"

namespace rockhop {
namespace {

// What a replay pays for a page that the live commit found in the cache.
constexpr std::chrono::microseconds kColdPage{8};
// Landmarks are not chosen again for a graph smaller than this, unless it has none.
constexpr uint64_t kLeastUpkeepSize = 64;

void CheckLogSound(const wal::LogEnd& end, const std::string& index) {
  if (end.damage.empty()) return;
  Fail(Code::kCorruption,
       "{}; restore a backup, or give up the later commits with: rockhop repair {}", end.damage,
       index);
}

}  // namespace

Committer::Committer(Core& core, Gate& gate, const Options& options)
    : core_(core),
      state_(core.state),
      gate_(gate),
      read_only_(options.read_only),
      landmark_upkeep_(options.landmark_upkeep),
      max_replay_(
          std::min<std::chrono::milliseconds>(options.max_replay, std::chrono::hours(24 * 365))),
      graph_(core.state),
      updater_(graph_, core.environment, core.space),
      checkpoint_(core.opened) {
  if (options.warm) {
    const PagedGraph::Use use(graph_);
    graph_.Warm();
  }
  const wal::LogEnd end = Replay();
  if (read_only_) return;
  log_.emplace(core.folder.log_files(), core.folder.log_path(), end,
               core.environment.segment_bytes);
  // After a failed sync, the log may read back bytes that never reached the disk.
  WriteCheckpoint();
  log_->DropBefore(checkpoint_.segment);
}

wal::LogEnd Committer::Replay() {
  const Budget& budget = core_.environment.budget;
  const auto apply = [&](const wal::Commit& commit) {
    const uint64_t changes = ChangeReader(commit.payload).size();
    const size_t cost = CommitCost(commit.payload.size(), changes);
    budget.Require("replaying the log", [&](const Budget& other) {
      return cost <= other.batch + kKiB &&
             state_.keys.recent_bytes() <= 2 * other.recent_keys + other.batch;
    });
    updater_.Apply(commit.payload);
    ++recovery_.commits_replayed;
    recovery_.changes_replayed += changes;
  };
  wal::LogEnd end = wal::Scan(core_.folder.log_files(), core_.folder.log_path(),
                              core_.folder.LogStart(checkpoint_), budget.batch, apply);
  CheckLogSound(end, core_.folder.path());
  recovery_.torn_bytes = end.torn_bytes;
  return end;
}

void Committer::VerifyLog() const {
  CheckLogSound(
      wal::Scan(core_.folder.log_files(), core_.folder.log_path(),
                core_.folder.LogStart(checkpoint_), SIZE_MAX, [](const wal::Commit& /*commit*/) {}),
      core_.folder.path());
}

Counters Committer::counters() const {
  Counters counters = counters_;
  CountPages(graph_, counters);
  counters.vertices_affected = updater_.affected();
  counters.relabellings += updater_.relabellings();
  return counters;
}

void Committer::CheckWritable() const {
  if (read_only_) Fail(Code::kReadOnly, "{} is open read-only", core_.folder.path());
  Check(failure_);
}

void Committer::Refuse(const Status& cause) {
  if (!failure_.ok()) return;
  failure_ = {cause.code(), fmt::format("writes are refused until the index is reopened, after: {}",
                                        cause.message())};
}

// A logged commit must be applied, now and at every replay, so all limits are checked before.
// `after` is the graph at its largest after the commits before this one in the group.
void Committer::Admit(CommitRequest& request, GraphInfo& after) const {
  CheckWritable();
  const Batch& batch = *request.batch;
  Check(batch.status());
  const std::optional<uint64_t> position = BatchAccess::Position(batch);
  if (position && *position <= after.position) return;
  const Budget& budget = core_.environment.budget;
  if (batch.cost() > budget.batch) {
    Fail(Code::kMemoryBudget,
         "the batch is too large to be one commit in a memory budget of {}; commit it in parts "
         "(--batch), or raise --memory",
         SizeOption(budget.total));
  }
  BatchAccess::Encode(batch, request.payload);
  GraphInfo grown = after;
  GrowAtMost(grown, request.payload);
  if (grown.slots > kMaxVertices) {
    Fail(Code::kOverflow, "the batch could pass the limit of {} vertices", kMaxVertices);
  }
  budget.Require("a graph of this many vertices",
                 [&](const Budget& other) { return other.CanServe(grown); });
  grown.position = position.value_or(after.position);
  after = grown;
  request.applied = true;
}

void Committer::Commit(std::span<CommitRequest* const> group) {
  GraphInfo after = state_.info;
  for (CommitRequest* request : group) request->status = Guard([&] { Admit(*request, after); });
  if (read_only_ || !failure_.ok()) return;

  const Status status = Guard([&] {
    Log(group);
    Apply(group);
  });
  if (status.ok()) return;
  Refuse(status);
  for (CommitRequest* request : group) {
    if (request->status.ok()) request->status = status;
  }
}

// A skipped batch is synced too: the one that it repeats may not have been.
void Committer::Log(std::span<CommitRequest* const> group) {
  bool sync = false;
  for (const CommitRequest* request : group) {
    sync = sync || (request->sync && request->status.ok());
    if (request->applied) log_->Add(request->payload);
  }
  counters_.log_bytes += log_->Flush(sync);
  counters_.log_syncs += sync ? 1 : 0;
}

void Committer::Apply(std::span<CommitRequest* const> group) {
  const std::lock_guard lock(gate_.lock);
  const Clock::time_point start = Clock::now();
  const uint64_t look_ups = graph_.look_ups();
  const Status status = Guard([&] {
    for (const CommitRequest* request : group) {
      if (!request->applied) continue;
      updater_.Apply(request->payload);
      ++counters_.commits;
    }
  });
  if (!status.ok()) {
    gate_.unreadable = {status.code(),
                        fmt::format("the index must be reopened, after: {}", status.message())};
  }
  Check(status);
  apply_time_ += Clock::now() - start;
  apply_look_ups_ += graph_.look_ups() - look_ups;
}

bool Committer::CheckpointDue() const {
  const uint64_t pages = uint64_t{state_.list_pages()} + state_.row_pages();
  const auto cold =
      static_cast<int64_t>(std::min(apply_look_ups_, pages * Directions(state_.directed()).size()));
  return apply_time_ + cold * kColdPage > max_replay_ ||
         state_.cache.dirty_bytes() > state_.cache.ring_bytes() / 2 ||
         state_.keys.recent_bytes() > core_.environment.budget.recent_keys;
}

bool Committer::LandmarksStale() const {
  const GraphInfo& info = state_.info;
  if (!landmark_upkeep_ || info.edges == 0) return false;
  const uint64_t size = info.vertices + info.edges;
  const bool outgrown = size >= std::max(kLeastUpkeepSize, 2 * info.size_at_choice);
  const bool lost = 2 * info.landmarks_removed > static_cast<uint64_t>(state_.landmarks.size());
  return (outgrown || lost || state_.landmarks.size() == 0) &&
         CanRelabel(core_.environment.budget, info, info.options.landmarks.selection);
}

void Committer::Upkeep() {
  if (read_only_ || !failure_.ok() || Exiting() || !(LandmarksStale() || CheckpointDue())) return;
  const Status status = Guard([&] {
    Reporter silent;
    if (LandmarksStale()) ChooseLandmarks(state_.info.options.landmarks, silent);
    if (CheckpointDue()) WriteCheckpoint();
  });
  if (!status.ok()) Refuse(status);
}

void Committer::ChooseLandmarks(const LandmarkOptions& landmarks, Reporter& reporter) {
  StagedLabels labels(graph_, landmarks, core_.environment, core_.space, reporter);
  const std::lock_guard lock(gate_.lock);
  labels.Publish();
  relabelled_ = true;
  ++counters_.relabellings;
}

void Committer::Rebuild(const std::optional<LandmarkOptions>& landmarks, Reporter& reporter) {
  CheckWritable();
  const LandmarkOptions options = landmarks.value_or(state_.info.options.landmarks);
  CheckLandmarkOptions(options);
  core_.environment.budget.Require("rebuilding this graph", [&](const Budget& budget) {
    return CanRelabel(budget, state_.info, options.selection);
  });
  ChooseLandmarks(options, reporter);
  WriteCheckpoint();
}

void Committer::Finish() {
  if (read_only_) return;
  if (Exiting()) {
    CheckWritable();
    log_->Flush(true);
  } else {
    WriteCheckpoint();
  }
}

const Meta& Committer::WriteCheckpoint() {
  CheckWritable();
  if (!relabelled_ && state_.info.sequence == checkpoint_.graph.sequence) return checkpoint_;
  const Status status = Guard([&] {
    Checkpoint checkpoint(graph_, core_.store, log_->Roll().segment);
    {
      const std::lock_guard lock(gate_.lock);
      checkpoint.Publish();
    }
    checkpoint_ = checkpoint.meta();
    ++counters_.checkpoints;
    counters_.checkpoint_bytes += checkpoint.bytes();
    state_.cache.FreeSpill();
    log_->DropBefore(checkpoint_.segment);
  });
  if (!status.ok()) Refuse(status);
  Check(status);
  relabelled_ = false;
  apply_time_ = {};
  apply_look_ups_ = 0;
  return checkpoint_;
}

}  // namespace rockhop
