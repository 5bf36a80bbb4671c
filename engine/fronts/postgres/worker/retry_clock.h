#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_RETRY_CLOCK_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_RETRY_CLOCK_H_

#include <algorithm>
#include <chrono>

#include "engine/base/timing.h"

namespace rockhop::postgres {

// When to try again what has failed. The pause doubles with each failure, and a query that waits
// ends it.
class RetryClock {
 public:
  // What keeps failing gives up its place in the WAL, which would pile up.
  static constexpr int kFailuresThatCostTheWal = 3;

  int failures() const { return failures_; }

  bool MayTry(bool is_awaited) const {
    const Clock::time_point now = Clock::now();
    return now >= rested_ && (is_awaited || now >= paused_until_);
  }

  void NoteSuccess() { *this = {}; }
  void NoteFailure() {
    ++failures_;
    Pause();
  }
  void Pause() {
    paused_until_ = Clock::now() + kFirstPause * (1 << std::min(failures_, kMostDoublings));
  }
  // A short pause that no query ends, to let others have their turn.
  void StandBack() { rested_ = Clock::now() + kShortPause; }

 private:
  static constexpr std::chrono::milliseconds kShortPause{100};
  static constexpr std::chrono::milliseconds kFirstPause{500};
  static constexpr int kMostDoublings = 9;

  int failures_ = 0;
  Clock::time_point paused_until_;
  Clock::time_point rested_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_RETRY_CLOCK_H_
