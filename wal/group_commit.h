#ifndef ROCKHOP_WAL_GROUP_COMMIT_H_
#define ROCKHOP_WAL_GROUP_COMMIT_H_

#include <condition_variable>
#include <mutex>
#include <span>
#include <vector>

namespace rockhop::wal {

// Lets waiting writers share one sync. The first to arrive leads: it commits its own request and
// all that are queued. Those that arrive meanwhile form the next group.
template <class Request>
class GroupCommit {
 public:
  // Returns once some thread has passed `request` to `commit`, which takes a span of pointers to
  // requests, runs on one thread at a time and must not throw.
  template <class Commit>
  void Submit(Request& request, Commit commit) {
    std::unique_lock lock(mutex_);
    queued_.push_back(&request);
    const uint64_t group = started_ + 1;
    std::condition_variable& turn = turns_[group % 2];
    turn.wait(lock, [&] { return finished_ >= group || started_ == finished_; });
    if (finished_ >= group) return;

    started_ = group;
    leading_.clear();
    leading_.swap(queued_);
    lock.unlock();
    commit(std::span<Request* const>(leading_));
    lock.lock();
    finished_ = group;
    lock.unlock();
    turn.notify_all();
    turns_[(group + 1) % 2].notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable turns_[2];  // By the parity of the group that a writer is in.
  std::vector<Request*> queued_;
  std::vector<Request*> leading_;
  uint64_t started_ = 0;
  uint64_t finished_ = 0;
};

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_GROUP_COMMIT_H_
