#include "engine/db/committer.h"

#include <algorithm>
#include <mutex>

#include "engine/db/checkpoint.h"
#include "engine/db/relabel.h"
#include "engine/load/choice.h"

namespace rockhop {
namespace {

// What a replay pays for a page that the live commit found in the cache.
constexpr std::chrono::microseconds kColdPage{8};
// Landmarks are not chosen again for a graph smaller than this, unless it has none.
constexpr uint64_t kLeastUpkeepSize = 64;
// Nor because a core of fewer edges than this has doubled.
constexpr uint64_t kLeastUpkeepCore = 256;

void CheckLogSound(const wal::LogEnd& end, const std::string& index) {
  if (end.damage.empty()) return;
  Fail(Code::kCorruption,
       "{}; restore a backup, or give up the later commits with: rockhop repair {}", end.damage,
       index);
}

}  // namespace

Committer::Committer(SharedState& shared, Gate& gate, const Options& options)
    : shared_(shared),
      state_(shared.state),
      gate_(gate),
      read_only_(options.read_only),
      landmark_upkeep_(options.landmark_upkeep),
      max_replay_(
          std::min<std::chrono::milliseconds>(options.max_replay, std::chrono::hours(24 * 365))),
      graph_(shared.state, PageAccess::kForWholePages),
      updater_(graph_, shared.environment, shared.space),
      checkpoint_(shared.opened) {
  if (options.warm && !read_only_) Warm();
  const wal::LogEnd end = Replay();
  if (read_only_) {
    if (recovery_.commits_replayed == 0) state_.cache.Enlarge();
    state_.FitCache();
    if (options.warm) Warm();
    return;
  }
  log_.emplace(shared.folder.log_files(), shared.folder.log_path(), end,
               shared.environment.segment_bytes);
  // After a failed sync, the log may read back bytes that never reached the disk.
  WriteCheckpoint();
  log_->DropBefore(checkpoint_.segment);
}

void Committer::Warm() {
  PagedGraph for_queries(state_, PageAccess::kForQueries);
  const PagedGraph::Use use(for_queries);
  for_queries.pages().Warm();
  CountReads(for_queries, counters_);
}

wal::LogEnd Committer::Replay() {
  const Budget& budget = shared_.environment.budget;
  const auto apply = [&](const wal::Commit& commit) {
    const uint64_t changes = ChangeReader(commit.payload).size();
    const size_t cost = CommitCost(commit.payload.size(), changes);
    budget.Require("replaying the log",
                   [&](const Budget& other) { return cost <= other.batch + kKiB; });
    updater_.Apply(commit.payload);
    ++recovery_.commits_replayed;
    recovery_.changes_replayed += changes;
  };
  wal::LogEnd end = wal::Scan(shared_.folder.log_files(), shared_.folder.log_path(),
                              shared_.folder.LogStart(checkpoint_), budget.batch, apply);
  CheckLogSound(end, shared_.folder.path());
  recovery_.torn_bytes = end.torn_bytes;
  return end;
}

void Committer::VerifyLog() const {
  CheckLogSound(wal::Scan(shared_.folder.log_files(), shared_.folder.log_path(),
                          shared_.folder.LogStart(checkpoint_), SIZE_MAX,
                          [](const wal::Commit& /*commit*/) {}),
                shared_.folder.path());
}

Counters Committer::counters() const {
  Counters counters = counters_;
  CountReads(graph_, counters);
  counters.vertices_affected = updater_.affected();
  counters.relabellings += updater_.relabellings();
  return counters;
}

void Committer::CheckWritable() const {
  if (read_only_) Fail(Code::kReadOnly, "{} is open read-only", shared_.folder.path());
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
  const Budget& budget = shared_.environment.budget;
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
  const uint64_t look_ups = graph_.pages().look_ups();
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
  apply_look_ups_ += graph_.pages().look_ups() - look_ups;
}

bool Committer::CheckpointDue() const {
  const uint64_t pages =
      uint64_t{state_.pages(kLists)} + state_.pages(kRows) + state_.pages(kCoreLists);
  const auto cold =
      static_cast<int64_t>(std::min(apply_look_ups_, pages * Directions(state_.directed()).size()));
  return apply_time_ + cold * kColdPage > max_replay_ ||
         state_.cache.dirty_bytes() > state_.cache.ring_bytes() / 2;
}

bool Committer::LandmarksStale() const {
  const GraphInfo& info = state_.info;
  if (!landmark_upkeep_ || info.edges == 0) return false;
  const uint64_t size = info.vertices + info.edges;
  const bool outgrown = size >= std::max(kLeastUpkeepSize, 2 * info.size_at_choice);
  const bool swollen =
      info.core.exists && info.core.edges >= kLeastUpkeepCore + 2 * info.core.edges_at_choice;
  const bool lost = 2 * info.landmarks_removed > static_cast<uint64_t>(state_.landmarks.size());
  return (outgrown || swollen || lost || state_.landmarks.size() == 0) &&
         CanRelabel(shared_.environment.budget, info, info.options.landmarks.selection);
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
  StagedLabels labels(graph_, landmarks, shared_.environment, shared_.space, reporter);
  const std::lock_guard lock(gate_.lock);
  labels.Publish();
  relabelled_ = true;
  ++counters_.relabellings;
}

void Committer::Rebuild(const std::optional<LandmarkOptions>& landmarks, Reporter& reporter) {
  CheckWritable();
  const LandmarkOptions options = landmarks.value_or(state_.info.options.landmarks);
  CheckLandmarkOptions(options);
  shared_.environment.budget.Require("rebuilding this graph", [&](const Budget& budget) {
    GraphInfo largest = state_.info;
    largest.key_buckets = DivideUp(largest.slots - largest.direct_keys, kKeysPerBucket);
    largest.record_keys = 0;
    largest.core.exists = largest.core.exists || options.core == CoreUse::kOn;
    return CanRelabel(budget, largest, options.selection);
  });
  ChooseLandmarks(options, reporter);
  if (state_.info.record_keys == 0) {
    WriteCheckpoint();
    return;
  }
  Reporter silent;  // Cancelling a checkpoint would refuse later writes.
  const Workspace work{shared_.environment.budget.batch, 1, shared_.space, &silent};
  WriteCheckpoint(&work);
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

const Meta& Committer::WriteCheckpoint(const Workspace* key_conversion) {
  CheckWritable();
  if (!relabelled_ && state_.info.sequence == checkpoint_.graph.sequence) return checkpoint_;
  const Status status = Guard([&] {
    shared_.folder.Upgrade();
    Checkpoint checkpoint(graph_, shared_.store, checkpoint_, log_->Roll().segment, key_conversion);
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
