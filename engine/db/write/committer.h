// The write side of an open index: commits, and the steps of upkeep that must fall between them.
//
// A commit is validated, logged, synced and only then applied, so no query sees what a power loss
// could take back. Readers in other processes are told of it last, just before it is acknowledged.

#ifndef ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_
#define ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_

#include <memory>
#include <optional>
#include <span>

#include "engine/base/timing.h"
#include "engine/db/follow/replica.h"
#include "engine/db/upkeep/checkpoint.h"
#include "wal/writer.h"

namespace rockhop {

struct CommitRequest {
  const Batch* batch;
  bool sync;

  // The outcome.
  Status status;
  bool applied = false;
  std::string payload;
};

// Checks every limit that applying `batch` could meet, and encodes it. `graph` becomes the largest
// that it can be afterwards.
void AdmitBatch(const Batch& batch, const Budget& budget, GraphInfo& graph, std::string& payload);

enum class CheckpointNeed {
  kNone,
  kDue,
  kOverdue,  // The last commit should not return without one.
};

// What a writer's commits have done, beside its replica's own counts.
struct CommitTotals {
  Counters counters;
  std::optional<Clock::duration> last_sync;  // Until someone takes it.
};

// For one thread at a time, while the process has the index's lock.
class Committer {
 public:
  // `replica` has the whole log, which goes on at `end`. It adds what it does to `totals`.
  Committer(SharedState& shared, std::unique_ptr<Replica>& replica, const wal::LogEnd& end,
            const Options& options, CommitTotals& totals);

  SharedState& shared() { return shared_; }
  Replica& replica() { return *replica_; }
  // Whether the writer before ended without Finish. After a failed sync, the log may read back
  // bytes that never reached the disk, so a checkpoint must then come first.
  bool follows_a_failure() const { return follows_a_failure_; }

  // Commits a group with one write and at most one sync. Readers may not have been told of it while
  // a checkpoint is overdue, and AnnounceAll must follow the attempt to write that. Returns the
  // time that a replay would have to repeat.
  Clock::duration Commit(std::span<CommitRequest* const> group);
  void AnnounceAll();
  CheckpointNeed checkpoint_need() const;

  // Syncs the log and starts a segment, so that a checkpoint can be made of the graph as it is.
  uint64_t RollLog();
  void AdoptCheckpoint(const std::shared_ptr<const CheckpointReader>& checkpoint,
                       const WrittenCheckpoint& written, Clock::duration time_taken);
  // The segments before this one are needed by no checkpoint and no rebuild.
  uint64_t first_needed_segment() const;
  // For a rebuild, until it is called with nothing.
  void KeepLogFrom(std::optional<uint64_t> segment) { kept_from_ = segment; }
  // Serves queries and commits from `rebuilt`, which has every commit. Returns the old replica.
  std::unique_ptr<Replica> SwitchTo(std::unique_ptr<Replica> rebuilt);

  void CheckWritable() const { Check(failure_); }
  // Makes later writes fail. The commits so far stand.
  void Refuse(const Status& cause);
  void SyncLog();
  // Hands the log back to the replica. Throws if a write has failed.
  void Finish();

 private:
  GraphWriter& graph() const { return replica_->graph(); }
  size_t landmarks() const { return graph().labels().landmarks().size(); }
  template <class Work>
  void RefuseIfItFails(Work work);
  void Admit(CommitRequest& request, GraphInfo& after) const;
  void Log(std::span<CommitRequest* const> group);
  Clock::duration Apply(std::span<CommitRequest* const> group);
  void KeepSmallGraphFresh();
  void Announce();

  SharedState& shared_;
  std::unique_ptr<Replica>& replica_;
  CommitTotals& totals_;
  const Options& options_;
  const Clock::duration max_replay_;
  // Until then, a long replay is no reason for a checkpoint. Checkpoints that take longer than the
  // commits between them would else run nearly all of the time.
  Clock::time_point rested_at_;
  wal::Writer log_;
  std::optional<uint64_t> kept_from_;
  CommitCounterFile counter_file_;
  CommitCounters posted_;
  OpenerLocks openers_;
  bool follows_a_failure_;
  bool readers_need_checkpoint_ = false;  // They would else repeat a slow commit.
  Status failure_;
  std::vector<std::string_view> payloads_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_
