// Runs experiments under Google Benchmark. Each runs once, since most change their graph, and
// reports through counters.

#ifndef ROCKHOP_BENCH_EXPERIMENT_H_
#define ROCKHOP_BENCH_EXPERIMENT_H_

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

#include "bench/measure.h"
#include "engine/base/error.h"

namespace rockhop::bench {

using Results = benchmark::UserCounters;

inline void AddResults(Results& results, const std::string& name, Latencies& times) {
  results[name + "_us"] = times.Mean();
  results[name + "_p50"] = times.Percentile(50);
  results[name + "_p99"] = times.Percentile(99);
}

class Experiments {
 public:
  // Takes Google Benchmark's flags out of the arguments.
  Experiments(int& argc, char** argv) { benchmark::Initialize(&argc, argv); }

  void Add(const std::string& name, const std::function<void(Results&)>& experiment) {
    const auto run = [this, experiment](benchmark::State& state) {
      while (state.KeepRunning()) {
        const Status status = Guard([&] { experiment(state.counters); });
        failed_ = failed_ || !status.ok();
        if (!status.ok()) state.SkipWithError(status.message().c_str());
      }
    };
    benchmark::RegisterBenchmark(name.c_str(), run)->Iterations(1)->Unit(benchmark::kSecond);
  }

  // Returns the exit status, which shows any wrong answer.
  int Run() const {
    benchmark::RunSpecifiedBenchmarks();
    return failed_ ? 1 : 0;
  }

 private:
  bool failed_ = false;
};

inline void Agree(bool same) {
  if (!same) Fail(Code::kInternal, "the methods disagree on a distance");
}

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_EXPERIMENT_H_
