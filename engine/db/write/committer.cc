#include "engine/db/write/committer.h"

#include <algorithm>

#include "engine/base/tuning.h"
#include "engine/db/upkeep/relabel.h"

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

Committer::Committer(SharedState& shared, std::unique_ptr<Replica>& replica, const wal::LogEnd& end,
                     const Options& options, CommitTotals& totals)
    : shared_(shared),
      replica_(replica),
      totals_(totals),
      options_(options),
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
  posted_.slow_commit = std::min(posted_.slow_commit, graph().info().sequence);
  Announce();
  openers_.Join(OpenerLocks::kWriter);
  shared.wear.SetWaste(std::max(shared.wear.waste(), replica->checkpoint().wasted_steps));
  shared.wear.Assess(graph().info(), landmarks());
}

void Committer::Announce() {
  if (!readers_need_checkpoint_) posted_.acknowledged = graph().info().sequence;
  posted_.checkpoint = replica_->checkpoint().segment;
  counter_file_.Post(posted_);
}

void Committer::AnnounceAll() {
  if (std::exchange(readers_need_checkpoint_, false)) Announce();
}

template <class Work>
void Committer::RefuseIfItFails(Work work) {
  CheckWritable();
  const Status status = Guard(work);
  if (!status.ok()) Refuse(status);
  Check(status);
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

Clock::duration Committer::Commit(std::span<CommitRequest* const> group) {
  GraphInfo after = graph().info();
  for (CommitRequest* request : group) request->status = Guard([&] { Admit(*request, after); });
  if (!failure_.ok()) return {};
  Clock::duration time{};
  const Status status = Guard([&] {
    Log(group);
    time = Apply(group);
  });
  if (status.ok()) {
    if (const Status kept = Guard([&] { KeepSmallGraphFresh(); }); !kept.ok()) Refuse(kept);
    Announce();
    return time;
  }
  Refuse(status);
  for (CommitRequest* request : group) {
    if (request->status.ok()) request->status = status;
  }
  return {};
}

// A skipped batch is synced too: the one that it repeats may not have been.
void Committer::Log(std::span<CommitRequest* const> group) {
  bool sync = false;
  for (const CommitRequest* request : group) {
    sync = sync || (request->sync && request->status.ok());
    if (request->applied) log_.Add(request->payload);
  }
  totals_.counters.log_bytes += log_.Flush(false);
  if (!sync) return;
  const Clock::time_point start = Clock::now();
  log_.Flush(true);
  totals_.last_sync = Clock::now() - start;
  ++totals_.counters.log_syncs;
}

Clock::duration Committer::Apply(std::span<CommitRequest* const> group) {
  using StaleLandmarks = Replica::StaleLandmarks;
  payloads_.clear();
  bool large = false;
  uint64_t changes = 0;
  for (const CommitRequest* request : group) {
    if (!request->applied) continue;
    payloads_.push_back(request->payload);
    large = large || request->batch->cost() > Budget::kLeastBatch;
    changes += request->batch->size();
  }
  if (payloads_.empty()) return {};
  const uint64_t affected = replica_->affected();
  const Clock::duration time = replica_->Apply(
      payloads_, options_.landmark_upkeep ? StaleLandmarks::kChooseAfresh : StaleLandmarks::kKeep);
  totals_.counters.commits += payloads_.size();
  shared_.wear.Assess(graph().info(), landmarks());
  shared_.wear.AddWork(changes * tuning.upkeep.steps_per_change + replica_->affected() - affected);
  if (time > tuning.commit.slow || large) {
    posted_.slow_commit = graph().info().sequence;
    readers_need_checkpoint_ = openers_.HasAnother(OpenerLocks::kReader);
  }
  return time;
}

// A rebuild's files would cost such a graph far more than its labels do.
void Committer::KeepSmallGraphFresh() {
  const GraphInfo& info = graph().info();
  const bool is_small = info.slots + info.edges <= tuning.upkeep.small_graph;
  if (!is_small || !options_.landmark_upkeep || kept_from_ || Exiting()) return;
  if (!LandmarksAreStale(info, landmarks()) || !CanRelabel(shared_.environment.budget, info))
    return;
  Reporter silent;
  Relabel(graph(), info.options.landmarks, shared_.environment, shared_.space, silent);
  replica_->Show();
  ++totals_.counters.relabellings;
}

CheckpointNeed Committer::checkpoint_need() const {
  if (readers_need_checkpoint_) return CheckpointNeed::kOverdue;
  if (!failure_.ok()) return CheckpointNeed::kNone;
  const Clock::duration replay = replica_->ReplayTime();
  const uint64_t dirty = graph().state().DirtyBytes();
  const uint64_t most_dirty = shared_.cache.ring_bytes_without_loans() / tuning.upkeep.dirty_share;
  const bool replay_is_long = replay > max_replay_ && Clock::now() >= rested_at_;
  const uint32_t overdue = tuning.upkeep.overdue;
  if ((replay_is_long && replay > overdue * max_replay_) || dirty > overdue * most_dirty)
    return CheckpointNeed::kOverdue;
  const bool relabelled = graph().info().choices != replica_->checkpoint().graph.choices;
  return replay_is_long || dirty > most_dirty || relabelled ? CheckpointNeed::kDue
                                                            : CheckpointNeed::kNone;
}

uint64_t Committer::RollLog() {
  RefuseIfItFails([&] {
    log_.Roll();
    replica_->ResumeAt(log_.end());  // So that it keeps no dropped segment open.
  });
  return log_.end().start.segment;
}

void Committer::AdoptCheckpoint(const std::shared_ptr<const CheckpointReader>& checkpoint,
                                const WrittenCheckpoint& written, Clock::duration time_taken) {
  replica_->Adopt(checkpoint, written.meta, written.rewritten_labels);
  rested_at_ = Clock::now() + std::min(time_taken, max_replay_);
  ++totals_.counters.checkpoints;
  totals_.counters.checkpoint_bytes += written.bytes;
  if (written.meta.graph.sequence >= posted_.slow_commit) readers_need_checkpoint_ = false;
  Announce();
}

uint64_t Committer::first_needed_segment() const {
  return std::min(replica_->checkpoint().segment, kept_from_.value_or(UINT64_MAX));
}

std::unique_ptr<Replica> Committer::SwitchTo(std::unique_ptr<Replica> rebuilt) {
  ROCKHOP_ASSERT(rebuilt->graph().info().sequence == graph().info().sequence);
  rebuilt->graph().transaction().Expect(graph().transaction().expected());
  rebuilt->ResumeAt(log_.end());
  rebuilt->Show();
  replica_->Count(totals_.counters);
  ++totals_.counters.relabellings;
  replica_.swap(rebuilt);
  shared_.wear.SetWaste(0);
  shared_.wear.Assess(graph().info(), landmarks());
  if (replica_->checkpoint().graph.sequence >= posted_.slow_commit)
    readers_need_checkpoint_ = false;
  Announce();
  return rebuilt;
}

void Committer::SyncLog() {
  RefuseIfItFails([&] { log_.Flush(true); });
}

void Committer::Finish() {
  CheckWritable();
  replica_->ResumeAt(log_.end());
  posted_.unfinished = 0;
  Announce();
}

}  // namespace rockhop
