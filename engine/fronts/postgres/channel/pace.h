// How the two sides of a channel wait for each other. Waking an idle core takes longer than most
// queries do, above all in a virtual machine, so a client that asks often avoids it.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_PACE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_PACE_H_

#include <sched.h>

#include <chrono>
#include <functional>

#include "engine/base/timing.h"

namespace rockhop::postgres {

enum class Pace : uint8_t {
  // Both just sleep. It is for a client that asks seldom, as each of a large pool does.
  kPlain,
  // The server sleeps on the client's core, and the client yields that core to it.
  kTogether,
  // Each spins on a core of its own. That saves two context switches for each row of a statement.
  kApart,
};

// Whether it is this side's turn.
using TurnTest = std::function<bool()>;

// Chooses the pace from how the last requests went.
class ClientPacer {
 public:
  Pace BeginRequest();
  void EndRequest() { last_reply_ = Clock::now(); }

  // Returns false if the client should sleep.
  bool WaitAwake(const TurnTest& has_turn);

 private:
  void ReviewSpinning(Clock::duration gap);
  void ConsiderSpinning(Clock::duration gap);
  bool Spin(const TurnTest& has_turn);
  bool Yield(const TurnTest& has_turn);

  Pace pace_ = Pace::kTogether;
  Clock::time_point last_reply_;
  int quick_requests_ = 0;  // In a row. It is set below zero to put spinning off.
  Clock::duration spin_credit_{};
  Clock::time_point next_yield_;
};

// Keeps to the client's pace. It is for one thread, which may run on any core between two waits.
// Otherwise the threads that a query starts would inherit one core.
class ServerPacer {
 public:
  ServerPacer();

  // Calls `sleep` unless the turn comes at once.
  void Wait(Pace pace, int client_core, const TurnTest& has_turn,
            const std::function<void()>& sleep) const;

 private:
  cpu_set_t allowed_{};
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_PACE_H_
