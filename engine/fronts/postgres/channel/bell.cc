#include "engine/fronts/postgres/channel/bell.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <ctime>

namespace rockhop::postgres {

// std::atomic::wait will not do: it is private to a process, and has no timeout.
void Bell::Wait(uint32_t rings, std::optional<std::chrono::milliseconds> longest) {
  timespec timeout{};
  if (longest) {
    timeout.tv_sec = std::chrono::duration_cast<std::chrono::seconds>(*longest).count();
    timeout.tv_nsec = std::chrono::nanoseconds(*longest % std::chrono::seconds(1)).count();
  }
  asleep_ = true;
  syscall(SYS_futex, &rings_, FUTEX_WAIT, rings, longest ? &timeout : nullptr);
  asleep_ = false;
}

void Bell::Ring() {
  ++rings_;
  if (asleep_) syscall(SYS_futex, &rings_, FUTEX_WAKE, 1);
}

}  // namespace rockhop::postgres
