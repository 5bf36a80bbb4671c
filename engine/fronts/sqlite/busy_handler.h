#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_BUSY_HANDLER_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_BUSY_HANDLER_H_

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>

#include "engine/base/error.h"
#include "engine/base/timing.h"
#include "engine/fronts/sqlite/sql.h"
#include "rockhop/options.h"

namespace rockhop::sqlite {

// Lets the work of one call from SQLite heed its connection's sqlite3_interrupt and busy timeout.
class BusyHandler {
 public:
  static constexpr std::chrono::milliseconds kInterval{10};

  explicit BusyHandler(sqlite3* host) : host_(host) {}

  // For any thread, and cheap enough to call often.
  bool Interrupted();
  void CheckInterrupt();
  ProgressCallback Progress() {
    return [this](const rockhop::Progress& /*progress*/) { return !Interrupted(); };
  }

  // Sleeps a little. Returns false instead after an interrupt, or once the timeout has been slept.
  bool Wait();

  // Runs `attempt`, which returns a Status, again while that is Code::kInUse and Wait allows.
  template <class Attempt>
  Status WhileInUse(Attempt attempt) {
    Status status = attempt();
    while (status.code() == Code::kInUse && Wait()) status = attempt();
    CheckInterrupt();
    return status;
  }

  // For waiting on a lock that another connection of this process has.
  std::function<void()> Poller() {
    return [this] { CheckInterrupt(); };
  }
  // Makes a second connection stop when the host is interrupted.
  void Watch(sqlite3* other, bool wait_when_busy);

 private:
  sqlite3* host_;
  const std::thread::id thread_ = std::this_thread::get_id();
  std::optional<Clock::time_point> asked_;
  std::optional<Clock::duration> wait_left_;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_BUSY_HANDLER_H_
