#ifndef ROCKHOP_ENGINE_BASE_PROCESS_BACKGROUND_TASK_H_
#define ROCKHOP_ENGINE_BASE_PROCESS_BACKGROUND_TASK_H_

#include <atomic>
#include <functional>
#include <thread>

#include "engine/base/mutex.h"

namespace rockhop {

// Runs one piece of work on request, on a thread that lasts only as long as there is work. Any
// thread may call it. A forked child must leave it alone.
class BackgroundTask {
 public:
  // `work` must not throw, and should end soon once ExitRequested().
  explicit BackgroundTask(std::function<void()> work) : work_(std::move(work)) {}
  BackgroundTask(const BackgroundTask&) = delete;
  ~BackgroundTask() { Stop(); }

  // Does nothing if the work is running, or after Stop. Nor if the system has no thread to
  // give, so callers ask again for as long as there is work.
  void Start();
  // Waits for the work that is running.
  void Stop();

 private:
  const std::function<void()> work_;
  std::atomic<bool> running_ = false;
  Mutex mutex_;
  std::thread thread_ ROCKHOP_GUARDED_BY(mutex_);
  bool stopped_ ROCKHOP_GUARDED_BY(mutex_) = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_PROCESS_BACKGROUND_TASK_H_
