// Locks that Clang's thread-safety analysis can follow. `./dev lint` runs it.

#ifndef ROCKHOP_ENGINE_BASE_MUTEX_H_
#define ROCKHOP_ENGINE_BASE_MUTEX_H_

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <shared_mutex>

#ifdef __clang__
#define ROCKHOP_THREADS(annotation) __attribute__((annotation))
#else
#define ROCKHOP_THREADS(annotation)
#endif

#define ROCKHOP_GUARDED_BY(mutex) ROCKHOP_THREADS(guarded_by(mutex))
#define ROCKHOP_RETURNS(mutex) ROCKHOP_THREADS(lock_returned(mutex))
#define ROCKHOP_REQUIRES(mutex) ROCKHOP_THREADS(requires_capability(mutex))
#define ROCKHOP_REQUIRES_SHARED(mutex) ROCKHOP_THREADS(requires_shared_capability(mutex))
#define ROCKHOP_ACQUIRE(...) ROCKHOP_THREADS(acquire_capability(__VA_ARGS__))
#define ROCKHOP_ACQUIRE_SHARED(...) ROCKHOP_THREADS(acquire_shared_capability(__VA_ARGS__))
#define ROCKHOP_RELEASE(...) ROCKHOP_THREADS(release_capability(__VA_ARGS__))
#define ROCKHOP_RELEASE_SHARED(...) ROCKHOP_THREADS(release_shared_capability(__VA_ARGS__))
// For what the analysis cannot follow: a lock that is taken in one function and released in
// another, or reading once all writing has ended.
#define ROCKHOP_LOCKS_UNCHECKED ROCKHOP_THREADS(no_thread_safety_analysis)

namespace rockhop {

// How often a waiting call asks whether it should stop.
inline constexpr std::chrono::milliseconds kPollInterval{5};

template <class Native>
class ROCKHOP_THREADS(capability("mutex")) BasicMutex {
 public:
  void Lock() ROCKHOP_ACQUIRE() { native_.lock(); }
  void Unlock() ROCKHOP_RELEASE() { native_.unlock(); }
  void LockShared() ROCKHOP_ACQUIRE_SHARED() { native_.lock_shared(); }
  void UnlockShared() ROCKHOP_RELEASE_SHARED() { native_.unlock_shared(); }

  // Both call `poll`, which may throw, while they wait.
  void Lock(const std::function<void()>& poll) ROCKHOP_ACQUIRE() {
    if (native_.try_lock()) return;
    while (!native_.try_lock_until(NextPoll())) poll();
  }
  void LockShared(const std::function<void()>& poll) ROCKHOP_ACQUIRE_SHARED() {
    if (native_.try_lock_shared()) return;
    while (!native_.try_lock_shared_until(NextPoll())) poll();
  }

  // Tells the analysis so in a lambda, where it forgets the locks of the function around it.
  void AssumeHeld() const ROCKHOP_THREADS(assert_capability()) {}

 private:
  friend class ConditionVariable;

  // By the system's clock, because GCC 12's ThreadSanitizer does not see a lock by the steady one.
  static auto NextPoll() { return std::chrono::system_clock::now() + kPollInterval; }

  Native native_;
};

// A thread that unlocks it and locks it again goes after one that was waiting.
class FairNativeMutex {
 public:
  void lock() {
    const std::lock_guard next_in_line(turnstile_);
    mutex_.lock();
  }
  bool try_lock() { return mutex_.try_lock(); }
  template <class Time>
  bool try_lock_until(Time time) {
    return mutex_.try_lock_until(time);
  }
  void unlock() { mutex_.unlock(); }

 private:
  std::mutex turnstile_;
  std::timed_mutex mutex_;
};

using Mutex = BasicMutex<std::mutex>;
using FairMutex = BasicMutex<FairNativeMutex>;  // Only for those who wait without a `poll`.
using TimedMutex = BasicMutex<std::timed_mutex>;
// It prefers readers, as glibc's does, so shared locks can nest.
using SharedMutex = BasicMutex<std::shared_timed_mutex>;

template <class Lockable>
class ROCKHOP_THREADS(scoped_lockable) MutexLock {
 public:
  explicit MutexLock(Lockable& mutex) ROCKHOP_ACQUIRE(mutex) : mutex_(mutex) { mutex.Lock(); }
  MutexLock(Lockable& mutex, const std::function<void()>& poll) ROCKHOP_ACQUIRE(mutex)
      : mutex_(mutex) {
    mutex.Lock(poll);
  }
  MutexLock(const MutexLock&) = delete;
  ~MutexLock() ROCKHOP_RELEASE() ROCKHOP_LOCKS_UNCHECKED {
    if (held_) mutex_.Unlock();
  }

  void Unlock() ROCKHOP_RELEASE() ROCKHOP_LOCKS_UNCHECKED {
    held_ = false;
    mutex_.Unlock();
  }
  void Lock() ROCKHOP_ACQUIRE() ROCKHOP_LOCKS_UNCHECKED {
    mutex_.Lock();
    held_ = true;
  }

 private:
  Lockable& mutex_;
  bool held_ = true;
};

class ROCKHOP_THREADS(scoped_lockable) SharedLock {
 public:
  explicit SharedLock(SharedMutex& mutex) ROCKHOP_ACQUIRE_SHARED(mutex) : mutex_(mutex) {
    mutex.LockShared();
  }
  SharedLock(SharedMutex& mutex, const std::function<void()>& poll) ROCKHOP_ACQUIRE_SHARED(mutex)
      : mutex_(mutex) {
    mutex.LockShared(poll);
  }
  SharedLock(const SharedLock&) = delete;
  ~SharedLock() ROCKHOP_RELEASE() ROCKHOP_LOCKS_UNCHECKED { mutex_.UnlockShared(); }

 private:
  SharedMutex& mutex_;
};

class ConditionVariable {
 public:
  // Returns when it is notified, after kPollInterval, or for no reason.
  void WaitBriefly(Mutex& mutex) ROCKHOP_REQUIRES(mutex) {
    std::unique_lock lock(mutex.native_, std::adopt_lock);
    native_.wait_for(lock, kPollInterval);
    lock.release();
  }
  void NotifyOne() { native_.notify_one(); }
  void NotifyAll() { native_.notify_all(); }

 private:
  std::condition_variable native_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_MUTEX_H_
