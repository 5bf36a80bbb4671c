#ifndef ROCKHOP_WAL_GROUP_COMMIT_H_
#define ROCKHOP_WAL_GROUP_COMMIT_H_

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/mutex.h"

namespace rockhop::wal {

// Lets waiting writers share one sync. The first to arrive in a group leads it: once the group
// before has finished, it commits its own request and all that have joined.
template <class Request>
class GroupCommit {
 public:
  // Returns once some thread has passed `request` to `commit`, which takes a span of pointers to
  // requests, runs on one thread at a time and must not throw.
  template <class Commit>
  void Submit(Request& request, Commit commit) {
    MutexLock lock(mutex_);
    queued_.push_back(&request);
    const bool leads = queued_.size() == 1;
    const uint32_t group = started_ + 1;
    lock.Unlock();
    Await(leads ? group - 1 : group);
    if (!leads) return;

    leading_.clear();
    lock.Lock();
    started_ = group;
    leading_.swap(queued_);
    lock.Unlock();
    commit(std::span<Request* const>(leading_));
    lock.Lock();
    const bool awaited = leading_.size() > 1 || !queued_.empty();
    finished_[group % 2] = group;
    lock.Unlock();
    if (awaited) Futex(group, FUTEX_WAKE_PRIVATE, INT32_MAX);
  }

 private:
  void Await(uint32_t group) {
    for (uint32_t last = 0; static_cast<int32_t>(group - (last = finished_[group % 2])) > 0;) {
      Futex(group, FUTEX_WAIT_PRIVATE, last);
    }
  }

  // Not a condition variable, whose waiters would all wake only to queue for its mutex.
  void Futex(uint32_t group, int operation, uint32_t value) {
    syscall(SYS_futex, &finished_[group % 2], operation, value, nullptr, nullptr, 0);
  }

  Mutex mutex_;
  std::vector<Request*> queued_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<Request*> leading_;
  uint32_t started_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  std::atomic<uint32_t> finished_[2] = {0, 0};  // The last even group, and the last odd one.
};

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_GROUP_COMMIT_H_
