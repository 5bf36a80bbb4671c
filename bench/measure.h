#ifndef ROCKHOP_BENCH_MEASURE_H_
#define ROCKHOP_BENCH_MEASURE_H_

#include <algorithm>
#include <chrono>
#include <numeric>
#include <vector>

namespace rockhop::bench {

template <class Work>
double Seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The times of single operations, in microseconds.
class Latencies {
 public:
  template <class Work>
  void Time(Work work) {
    micros_.push_back(1e6 * Seconds(work));
  }

  size_t size() const { return micros_.size(); }
  double Total() const { return std::accumulate(micros_.begin(), micros_.end(), 0.0); }
  double Mean() const { return Total() / static_cast<double>(size()); }
  double Percentile(size_t percent) {
    std::sort(micros_.begin(), micros_.end());
    return micros_[std::min(size() - 1, size() * percent / 100)];
  }

 private:
  std::vector<double> micros_;
};

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_MEASURE_H_
