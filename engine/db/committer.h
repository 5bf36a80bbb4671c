// The write side of an open index: recovery, commits, checkpoints and landmark upkeep.
//
// A commit is validated, logged, synced and only then applied, so readers never wait for a sync
// and never see what a power loss could take back. Readers are shut out only while memory changes.

#ifndef ROCKHOP_ENGINE_DB_COMMITTER_H_
#define ROCKHOP_ENGINE_DB_COMMITTER_H_

#include <chrono>
#include <optional>
#include <span>

#include "engine/db/shared_state.h"
#include "engine/db/updater.h"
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

// For one thread at a time.
class Committer {
 public:
  // Replays the log. Unless the options say read-only, it also cuts off a torn tail.
  Committer(SharedState& shared, Gate& gate, const Options& options);

  // For reading the state between commits, which needs no lock.
  PagedGraph& graph() { return graph_; }
  const Recovery& recovery() const { return recovery_; }
  Counters counters() const;

  // Commits a group with one write and at most one sync.
  void Commit(std::span<CommitRequest* const> group);
  // Chooses landmarks and writes a checkpoint, each if it is due. A failure here refuses later
  // writes. The commits before it stand.
  void Upkeep();

  // Returns the description that it stored, or that was stored already. For `key_conversion`, see
  // Checkpoint.
  const Meta& WriteCheckpoint(const Workspace* key_conversion = nullptr);
  void Rebuild(const std::optional<LandmarkOptions>& landmarks, Reporter& reporter);
  void VerifyLog() const;
  // Makes every commit durable: by a checkpoint, or by a sync if the process is exiting.
  void Finish();

 private:
  using Clock = std::chrono::steady_clock;

  void Warm();
  wal::LogEnd Replay();
  void CheckWritable() const;
  void Admit(CommitRequest& request, GraphInfo& after) const;
  void Log(std::span<CommitRequest* const> group);
  void Apply(std::span<CommitRequest* const> group);
  bool CheckpointDue() const;
  bool LandmarksStale() const;
  void ChooseLandmarks(const LandmarkOptions& landmarks, Reporter& reporter);
  void Refuse(const Status& cause);

  SharedState& shared_;
  GraphState& state_;
  Gate& gate_;
  const bool read_only_;
  const bool landmark_upkeep_;
  const Clock::duration max_replay_;
  PagedGraph graph_;
  Updater updater_;
  std::optional<wal::Writer> log_;
  Recovery recovery_;
  Status failure_;
  Counters counters_;

  // Since the last checkpoint.
  Meta checkpoint_;
  bool relabelled_ = false;
  Clock::duration apply_time_{};
  uint64_t apply_look_ups_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_COMMITTER_H_
