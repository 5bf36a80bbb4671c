#include "engine/base/process.h"

#include <pthread.h>

#include <cstdlib>
#include <mutex>
#include <shared_mutex>
#include <vector>

namespace rockhop {
namespace {

struct Watch {
  // Shared by UndisturbedScopes. It prefers readers, as glibc's does, so that they can nest.
  std::shared_mutex scopes;
  std::mutex hooks_mutex;  // Taken only inside a scope.
  std::vector<const ForkHook*> hooks;

  void Run(ForkHook::When now) const {
    for (const ForkHook* hook : hooks) hook->RunIf(now);
  }
};

std::atomic<uint64_t> fork_count{0};
std::atomic<bool> exiting{false};

// Never destroyed, because threads may still be in calls while the process exits.
Watch& TheWatch() {
  static auto* const watch = new Watch;
  return *watch;
}

void BeforeFork() {
  TheWatch().scopes.lock();
  TheWatch().Run(ForkHook::When::kBeforeForkAndAtExit);
}

void AfterForkInParent() { TheWatch().scopes.unlock(); }

void AfterForkInChild() {
  ++fork_count;
  TheWatch().Run(ForkHook::When::kInChild);
  new (&TheWatch()) Watch;  // The lock belongs to a thread of the parent, and cannot be unlocked.
}

void AtExit() {
  const std::lock_guard no_scopes(TheWatch().scopes);
  TheWatch().Run(ForkHook::When::kBeforeForkAndAtExit);
  exiting = true;
}

[[maybe_unused]] const int kWatchingForks =
    pthread_atfork(BeforeFork, AfterForkInParent, AfterForkInChild);

}  // namespace

uint64_t ForkCount() { return fork_count.load(std::memory_order_relaxed); }

bool Exiting() { return exiting; }

void WatchExit() { [[maybe_unused]] static const int installed = std::atexit(AtExit); }

SignalsBlocked::SignalsBlocked() {
  sigset_t blocked;
  sigfillset(&blocked);
  // These come from the thread's own faults, and crash reporters need them.
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, &previous_);
}

SignalsBlocked::~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

UndisturbedScope::UndisturbedScope() { TheWatch().scopes.lock_shared(); }

UndisturbedScope::~UndisturbedScope() { TheWatch().scopes.unlock_shared(); }

ForkHook::ForkHook(When when, std::function<void()> action)
    : when_(when), action_(std::move(action)) {
  const UndisturbedScope scope;
  const std::lock_guard lock(TheWatch().hooks_mutex);
  TheWatch().hooks.push_back(this);
}

ForkHook::~ForkHook() {
  const UndisturbedScope scope;
  const std::lock_guard lock(TheWatch().hooks_mutex);
  std::erase(TheWatch().hooks, this);
}

}  // namespace rockhop
