// The graph that a process has of an index: a checkpoint, and the commits of the log after it. A
// writer recovers through it and applies its commits to it, and a reader follows the writer with
// it.
//
// Replaying a commit gives the same pages in every process. So a replica that has replayed up to a
// new checkpoint keeps its cache, and otherwise it starts again from there.

#ifndef ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_
#define ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_

#include <chrono>
#include <optional>

#include "engine/db/follow/commit_counters.h"
#include "engine/db/shared_state.h"
#include "engine/graph/updater.h"
#include "wal/scan.h"

namespace rockhop {

// For one thread at a time. Everything throws.
class Replica {
 public:
  using Clock = std::chrono::steady_clock;

  // Reads the last checkpoint. `read_only` gives the cache what commits would need, until one
  // comes.
  Replica(SharedState& shared, const CommitCounters& posted, bool read_only);

  // For reading between commits, and for the writer's upkeep.
  GraphWriter& graph() { return graph_; }
  const Meta& checkpoint() const { return checkpoint_; }
  const Recovery& replayed() const { return replayed_; }
  void Count(Counters& counters) const;
  // Why the graph may not be used: a commit broke off. A reader's next CatchUp mends that.
  const Status& failure() const { return failure_; }
  // About how long replaying the commits since the checkpoint would take.
  Clock::duration ReplayTime() const;

  // Fills the cache.
  void Warm();

  // Replays the commits up to the sequence `last`. Returns where the log ends, if it has come to
  // that. `poll`, which may throw, is called between commits.
  std::optional<wal::LogEnd> CatchUp(const CommitCounters& posted, uint64_t last,
                                     const std::function<void()>& poll = {});
  const wal::LogEnd& place() const { return scanner_->place(); }

  // For the writer.

  // Makes the logged commits one new version, and returns how long that took.
  Clock::duration Apply(std::span<const std::string_view> payloads);
  // Says that a new checkpoint has the graph as it is. See GraphWriter::Checkpointed.
  void Adopt(const std::shared_ptr<const CheckpointReader>& snapshot, const Meta& meta,
             const PageSet* rewritten);
  // Says that the graph may not match the log, so that the next CatchUp starts again.
  void Distrust(const Status& cause) { failure_ = cause; }
  // Says that the graph has the log up to here.
  void ResumeAt(const wal::LogEnd& place);

 private:
  struct Stored {
    std::shared_ptr<const CheckpointReader> snapshot;
    Meta meta;
  };

  Stored ReadCheckpoint() const;
  void Restart(const Stored& stored);
  void MoveTo(const Stored& stored, const CommitCounters& posted,
              const std::function<void()>& poll);
  bool Equals(const Meta& meta);
  bool Replay(uint64_t last, const std::function<void()>& poll);

  SharedState& shared_;
  GraphWriter graph_;
  std::optional<Updater> updater_;
  std::optional<wal::Scanner> scanner_;
  Meta checkpoint_;
  CommitCounters seen_;  // What it has last looked at the store for.
  bool cache_enlarged_;
  Status failure_;
  Recovery replayed_;
  Counters counted_;  // Of warming, and of earlier updaters.

  // Since the checkpoint.
  Clock::duration apply_time_{};
  uint64_t apply_look_ups_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_
