// What a bulk job runs with: memory, threads, scratch space and someone to tell.

#ifndef ROCKHOP_ENGINE_LOAD_WORKSPACE_H_
#define ROCKHOP_ENGINE_LOAD_WORKSPACE_H_

#include <string_view>

#include "engine/base/error.h"
#include "engine/base/io/spool.h"
#include "engine/base/mutex.h"
#include "rockhop/options.h"

namespace rockhop {

// Passes progress on from any thread, and throws Code::kCancelled when told to stop.
class Reporter {
 public:
  explicit Reporter(ProgressCallback callback = {}) : callback_(std::move(callback)) {}

  void Begin(std::string_view phase, uint64_t total) {
    MutexLock lock(mutex_);
    progress_ = {phase, 0, total};
    lock.Unlock();
    Advance(0);
  }

  void Advance(uint64_t amount) {
    if (!callback_) return;
    const MutexLock lock(mutex_);
    progress_.done += amount;
    if (!callback_(progress_)) Fail(Code::kCancelled, "interrupted while {}", progress_.phase);
  }
  // For work that does not count towards the phase.
  void Poll() { Advance(0); }

 private:
  ProgressCallback callback_;
  Mutex mutex_;
  Progress progress_ ROCKHOP_GUARDED_BY(mutex_);
};

struct Workspace {
  // What is left while something else holds `bytes`.
  Workspace Without(size_t bytes) const { return {memory - bytes, threads, space, reporter}; }

  std::function<void()> Poller() const {
    return [to_tell = reporter] { to_tell->Poll(); };
  }

  size_t memory;
  int threads;
  ScratchSpace space;
  Reporter* reporter;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_WORKSPACE_H_
