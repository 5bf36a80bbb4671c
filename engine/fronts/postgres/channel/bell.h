#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_BELL_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_BELL_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>

namespace rockhop::postgres {

// Wakes one waiter, which may be any thread of any process. The server's latches are for whole
// processes. It may lie in shared memory.
//
// The waiter reads rings(), then tests what it waits for, and then calls Wait.
class Bell {
 public:
  uint32_t rings() const { return rings_; }

  // Returns once there have been more than `rings`, after `longest`, at a signal, or for no reason.
  void Wait(uint32_t rings, std::optional<std::chrono::milliseconds> longest = {});
  // It makes no system call unless the waiter is asleep.
  void Ring();

 private:
  std::atomic<uint32_t> rings_ = 0;
  std::atomic<bool> asleep_ = false;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_BELL_H_
