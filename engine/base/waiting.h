#ifndef ROCKHOP_ENGINE_BASE_WAITING_H_
#define ROCKHOP_ENGINE_BASE_WAITING_H_

#include <chrono>
#include <functional>
#include <mutex>

namespace rockhop {

// How often a waiting call asks whether it should stop.
inline constexpr std::chrono::milliseconds kPollInterval{5};

// Calls `poll`, which may throw, while it waits.
inline std::unique_lock<std::timed_mutex> LockPolling(std::timed_mutex& mutex,
                                                      const std::function<void()>& poll) {
  std::unique_lock lock(mutex, std::try_to_lock);
  // By the system's clock, because GCC 12's ThreadSanitizer does not see a lock by the steady one.
  while (!lock && !lock.try_lock_until(std::chrono::system_clock::now() + kPollInterval)) poll();
  return lock;
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_WAITING_H_
