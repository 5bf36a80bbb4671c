#ifndef ROCKHOP_ENGINE_DB_STATE_LOCK_H_
#define ROCKHOP_ENGINE_DB_STATE_LOCK_H_

#include <pthread.h>

#include <atomic>
#include <ctime>

#include "engine/base/mutex.h"

namespace rockhop {

// A readers-writer lock that lets a waiting writer go before new readers, which
// std::shared_mutex does not promise.
class ROCKHOP_THREADS(capability("mutex")) StateLock {
 public:
  StateLock() {
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_init(&lock_, &attributes);
    pthread_rwlockattr_destroy(&attributes);
  }
  StateLock(const StateLock&) = delete;
  ~StateLock() { pthread_rwlock_destroy(&lock_); }

  // For one writer at a time.
  void Lock() ROCKHOP_ACQUIRE() {
    wanted_.store(true, std::memory_order_relaxed);
    pthread_rwlock_wrlock(&lock_);
    wanted_.store(false, std::memory_order_relaxed);
  }
  void Unlock() ROCKHOP_RELEASE() { pthread_rwlock_unlock(&lock_); }

  // Calls `poll`, which may throw, every few milliseconds while it waits.
  template <class Poll>
  void LockShared(Poll poll) {
    if (pthread_rwlock_tryrdlock(&lock_) == 0) return;
    for (timespec until{};; poll()) {
      clock_gettime(CLOCK_REALTIME, &until);
      until.tv_nsec += 5'000'000;
      until.tv_sec += until.tv_nsec / 1'000'000'000;
      until.tv_nsec %= 1'000'000'000;
      if (pthread_rwlock_timedrdlock(&lock_, &until) == 0) return;
    }
  }
  void unlock_shared() { pthread_rwlock_unlock(&lock_); }

  // A reader with more to do should let go when this is true.
  bool wanted() const { return wanted_.load(std::memory_order_relaxed); }

 private:
  pthread_rwlock_t lock_{};
  std::atomic<bool> wanted_{false};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_STATE_LOCK_H_
