// The program's two output streams, and Ctrl-C.

#ifndef ROCKHOP_ENGINE_FRONTS_CLI_TERMINAL_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_TERMINAL_H_

#include <chrono>
#include <csignal>
#include <string>
#include <string_view>

#include "engine/base/timing.h"
#include "rockhop/options.h"

namespace rockhop::cli {

// Writes to standard output at once. Throws if that fails.
void Print(std::string_view text);
// Writes a line to standard error, over any progress line.
void Say(std::string_view line);

// Whether a signal has come while a ProgressLine exists.
bool StopRequested();

std::string HumanCount(double count);  // "1.2M".

// For the length of a long job: shows its progress if standard error is a terminal, and turns
// Ctrl-C into a request to stop, so that the job can clean up. A second Ctrl-C ends the process.
class ProgressLine {
 public:
  // With `timed`, it also prints how long each phase took.
  explicit ProgressLine(bool timed);
  ProgressLine(const ProgressLine&) = delete;
  ~ProgressLine();

  ProgressCallback Callback() {
    return [this](const Progress& progress) { return Update(progress); };
  }
  bool Update(const Progress& progress);

 private:
  void EndPhase(Clock::time_point now);

  bool timed_;
  bool visible_;
  std::string phase_;
  Clock::time_point phase_start_;
  Clock::time_point shown_ = Clock::now();
  struct sigaction previous_[2] = {};
};

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_TERMINAL_H_
