#include "engine/base/process/process.h"

#include <pthread.h>

#include <chrono>
#include <cstdlib>
#include <thread>
#include <vector>

#include "engine/base/mutex.h"

namespace rockhop {
namespace {

struct Watch {
  // Shared by UndisturbedScopes.
  SharedMutex scopes;
  Mutex hooks_mutex;  // Taken only inside a scope.
  std::vector<const ForkHook*> hooks ROCKHOP_GUARDED_BY(hooks_mutex);
  std::atomic<int> exit_delays = 0;

  // No thread is in a scope, so none has hooks_mutex.
  void Run(ForkHook::When now) const ROCKHOP_LOCKS_UNCHECKED {
    for (const ForkHook* hook : hooks) hook->RunIf(now);
  }
};

std::atomic<uint64_t> fork_count{0};
std::atomic<bool> exit_requested{false};
std::atomic<bool> exiting{false};

// Never destroyed, because threads may still be in calls while the process exits.
Watch& TheWatch() {
  static auto* const watch = new Watch;
  return *watch;
}

void BeforeFork() ROCKHOP_LOCKS_UNCHECKED {
  TheWatch().scopes.Lock();
  TheWatch().Run(ForkHook::When::kBeforeForkAndAtExit);
}

void AfterForkInParent() ROCKHOP_LOCKS_UNCHECKED { TheWatch().scopes.Unlock(); }

void AfterForkInChild() {
  ++fork_count;
  TheWatch().Run(ForkHook::When::kInChild);
  new (&TheWatch()) Watch;  // The lock belongs to a thread of the parent, and cannot be unlocked.
}

// The thread may be waiting for a lock that the exiting one holds, so the wait has an end.
void AwaitExitDelays() {
  constexpr std::chrono::seconds kLongestDelay{5};
  const auto deadline = std::chrono::steady_clock::now() + kLongestDelay;
  while (TheWatch().exit_delays > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(kPollInterval);
}

void AtExit() {
  exit_requested = true;
  AwaitExitDelays();
  const MutexLock no_scopes(TheWatch().scopes);
  TheWatch().Run(ForkHook::When::kBeforeForkAndAtExit);
  exiting = true;
}

[[maybe_unused]] const int kWatchingForks =
    pthread_atfork(BeforeFork, AfterForkInParent, AfterForkInChild);

}  // namespace

uint64_t ForkCount() { return fork_count.load(std::memory_order_relaxed); }

bool Exiting() { return exiting; }

bool ExitRequested() { return exit_requested; }

ExitDelay::ExitDelay() { ++TheWatch().exit_delays; }

ExitDelay::~ExitDelay() { --TheWatch().exit_delays; }

void WatchExit() { [[maybe_unused]] static const int installed = std::atexit(AtExit); }

SignalsBlocked::SignalsBlocked() {
  sigset_t blocked;
  sigfillset(&blocked);
  // These come from the thread's own faults, and crash reporters need them.
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, &previous_);
}

SignalsBlocked::~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

UndisturbedScope::UndisturbedScope() ROCKHOP_LOCKS_UNCHECKED { TheWatch().scopes.LockShared(); }

UndisturbedScope::~UndisturbedScope() ROCKHOP_LOCKS_UNCHECKED { TheWatch().scopes.UnlockShared(); }

ForkHook::ForkHook(When when, std::function<void()> action)
    : when_(when), action_(std::move(action)) {
  const UndisturbedScope scope;
  const MutexLock lock(TheWatch().hooks_mutex);
  TheWatch().hooks.push_back(this);
}

ForkHook::~ForkHook() {
  const UndisturbedScope scope;
  const MutexLock lock(TheWatch().hooks_mutex);
  std::erase(TheWatch().hooks, this);
}

}  // namespace rockhop
