// Filling histograms of the times of calls.

#ifndef ROCKHOP_ENGINE_BASE_TIMING_H_
#define ROCKHOP_ENGINE_BASE_TIMING_H_

#include <algorithm>
#include <bit>
#include <chrono>
#include <optional>

#include "rockhop/metrics.h"

namespace rockhop {

using Clock = std::chrono::steady_clock;

inline uint64_t Nanoseconds(Clock::duration time) {
  return std::chrono::duration_cast<std::chrono::nanoseconds>(time).count();
}

// Adds `calls` that each took so long.
inline void Observe(Histogram& histogram, uint64_t nanoseconds, uint64_t calls = 1) {
  constexpr uint64_t kFirstBound = 1000;
  const size_t bucket = std::bit_width((std::max<uint64_t>(nanoseconds, 1) - 1) / kFirstBound);
  histogram.buckets[std::min(bucket, Histogram::kBuckets - 1)] += calls;
  histogram.nanoseconds += nanoseconds * calls;
}

inline void AddTo(Histogram& total, const Histogram& part) {
  for (size_t i = 0; i < Histogram::kBuckets; ++i) total.buckets[i] += part.buckets[i];
  total.nanoseconds += part.nanoseconds;
}

// Times one thread's calls. While they are quick it times one in kPeriod, which stands for the
// others, since reading the clock twice takes a twentieth of the quickest.
class CallSampler {
 public:
  void Start() {
    if (untimed_calls_ + 1 >= period_) start_ = Clock::now();
  }

  // The call has given so many answers.
  void Stop(uint64_t answers) {
    if (!start_) {
      ++untimed_calls_;
      untimed_answers_ += answers;
      return;
    }
    const uint64_t nanoseconds = Nanoseconds(Clock::now() - *start_);
    last_ = nanoseconds / std::max<uint64_t>(answers, 1);
    Observe(histogram_, last_, answers + untimed_answers_);
    usual_ += nanoseconds / kSmoothing - usual_ / kSmoothing;
    period_ = usual_ < kQuickNanoseconds ? kPeriod : 1;
    untimed_calls_ = untimed_answers_ = 0;
    start_.reset();
  }

  void Report(Histogram& total) const {
    AddTo(total, histogram_);
    Observe(total, last_, untimed_answers_);
  }

 private:
  static constexpr uint64_t kQuickNanoseconds = 10'000;
  static constexpr uint64_t kSmoothing = 16;
  static constexpr uint64_t kPeriod = 17;  // A prime, so as not to fall in step with a host's loop.

  Histogram histogram_;
  std::optional<Clock::time_point> start_;
  uint64_t period_ = 1;
  uint64_t untimed_calls_ = 0;
  uint64_t untimed_answers_ = 0;
  uint64_t last_ = 0;                       // The time of an answer of the last timed call.
  uint64_t usual_ = 2 * kQuickNanoseconds;  // A moving mean of the timed calls.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_TIMING_H_
