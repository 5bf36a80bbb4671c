// Runs a writer's checkpoints and rebuilds: each on a thread of its own when it is due, or on a
// caller's. One of each may run at a time, beside commits and queries.
//
// Locks are taken in this order: rebuilding_, checkpointing_, the writer's.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_UPKEEP_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_UPKEEP_H_

#include <atomic>
#include <string>

#include "engine/base/mutex.h"
#include "engine/base/process/background_task.h"
#include "engine/db/upkeep/rebuild.h"

namespace rockhop {

// Any thread may call it, but none from inside its WriterAccess. Everything throws.
class Upkeep {
 public:
  // `wear` must last until Stop.
  Upkeep(WriterAccess writer, const Options& options, Wear& wear);

  // These two do not throw.
  // Starts a checkpoint that is due, and holds the caller back if upkeep cannot keep up.
  void AfterCommit(CheckpointNeed need, Clock::duration commit_time);
  // Starts a rebuild that is due. Requires: the index stays open during the call.
  void AfterWork();

  void Checkpoint();
  // It takes the place of an automatic rebuild that is running.
  void RebuildNow(const RebuildOptions& options);
  // Returns once what was due or running has been done.
  void RunDue(const ProgressCallback& progress);
  // Waits for the work that is running, and refuses later calls.
  void Stop();

  void Describe(Metrics& metrics) const;

 private:
  void CheckNotStopped() const;
  void CheckpointIf(
      CheckpointNeed least_need, const std::function<void()>& poll = [] {});
  bool RebuildIsDue() const { return options_.landmark_upkeep && wear_.due() >= 1; }
  void RebuildIfDue(const ProgressCallback& progress) ROCKHOP_REQUIRES(rebuilding_);
  void RebuildInBackground();
  void RunRebuild(const RebuildOptions& options, Rebuild::Cause cause)
      ROCKHOP_REQUIRES(rebuilding_);
  void EraseOldFiles(Rebuild::Cause cause) ROCKHOP_REQUIRES(checkpointing_);
  void Pause(Clock::duration commit_time);

  const WriterAccess writer_;
  const Options& options_;
  Wear& wear_;

  TimedMutex rebuilding_;
  TimedMutex checkpointing_;
  std::atomic<bool> stopped_ = false;
  std::atomic<int> giving_way_ = 0;  // The callers that want an automatic rebuild to end.
  Slowdown slowdown_ = 0;
  Clock::duration owed_pause_{};  // Only the leader of a commit uses it.

  std::atomic<int> checkpoints_running_ = 0;
  std::atomic<int> rebuilds_running_ = 0;
  std::atomic<uint64_t> stall_nanoseconds_ = 0;
  mutable Mutex outcomes_mutex_;
  uint64_t rebuilds_ ROCKHOP_GUARDED_BY(outcomes_mutex_) = 0;
  uint64_t failed_rebuilds_ ROCKHOP_GUARDED_BY(outcomes_mutex_) = 0;
  std::string last_error_ ROCKHOP_GUARDED_BY(outcomes_mutex_);

  BackgroundTask checkpoint_task_;
  BackgroundTask rebuild_task_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_UPKEEP_H_
