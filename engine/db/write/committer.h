// The write side of an open index: commits, checkpoints and landmark upkeep.
//
// A commit is validated, logged, synced and only then applied, so no query sees what a power loss
// could take back. Readers in other processes are told of it last, just before it is acknowledged.

#ifndef ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_
#define ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_

#include <chrono>
#include <optional>
#include <span>

#include "engine/db/follow/replica.h"
#include "engine/load/workspace.h"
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

// For one thread at a time, which must have the index's lock.
class Committer {
 public:
  // `replica` has the whole log, which goes on at `end`. It adds what it does to `counters`.
  Committer(SharedState& shared, Replica& replica, const wal::LogEnd& end, const Options& options,
            Counters& counters);

  // Whether the writer before ended without Finish. After a failed sync, the log may read back
  // bytes that never reached the disk, so a checkpoint must then come first.
  bool follows_a_failure() const { return follows_a_failure_; }

  // Commits a group with one write and at most one sync. Then it chooses landmarks and writes a
  // checkpoint, each if it is due. A failure there refuses later writes, and the commits stand.
  void Commit(std::span<CommitRequest* const> group);
  // For `key_conversion`, see Checkpoint.
  void WriteCheckpoint(const Workspace* key_conversion = nullptr);
  void Rebuild(const std::optional<LandmarkOptions>& landmarks, Reporter& reporter);
  void SyncLog();
  // Hands the log back to the replica. Throws if a write has failed.
  void Finish();

 private:
  void CheckWritable() const { Check(failure_); }
  void Admit(CommitRequest& request, GraphInfo& after) const;
  void Log(std::span<CommitRequest* const> group);
  void Apply(std::span<CommitRequest* const> group);
  void Upkeep();
  bool CheckpointDue() const;
  bool LandmarksStale() const;
  void ChooseLandmarks(const LandmarkOptions& landmarks, Reporter& reporter);
  void Refuse(const Status& cause);
  void Announce();

  SharedState& shared_;
  Replica& replica_;
  GraphWriter& graph_;
  Counters& counters_;
  const bool landmark_upkeep_;
  const Replica::Clock::duration max_replay_;
  // Until then, a long replay is no reason for a checkpoint. Checkpoints that take longer than the
  // commits between them would else take nearly all of a busy writer's time.
  Replica::Clock::time_point rested_at_;
  wal::Writer log_;
  CommitCounterFile counter_file_;
  CommitCounters posted_;
  OpenerLocks openers_;
  bool follows_a_failure_;
  Status failure_;
  std::vector<std::string_view> payloads_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_WRITE_COMMITTER_H_
