#include "engine/db/write/committer.h"

#include <algorithm>
#include <mutex>

#include "engine/base/tuning.h"
#include "engine/db/upkeep/checkpoint.h"
#include "engine/db/upkeep/relabel.h"
#include "engine/load/index_plan.h"

namespace rockhop {
namespace {

const HeldFolder& WithCommitCounters(IndexFolder& folder) {
  const HeldFolder& held = folder.held();
  folder.Upgrade();
  if (CommitCounterFile(held, folder.identity(), false).present()) return held;
  // No reader has mapped one that is of no use. It need not be durable.
  held.files().WriteSynced(held / kCommitCounterFile, FirstCommitCounters(folder.identity()));
  return held;
}

}  // namespace

void AdmitBatch(const Batch& batch, const Budget& budget, GraphInfo& graph, std::string& payload) {
  if (batch.cost() > budget.batch) {
    Fail(Code::kMemoryBudget,
         "the batch is too large to be one commit in a memory budget of {}; commit it in parts "
         "(--batch), or raise --memory",
         SizeOption(budget.total));
  }
  BatchAccess::Encode(batch, payload);
  GraphInfo grown = graph;
  GrowAtMost(grown, payload);
  if (grown.slots > kMaxVertices) {
    Fail(Code::kOverflow, "the batch could pass the limit of {} vertices", kMaxVertices);
  }
  budget.Require("a graph of this many vertices",
                 [&](const Budget& other) { return other.CanServe(grown); });
  graph = grown;
}

Committer::Committer(SharedState& shared, Replica& replica, const wal::LogEnd& end,
                     const Options& options, Counters& counters)
    : shared_(shared),
      replica_(replica),
      graph_(replica.graph()),
      counters_(counters),
      landmark_upkeep_(options.landmark_upkeep),
      max_replay_(
          std::min<std::chrono::milliseconds>(options.max_replay, std::chrono::hours(24 * 365))),
      log_(shared.folder.log_files(), shared.folder.log_path(), end,
           shared.environment.segment_bytes),
      counter_file_(WithCommitCounters(shared.folder), shared.folder.identity(), true),
      posted_(counter_file_.Read()),
      openers_(shared.folder.held()),
      follows_a_failure_(posted_.unfinished != 0) {
  if (!counter_file_.present())
    Fail(Code::kIoError, "{} was removed", shared.folder.held() / kCommitCounterFile);
  posted_.unfinished = 1;
  posted_.slow_commit = std::min(posted_.slow_commit, graph_.info().sequence);
  Announce();
  openers_.Join(OpenerLocks::kWriter);
}

void Committer::Announce() {
  posted_.acknowledged = graph_.info().sequence;
  posted_.checkpoint = replica_.checkpoint().segment;
  counter_file_.Post(posted_);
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
  AdmitBatch(batch, shared_.environment.budget, after, request.payload);
  after.position = position.value_or(after.position);
  request.applied = true;
}

void Committer::Commit(std::span<CommitRequest* const> group) {
  GraphInfo after = graph_.info();
  for (CommitRequest* request : group) request->status = Guard([&] { Admit(*request, after); });
  if (!failure_.ok()) return;

  const Status status = Guard([&] {
    Log(group);
    Apply(group);
  });
  if (status.ok()) {
    Upkeep();
    return Announce();
  }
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
    if (request->applied) log_.Add(request->payload);
  }
  counters_.log_bytes += log_.Flush(sync);
  counters_.log_syncs += sync ? 1 : 0;
}

void Committer::Apply(std::span<CommitRequest* const> group) {
  payloads_.clear();
  bool large = false;
  for (const CommitRequest* request : group) {
    if (!request->applied) continue;
    payloads_.push_back(request->payload);
    large = large || request->batch->cost() > Budget::kLeastBatch;
  }
  if (payloads_.empty()) return;
  const bool slow = replica_.Apply(payloads_) > tuning.commit.slow;
  counters_.commits += payloads_.size();
  if (slow || large) posted_.slow_commit = graph_.info().sequence;
}

