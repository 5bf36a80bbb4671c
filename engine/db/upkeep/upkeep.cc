#include "engine/db/upkeep/upkeep.h"

#include <thread>

#include "engine/base/process/process.h"
#include "engine/base/tuning.h"
#include "engine/db/upkeep/checkpointing.h"

namespace rockhop {
namespace {

// Shorter pauses add up first, since a sleep takes about this long at least.
constexpr std::chrono::milliseconds kShortestPause{1};
constexpr std::chrono::milliseconds kLongestPause{40};
// A reader that is opening the old store just then lets go of it within this time.
constexpr std::chrono::seconds kLongestWaitForReaders{1};

// Adds one to a count while it lives.
class Counted {
 public:
  explicit Counted(std::atomic<int>& count) : count_(count) { ++count_; }
  Counted(const Counted&) = delete;
  ~Counted() { --count_; }

 private:
  std::atomic<int>& count_;
};

// For a caller that is waiting for another thread's upkeep.
std::function<void()> PollerOf(const ProgressCallback& progress) {
  return [&progress] {
    if (progress && !progress({"waiting for upkeep"}))
      Fail(Code::kCancelled, "interrupted while waiting for upkeep");
  };
}

}  // namespace

Upkeep::Upkeep(WriterAccess writer, const Options& options, Wear& wear)
    : writer_(std::move(writer)),
      options_(options),
      wear_(wear),
      // A failure refuses later writes, which then name it.
      checkpoint_task_(
          [this] { static_cast<void>(Guard([&] { CheckpointIf(CheckpointNeed::kDue); })); }),
      rebuild_task_([this] { RebuildInBackground(); }) {}

void Upkeep::CheckNotStopped() const {
  if (stopped_) Check(ClosedStatus());
}

void Upkeep::AfterCommit(CheckpointNeed need, Clock::duration commit_time) {
  if (need == CheckpointNeed::kOverdue) {
    const Clock::time_point start = Clock::now();
    // The commit stands, whatever becomes of the checkpoint.
    static_cast<void>(Guard([&] { CheckpointIf(CheckpointNeed::kOverdue); }));
    static_cast<void>(
        Guard([&] { writer_([](Committer& committer) { committer.AnnounceAll(); }); }));
    stall_nanoseconds_ += Nanoseconds(Clock::now() - start);
  } else if (need == CheckpointNeed::kDue && options_.background_upkeep) {
    checkpoint_task_.Start();
  }
  if (slowdown_ > 0) Pause(commit_time);
}

void Upkeep::AfterWork() {
  if (options_.background_upkeep && RebuildIsDue()) rebuild_task_.Start();
}

void Upkeep::Pause(Clock::duration commit_time) {
  owed_pause_ += slowdown_.load() * commit_time;
  if (owed_pause_ < kShortestPause) return;
  const Clock::time_point start = Clock::now();
  std::this_thread::sleep_for(std::min<Clock::duration>(
      owed_pause_, std::max<Clock::duration>(kLongestPause, commit_time)));
  owed_pause_ = {};
  stall_nanoseconds_ += Nanoseconds(Clock::now() - start);
}

void Upkeep::CheckpointIf(CheckpointNeed least_need, const std::function<void()>& poll) {
  const MutexLock lock(checkpointing_, poll);
  CheckNotStopped();
  const Counted running(checkpoints_running_);
  CheckpointWriter(writer_, least_need);
}

void Upkeep::Checkpoint() { CheckpointIf(CheckpointNeed::kNone); }

void Upkeep::RebuildNow(const RebuildOptions& options) {
  const Counted waiting(giving_way_);
  const MutexLock lock(rebuilding_, PollerOf(options.progress));
  CheckNotStopped();
  RunRebuild(options, Rebuild::Cause::kAsked);
}

void Upkeep::RunDue(const ProgressCallback& progress) {
  const MutexLock lock(rebuilding_, PollerOf(progress));
  CheckNotStopped();
  RebuildIfDue(progress);
  CheckpointIf(CheckpointNeed::kDue, PollerOf(progress));
}

void Upkeep::RebuildIfDue(const ProgressCallback& progress) {
  if (!RebuildIsDue()) return;
  RunRebuild({.progress = progress, .drop_lone_vertices = options_.drop_lone_vertices},
             Rebuild::Cause::kWear);
}

// Describe tells of a failure.
void Upkeep::RebuildInBackground() {
  const MutexLock lock(rebuilding_);
  static_cast<void>(Guard([&] {
    rebuilding_.AssumeHeld();
    RebuildIfDue([&](const Progress& /*step*/) { return giving_way_ == 0; });
  }));
}

void Upkeep::RunRebuild(const RebuildOptions& options, Rebuild::Cause cause) {
  const Counted running(rebuilds_running_);
  const Status status = Guard([&] {
    std::optional<Rebuild> rebuild(std::in_place, writer_, options, cause, slowdown_);
    rebuild->Build();
    const MutexLock no_checkpoint(checkpointing_);
    rebuild->Switch(options_.warm);
    rebuild.reset();
    EraseOldFiles(cause);
  });
  const MutexLock lock(outcomes_mutex_);
  if (status.ok()) {
    ++rebuilds_;
  } else if (status.code() != Code::kCancelled) {
    ++failed_rebuilds_;
    last_error_ = status.message();
    if (cause == Rebuild::Cause::kWear) wear_.SetWaste(0);  // The next try must be paid for too.
  }
  Check(status);
}

void Upkeep::EraseOldFiles(Rebuild::Cause cause) {
  const Clock::time_point deadline = Clock::now() + kLongestWaitForReaders;
  while (!RemoveNeedlessFiles(writer_) && cause == Rebuild::Cause::kAsked &&
         Clock::now() < deadline)
    std::this_thread::sleep_for(kPollInterval);
}

void Upkeep::Stop() {
  if (stopped_) return;
  if (wear_.rebuild_cost() > tuning.upkeep.rebuild_steps_at_close) ++giving_way_;
  rebuild_task_.Stop();
  checkpoint_task_.Stop();
  const MutexLock no_rebuild(rebuilding_);
  const MutexLock no_checkpoint(checkpointing_);
  stopped_ = true;
}

void Upkeep::Describe(Metrics& metrics) const {
  if (checkpoints_running_ > 0) metrics.upkeep = UpkeepState::kCheckpointing;
  if (rebuilds_running_ > 0) metrics.upkeep = UpkeepState::kRebuilding;
  metrics.stall_nanoseconds = stall_nanoseconds_;
  const MutexLock lock(outcomes_mutex_);
  metrics.rebuilds = rebuilds_;
  metrics.failed_rebuilds = failed_rebuilds_;
  metrics.last_rebuild_error = last_error_;
}

}  // namespace rockhop
