// The graph that a process has of an index: a checkpoint, and the commits of the log after it. A
// writer recovers through it and applies its commits to it, and a reader follows the writer with
// it.
//
// Replaying a commit gives the same pages in every process. So a replica that has replayed up to a
// new checkpoint keeps its cache, and otherwise it starts again from there. Queries never go back
// in time: until it has come as far as they were, it changes tables that they do not see.

#ifndef ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_
#define ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_

#include <chrono>
#include <optional>

#include "engine/base/timing.h"
#include "engine/db/follow/commit_counters.h"
#include "engine/db/shared_state.h"
#include "engine/graph/updater.h"
#include "wal/scan.h"

namespace rockhop {

// For one thread at a time. Everything throws.
class Replica {
 public:
  // Reads the last checkpoint. `read_only` gives the cache what commits would need, until one
  // comes.
  Replica(SharedState& shared, const CommitCounters& posted, bool read_only);
  // A second one in the writer's process, which queries do not see until Show. It needs a
  // Versions::Guest until then.
  Replica(SharedState& shared, const std::shared_ptr<const CheckpointReader>& checkpoint);

  // For reading between commits, and for the writer's upkeep.
  GraphWriter& graph() { return graph_; }
  const Meta& checkpoint() const { return checkpoint_; }
  const Recovery& replayed() const { return replayed_; }
  void Count(Counters& counters) const;
  // Why the graph may not be used: a commit broke off. A reader's next CatchUp mends that.
  const Status& failure() const { return failure_; }
  // About how long replaying the commits since the checkpoint would take.
  Clock::duration ReplayTime() const;

  bool hidden() const { return graph_.state().info.sequence < shown_from_; }
  // Makes its graph the last version.
  void Show();

  // Fills the cache.
  void Warm();

  // Replays the commits up to the sequence `last`. Returns where the log ends, if it has come to
  // that. `poll`, which may throw, is called between commits.
  std::optional<wal::LogEnd> CatchUp(const CommitCounters& posted, uint64_t last,
                                     const std::function<void()>& poll = {});
  // The same in the writer's process, which has the log up to `last` for sure.
  void ReplayOwnLog(uint64_t last, const std::function<void()>& poll = {});
  const wal::LogEnd& place() const { return scanner_->place(); }

  // For the writer.

  // Makes the logged commits one new version, and returns how long that took. Where one has to be
  // labelled from scratch, `stale_landmarks` says what becomes of those.
  enum class StaleLandmarks { kKeep, kChooseAfresh };
  Clock::duration Apply(std::span<const std::string_view> payloads,
                        StaleLandmarks stale_landmarks = StaleLandmarks::kKeep);
  uint64_t affected() const { return updater_->affected(); }
  // These two are as GraphWriter's Mark and Checkpointed.
  void Mark();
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

  // The graph at the mark, and what the commits from the checkpoint to there had taken.
  struct Marked {
    bool Equals(const Meta& meta) const {
      return info == meta.graph && landmarks == meta.landmarks && row_width == meta.row_width;
    }

    GraphInfo info;
    std::vector<Vertex> landmarks;
    int row_width;
    Clock::duration apply_time;
    uint64_t apply_look_ups;
  };

  Stored ReadCheckpoint() const;
  void Restart(const Stored& stored);
  void MoveTo(const Stored& stored, const CommitCounters& posted,
              const std::function<void()>& poll);
  bool Replay(uint64_t last, const std::function<void()>& poll);

  SharedState& shared_;
  GraphWriter graph_;
  std::optional<Updater> updater_;
  std::optional<wal::Scanner> scanner_;
  Meta checkpoint_;
  CommitCounters seen_;  // What it has last looked at the store for.
  std::optional<Marked> marked_;
  uint64_t marked_segment_ = 0;  // The last at whose start it has been marked.
  uint64_t shown_from_ = 0;      // The sequence that queries have seen.
  bool cache_enlarged_ = false;
  Status failure_;
  Recovery replayed_;
  Counters counted_;  // Of warming, and of earlier updaters.

  // Since the checkpoint.
  Clock::duration apply_time_{};
  uint64_t apply_look_ups_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLLOW_REPLICA_H_
