// The library inside someone else's process: forks, the exit, and signals.
//
// Invariant: at a fork, and once the exit has begun, no thread of RocksDB's exists. RocksDB keeps
// process-wide state about its threads, which a child would inherit without them.

#ifndef ROCKHOP_ENGINE_BASE_PROCESS_PROCESS_H_
#define ROCKHOP_ENGINE_BASE_PROCESS_PROCESS_H_

#include <atomic>
#include <csignal>
#include <cstdint>
#include <functional>
#include <memory>

namespace rockhop {

// Differs between a process and each of its ancestors. What was made under another count was
// inherited: its locks may be held by threads that do not exist here, and its files are not ours.
uint64_t ForkCount();

// Whether exit() has reached the handler that WatchExit installs. RocksDB's static objects may be
// gone from then on, so no database may be opened or closed.
bool Exiting();
// Call it after RocksDB's first use: exit handlers run in the reverse order of their making.
void WatchExit();

// Whether exit() is waiting for ExitDelays to end, or has gone on.
bool ExitRequested();

// Makes the exit wait, for a few seconds at most, before Exiting() becomes true. So a thread of
// ours can stop using RocksDB first.
class ExitDelay {
 public:
  ExitDelay();
  ExitDelay(const ExitDelay&) = delete;
  ~ExitDelay();
};

// Keeps signals from this thread, and from the threads that it starts meanwhile. Hosts expect their
// handlers to run on their own threads.
class SignalsBlocked {
 public:
  SignalsBlocked();
  SignalsBlocked(const SignalsBlocked&) = delete;
  ~SignalsBlocked();

 private:
  sigset_t previous_{};
};

// Makes forks and the exit wait until the end of the scope, which must run none of the host's
// code. Scopes may nest, and any number of threads may be in one.
class UndisturbedScope {
 public:
  UndisturbedScope();
  UndisturbedScope(const UndisturbedScope&) = delete;
  ~UndisturbedScope();

 private:
  SignalsBlocked signals_;  // A handler that forked or exited here would wait for itself.
};

// Runs an action at a fork while no thread is in an UndisturbedScope. The action must not throw,
// or enter such a scope. A child does not inherit the hook.
class ForkHook {
 public:
  enum class When { kBeforeForkAndAtExit, kInChild };

  ForkHook(When when, std::function<void()> action);
  ForkHook(const ForkHook&) = delete;
  ~ForkHook();

  void RunIf(When now) const {
    if (now == when_) action_();
  }

 private:
  When when_;
  std::function<void()> action_;
};

// A T for each process. A child gets a new one, and never uses or destroys its parent's.
template <class T>
class PerProcess {
 public:
  PerProcess() = default;
  PerProcess(const PerProcess&) = delete;
  ~PerProcess() {
    const Slot* slot = slot_.load();
    if (slot->forks == ForkCount()) delete slot;
  }

  T& Get() const {
    Slot* slot = slot_.load();
    if (slot->forks == ForkCount()) return slot->value;
    auto fresh = std::make_unique<Slot>();
    if (slot_.compare_exchange_strong(slot, fresh.get())) slot = fresh.release();
    return slot->value;
  }

 private:
  struct Slot {
    const uint64_t forks = ForkCount();
    T value;
  };

  mutable std::atomic<Slot*> slot_{new Slot()};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_PROCESS_PROCESS_H_
