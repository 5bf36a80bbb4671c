#ifndef ROCKHOP_TESTS_SUPPORT_BARRIER_H_
#define ROCKHOP_TESTS_SUPPORT_BARRIER_H_

#include <atomic>
#include <future>

#include "tests/support/fault_system.h"

namespace rockhop::test {

// Holds the first call that matches, until it is released.
class Barrier {
 public:
  Barrier(FaultSystem& system, Call call, const std::string& path_part) : system_(system) {
    system.Observe([this, call, path_part](Call seen, const std::string& path) {
      if (seen != call || path.find(path_part) == std::string::npos || taken_.exchange(true))
        return;
      reached_.set_value();
      released_.get_future().wait();
    });
  }
  ~Barrier() { system_.Observe(nullptr); }

  void AwaitReached() { reached_.get_future().wait(); }
  void Release() { released_.set_value(); }

 private:
  FaultSystem& system_;
  std::atomic<bool> taken_ = false;
  std::promise<void> reached_;
  std::promise<void> released_;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_BARRIER_H_
