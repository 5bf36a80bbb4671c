#include "engine/fronts/cli/terminal.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "engine/base/error.h"

namespace rockhop::cli {
namespace {

constexpr int kStopSignals[] = {SIGINT, SIGTERM};
constexpr std::string_view kEraseLine = "\r\x1b[K";

std::atomic<bool> stop_requested = false;
std::atomic<bool> progress_shown = false;

void WriteError(const std::string& text) {
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

std::string_view TakeErase() { return progress_shown.exchange(false) ? kEraseLine : ""; }

}  // namespace

void Print(std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(STDOUT_FILENO, text.data(), text.size());
    if (count < 0 && errno != EINTR) {
      Fail(Code::kIoError, "cannot write to standard output: {}",
           std::generic_category().message(errno));
    }
    text.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void Say(std::string_view line) { WriteError(fmt::format("{}{}\n", TakeErase(), line)); }

std::string HumanCount(double count) {
  for (const char* unit : {"", "k", "M"}) {
    if (count < 1000) return fmt::format("{:.{}f}{}", count, *unit == 0 ? 0 : 1, unit);
    count /= 1000;
  }
  return fmt::format("{:.1f}G", count);
}

ProgressLine::ProgressLine(bool timed) : timed_(timed), visible_(isatty(STDERR_FILENO) == 1) {
  struct sigaction action = {};
  action.sa_handler = [](int /*signal*/) { stop_requested = true; };
  action.sa_flags = SA_RESETHAND;  // And no SA_RESTART, so that a wait for input ends too.
  stop_requested = false;
  for (int i = 0; i < 2; ++i) sigaction(kStopSignals[i], &action, &previous_[i]);
}

ProgressLine::~ProgressLine() {
  for (int i = 0; i < 2; ++i) sigaction(kStopSignals[i], &previous_[i], nullptr);
  EndPhase(Clock::now());
  WriteError(std::string(TakeErase()));
}

void ProgressLine::EndPhase(Clock::time_point now) {
  if (timed_ && !phase_.empty()) {
    Say(fmt::format("{}: {:.2f} s", phase_,
                    std::chrono::duration<double>(now - phase_start_).count()));
  }
  phase_start_ = now;
}

bool StopRequested() { return stop_requested; }

bool ProgressLine::Update(const Progress& progress) {
  if (!visible_ && !timed_) return !stop_requested;
  const Clock::time_point now = Clock::now();
  if (progress.phase != phase_) {
    EndPhase(now);
    phase_ = progress.phase;
  }
  if (visible_ && now - shown_ >= std::chrono::milliseconds(200)) {
    shown_ = now;
    const double seconds = std::chrono::duration<double>(now - phase_start_).count();
    const auto done = static_cast<double>(progress.done);
    const auto total = static_cast<double>(progress.total);
    std::string line = fmt::format("{}{}", kEraseLine, phase_);
    if (done > 0 && seconds > 0)
      line += fmt::format(": {}, {}/s", HumanCount(done), HumanCount(done / seconds));
    if (done > 0 && total >= done)
      line += fmt::format(", {:.0f}%, {:.0f} s left", 100 * done / total,
                          seconds * (total - done) / done);
    WriteError(line);
    progress_shown = true;
  }
  return !stop_requested;
}

}  // namespace rockhop::cli
