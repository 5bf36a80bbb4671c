#ifndef ROCKHOP_WAL_GROUP_COMMIT_H_
#define ROCKHOP_WAL_GROUP_COMMIT_H_

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <span>
#include <thread>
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
    turn.wait(lock, [&] { return finished_ >= group || !led_; });
    if (finished_ >= group) return;

    led_ = true;
    AwaitCompany(lock);
    started_ = group;
    leading_.clear();
    leading_.swap(queued_);
    lock.unlock();
    const bool shared = leading_.size() > 1;
    const Clock::time_point start = shared ? Clock::now() : Clock::time_point();
    commit(std::span<Request* const>(leading_));
    patience_ = shared ? std::min((Clock::now() - start) / 2, kMostPatience) : Clock::duration();
    lock.lock();
    company_ = leading_.size() + queued_.size();
    led_ = false;
    finished_ = group;
    lock.unlock();
    turn.notify_all();
    turns_[(group + 1) % 2].notify_one();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr Clock::duration kMostPatience = std::chrono::milliseconds(1);

  // The writers that the last group released are likely to be back at once. Without a moment for
  // them, busy writers split into two groups that take turns.
  void AwaitCompany(std::unique_lock<std::mutex>& lock) {
    if (queued_.size() >= company_) return;
    for (const auto until = Clock::now() + patience_;
         queued_.size() < company_ && Clock::now() < until; lock.lock()) {
      lock.unlock();
      std::this_thread::yield();
    }
  }

  std::mutex mutex_;
  std::condition_variable turns_[2];  // By the parity of the group that a writer is in.
  std::vector<Request*> queued_;
  std::vector<Request*> leading_;
  uint64_t started_ = 0;
  uint64_t finished_ = 0;
  bool led_ = false;
  size_t company_ = 0;  // The writers that were about when the last group finished.
  Clock::duration patience_{};
};

}  // namespace rockhop::wal

#endif  // ROCKHOP_WAL_GROUP_COMMIT_H_
