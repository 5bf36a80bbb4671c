// Calls into Rockhop without the GIL.

#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_RELEASED_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_RELEASED_H_

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <string>
#include <thread>
#include <vector>

#include "engine/base/mutex.h"
#include "engine/base/process/process.h"
#include "engine/fronts/python/conversions.h"

namespace rockhop::python {

// Notes come from any thread, which may hold the index's locks. They wait here for a thread that
// holds the GIL and no lock.
class PendingNotes {
 public:
  static void Add(std::string_view line) {
    PendingNotes& notes = OfThisProcess();
    const MutexLock lock(notes.mutex_);
    notes.lines_.emplace_back(line);
    notes.any_ = true;
  }

  static void Log() {
    PendingNotes& notes = OfThisProcess();
    if (!notes.any_) return;
    MutexLock lock(notes.mutex_);
    const std::vector<std::string> lines = std::exchange(notes.lines_, {});
    notes.any_ = false;
    lock.Unlock();
    const nb::object log = nb::module_::import_("rockhop._errors").attr("log_note");
    for (const std::string& line : lines) CallPython(log, nb::bytes(line.data(), line.size()));
  }

 private:
  static PendingNotes& OfThisProcess() {
    static const auto* const notes = new PerProcess<PendingNotes>;
    return notes->Get();
  }

  Mutex mutex_;
  std::vector<std::string> lines_ ROCKHOP_GUARDED_BY(mutex_);
  std::atomic<bool> any_ = false;
};

// Runs work without the GIL, and lets Ctrl-C or an exception in a callback stop it.
class Released {
 public:
  // Returns the value of the Status or Result that `work` returns.
  template <class Work>
  auto Run(Work work) {
    auto result = [&] {
      const GilReleased released;
      released_ = &released;
      const Innermost innermost(this);
      return work();
    }();
    if (failure_) std::rethrow_exception(failure_);
    PendingNotes::Log();
    return Raise(std::move(result));
  }

  // The rest is for use inside `work`.

  // The one whose Run this thread is in.
  static Released& OfThisThread() { return *Innermost::current; }

  // Runs `callback` with the GIL, on the thread that called Run.
  template <class Callback>
  Status WithGil(Callback callback) {
    const GilReleased::Retaken gil(*released_);
    try {
      callback();
      return {};
    } catch (...) {
      failure_ = std::current_exception();
      stopped_ = true;
      return {Code::kCancelled, "stopped by a Python exception"};
    }
  }

  // For any thread. Only the main one runs signal handlers, and no other may wait for the GIL
  // here: it holds the index's locks, and at shutdown would never get it.
  bool Stopped() {
    if (stopped_ || std::this_thread::get_id() != thread_) return stopped_;
    const auto now = std::chrono::steady_clock::now();
    if (now - checked_ < kSignalInterval) return false;
    checked_ = now;
    if (gettid() != getpid()) return false;
    const Status handled = WithGil([] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    return !handled.ok();
  }
  ProgressCallback Progress() {
    return [this](const rockhop::Progress& /*progress*/) { return !Stopped(); };
  }

 private:
  struct Innermost {
    explicit Innermost(Released* released) : outer(std::exchange(current, released)) {}
    Innermost(const Innermost&) = delete;
    ~Innermost() { current = outer; }

    static inline thread_local Released* current = nullptr;
    Released* outer;
  };

  static constexpr std::chrono::milliseconds kSignalInterval{50};

  const std::thread::id thread_ = std::this_thread::get_id();
  const GilReleased* released_ = nullptr;
  std::chrono::steady_clock::time_point checked_ = std::chrono::steady_clock::now();
  std::atomic<bool> stopped_ = false;
  std::exception_ptr failure_;
};

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_RELEASED_H_
