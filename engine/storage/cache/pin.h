// How threads use cached pages without a lock. A thread may use the pages that it finds while its
// pin is entered, because evicted memory is reused only when every pin that was entered at the time
// has been left. So a thread must not block while its pin is entered.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PIN_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PIN_H_

#include <atomic>
#include <thread>

#include "engine/base/check.h"
#include "engine/base/mutex.h"
#include "engine/storage/cache/page_table.h"

namespace rockhop {

class Pin {
 public:
  explicit Pin(PageCache& cache);
  Pin(const Pin&) = delete;
  ~Pin();

  bool entered() const { return turns_.load(std::memory_order_relaxed) % 2 == 1; }
  // Both do nothing if the pin is in that state already.
  void Enter() { turns_.store(turns_.load(std::memory_order_relaxed) | 1); }
  void Leave() {
    turns_.store(RoundUp(turns_.load(std::memory_order_relaxed), 2), std::memory_order_release);
  }

  // For another thread. Returns once the pin has been left, if it is entered now.
  void AwaitLeft() const {
    const uint64_t turns = turns_.load();
    while (turns % 2 == 1 && turns_.load() == turns) std::this_thread::yield();
  }

 private:
  PageCache& cache_;
  alignas(kCacheLine) std::atomic<uint64_t> turns_{0};  // Odd while entered.
};

// The cache's lock, for a thread that has a pin. It leaves the pin before it waits, since the
// lock's holder may be waiting for that. It enters the pin before it unlocks, however its scope
// ends, so that what was found under the lock stays valid.
class ROCKHOP_THREADS(scoped_lockable) PinnedLock {
 public:
  PinnedLock(Mutex& mutex, Pin& pin) ROCKHOP_ACQUIRE(mutex) : mutex_(mutex), pin_(pin) {
    pin.Leave();
    mutex.Lock();
  }
  PinnedLock(const PinnedLock&) = delete;
  ~PinnedLock() ROCKHOP_RELEASE() ROCKHOP_LOCKS_UNCHECKED {
    pin_.Enter();
    mutex_.Unlock();
  }

 private:
  Mutex& mutex_;
  Pin& pin_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PIN_H_