bool Committer::CheckpointDue() const {
  const GraphInfo& stored = replica_.checkpoint().graph;
  const bool was_slow =
      posted_.slow_commit == graph_.info().sequence && posted_.slow_commit > stored.sequence;
  const bool replay_too_long =
      replica_.ReplayTime() > max_replay_ && Replica::Clock::now() >= rested_at_;
  return replay_too_long || graph_.info().choices != stored.choices ||
         graph_.state().DirtyBytes() > shared_.cache.ring_bytes() / tuning.upkeep.dirty_share ||
         (was_slow && openers_.HasAnother(OpenerLocks::kReader));
}

bool Committer::LandmarksStale() const {
  const GraphInfo& info = graph_.info();
  if (!landmark_upkeep_ || info.edges == 0) return false;
  const uint64_t size = info.vertices + info.edges;
  const bool outgrown = size >= std::max(tuning.upkeep.least_size, 2 * info.size_at_choice);
  const bool swollen = info.core.exists && info.core.edges >= tuning.upkeep.least_core_edges +
                                                                  2 * info.core.edges_at_choice;
  const bool lost =
      2 * info.landmarks_removed > static_cast<uint64_t>(graph_.labels().landmarks().size());
  return (outgrown || swollen || lost || graph_.labels().landmarks().size() == 0) &&
         CanRelabel(shared_.environment.budget, info);
}

void Committer::Upkeep() {
  if (Exiting()) return;
  const Status status = Guard([&] {
    Reporter silent;
    if (LandmarksStale()) ChooseLandmarks(graph_.info().options.landmarks, silent);
    if (CheckpointDue()) WriteCheckpoint();
  });
  if (!status.ok()) Refuse(status);
}

void Committer::ChooseLandmarks(const LandmarkOptions& landmarks, Reporter& reporter) {
  Relabel(graph_, landmarks, shared_.environment, shared_.space, reporter);
  graph_.Publish();
  ++counters_.relabellings;
}

void Committer::Rebuild(const std::optional<LandmarkOptions>& landmarks, Reporter& reporter) {
  CheckWritable();
  const LandmarkOptions options = landmarks.value_or(graph_.info().options.landmarks);
  CheckLandmarkOptions(options);
  shared_.environment.budget.Require("rebuilding this graph", [&](const Budget& budget) {
    GraphInfo largest = graph_.info();
    largest.key_buckets = DivideUp(largest.slots - largest.direct_keys, kKeysPerBucket);
    largest.record_keys = 0;
    largest.core.exists = largest.core.exists || options.core == CoreUse::kOn;
    return CanRelabel(budget, largest);
  });
  ChooseLandmarks(options, reporter);
  if (graph_.info().record_keys == 0) {
    WriteCheckpoint();
    return;
  }
  Reporter silent;  // Cancelling a checkpoint would refuse later writes.
  const Workspace work{shared_.environment.budget.batch, 1, shared_.space, &silent};
  WriteCheckpoint(&work);
}

void Committer::SyncLog() {
  CheckWritable();
  const Status status = Guard([&] { log_.Flush(true); });
  if (!status.ok()) Refuse(status);
  Check(status);
}

void Committer::Finish() {
  CheckWritable();
  replica_.ResumeAt(log_.end());
  posted_.unfinished = 0;
  Announce();
}

void Committer::WriteCheckpoint(const Workspace* key_conversion) {
  CheckWritable();
  const Status status = Guard([&] {
    if (graph_.info() != replica_.checkpoint().graph) {
      const Replica::Clock::time_point start = Replica::Clock::now();
      shared_.store.StartWriting();
      const Checkpoint checkpoint(graph_, shared_.store, replica_.checkpoint(), log_.Roll().segment,
                                  key_conversion);
      replica_.Adopt(shared_.store.OpenCheckpoint(), checkpoint.meta(), checkpoint.rewritten());
      replica_.ResumeAt(log_.end());  // So that it keeps no dropped segment open.
      const Replica::Clock::time_point end = Replica::Clock::now();
      rested_at_ = end + std::min(end - start, max_replay_);
      ++counters_.checkpoints;
      counters_.checkpoint_bytes += checkpoint.bytes();
      Announce();
    }
    log_.DropBefore(replica_.checkpoint().segment);
  });
  if (!status.ok()) Refuse(status);
  Check(status);
}

}  // namespace rockhop
