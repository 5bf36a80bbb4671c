#include "engine/base/process/background_task.h"

#include <exception>
#include <memory>

#include "engine/base/process/process.h"

namespace rockhop {

void BackgroundTask::Start() {
  if (running_) return;
  const MutexLock lock(mutex_);
  if (stopped_ || running_ || ExitRequested()) return;
  if (thread_.joinable()) thread_.join();
  running_ = true;
  try {
    const SignalsBlocked in_the_new_thread;
    thread_ = std::thread([this, exit_waits = std::make_unique<ExitDelay>()] {
      work_();
      running_ = false;
    });
  } catch (const std::exception&) {
    running_ = false;
  }
}

void BackgroundTask::Stop() {
  MutexLock lock(mutex_);
  stopped_ = true;
  std::thread last = std::move(thread_);
  lock.Unlock();
  if (last.joinable()) last.join();
}

}  // namespace rockhop
