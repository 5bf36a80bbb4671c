#include "engine/fronts/postgres/channel/pace.h"

#include <algorithm>

namespace rockhop::postgres {
namespace {

using std::chrono::microseconds;

// A request is quick if it follows the last reply so soon, which no client of the server's can.
constexpr microseconds kQuickGap{10};
constexpr microseconds kLongGap{1000};
constexpr int kQuickRequestsBeforeSpinning = 32;
constexpr microseconds kLongestSpin{200};

// Spinning fails when the cores are busy or the queries long. It goes on while what it has saved
// covers what it has wasted, and is then put off for some requests.
constexpr microseconds kSavingOfASpin{10};
constexpr microseconds kFirstSpinCredit{1000};
constexpr microseconds kMostSpinCredit{10'000};
constexpr int kRequestsWithoutSpinning = 1000;

// If these do not bring the reply, the server is on another core or has long to go.
constexpr int kMostYields = 2;
// A yield may give the core to another process for a whole time slice. After one that took long,
// the client does without for some times as long.
constexpr microseconds kLongYield{1000};
constexpr microseconds kLongestYieldThatCounts{10'000};
constexpr int kPausePerLongYield = 8;

bool SpinBriefly(const TurnTest& has_turn) {
  constexpr int kTestsPerClockReading = 64;
  const auto deadline = std::chrono::steady_clock::now() + kLongestSpin;
  do {
    for (int test = 0; test < kTestsPerClockReading; ++test) {
      if (has_turn()) return true;
    }
  } while (std::chrono::steady_clock::now() < deadline);
  return false;
}

// Keeps this thread to some cores until the end of the scope. The system refuses an empty set, and
// a refusal costs only time.
class Confinement {
 public:
  Confinement(const cpu_set_t& cores, const cpu_set_t& afterwards) : afterwards_(afterwards) {
    sched_setaffinity(0, sizeof cores, &cores);
  }
  Confinement(const Confinement&) = delete;
  ~Confinement() { sched_setaffinity(0, sizeof afterwards_, &afterwards_); }

 private:
  const cpu_set_t& afterwards_;
};

}  // namespace

Pace ClientPacer::BeginRequest() {
  const Clock::duration gap = Clock::now() - last_reply_;
  if (pace_ == Pace::kApart) ReviewSpinning(gap);
  if (gap >= kLongGap) {
    pace_ = Pace::kPlain;
  } else if (gap >= kLongestSpin || pace_ == Pace::kPlain) {
    pace_ = Pace::kTogether;
  }
  if (pace_ != Pace::kApart) ConsiderSpinning(gap);
  return pace_;
}

// The server has spun through the gap.
void ClientPacer::ReviewSpinning(Clock::duration gap) {
  if (gap > kQuickGap && gap < kLongestSpin) spin_credit_ -= gap;
  if (spin_credit_ >= Clock::duration::zero()) return;
  pace_ = Pace::kTogether;
  quick_requests_ = -kRequestsWithoutSpinning;
}

void ClientPacer::ConsiderSpinning(Clock::duration gap) {
  quick_requests_ = gap < kQuickGap ? quick_requests_ + 1 : std::min(quick_requests_, 0);
  if (quick_requests_ < kQuickRequestsBeforeSpinning) return;
  quick_requests_ = 0;
  spin_credit_ = kFirstSpinCredit;
  pace_ = Pace::kApart;
}

bool ClientPacer::WaitAwake(const TurnTest& has_turn) {
  if (pace_ == Pace::kPlain) return false;
  return pace_ == Pace::kApart ? Spin(has_turn) : Yield(has_turn);
}

bool ClientPacer::Spin(const TurnTest& has_turn) {
  const bool has_come = SpinBriefly(has_turn);
  spin_credit_ += has_come ? kSavingOfASpin : -kLongestSpin;
  spin_credit_ = std::min<Clock::duration>(spin_credit_, kMostSpinCredit);
  return has_come;
}

bool ClientPacer::Yield(const TurnTest& has_turn) {
  const Clock::time_point start = Clock::now();
  if (start < next_yield_) return false;
  for (int yields = 0; yields < kMostYields && !has_turn(); ++yields) sched_yield();
  const Clock::duration waited = Clock::now() - start;
  if (waited > kLongYield) {
    const Clock::duration counted = std::min<Clock::duration>(waited, kLongestYieldThatCounts);
    next_yield_ = start + waited + kPausePerLongYield * counted;
  }
  return has_turn();
}

ServerPacer::ServerPacer() { sched_getaffinity(0, sizeof allowed_, &allowed_); }

void ServerPacer::Wait(Pace pace, int client_core, const TurnTest& has_turn,
                       const std::function<void()>& sleep) const {
  if (pace == Pace::kPlain || client_core < 0 || !CPU_ISSET(client_core, &allowed_)) return sleep();
  cpu_set_t cores{};
  if (pace == Pace::kTogether) {
    CPU_SET(client_core, &cores);
  } else {
    cores = allowed_;
    CPU_CLR(client_core, &cores);
    if (sched_getcpu() == client_core) const Confinement move_away(cores, allowed_);
    if (SpinBriefly(has_turn)) return;
  }
  const Confinement while_asleep(cores, allowed_);
  sleep();
}

}  // namespace rockhop::postgres
