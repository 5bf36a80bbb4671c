// Runs experiments under Google Benchmark. Each runs once, since most change their graph, and
// reports through counters.

#ifndef ROCKHOP_BENCH_EXPERIMENT_H_
#define ROCKHOP_BENCH_EXPERIMENT_H_

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

#include "bench/measure.h"
#include "bench/methods.h"
#include "engine/base/error.h"

namespace rockhop::bench {

using Results = benchmark::UserCounters;

inline void AddResults(Results& results, const std::string& name, Latencies& times) {
  results[name + "_us"] = times.Mean();
  results[name + "_p50"] = times.Percentile(50);
  results[name + "_p99"] = times.Percentile(99);
}

// The median of a value that each round has given, and its range.
inline void AddSpread(Results& results, const std::string& name, std::vector<double> values) {
  std::ranges::sort(values);
  results[name] = values[values.size() / 2];
  results[name + "_least"] = values.front();
  results[name + "_most"] = values.back();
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

// The whole of a program that takes FILE [--weighted]. add(experiments, graph, index) says what it
// runs. Returns the exit status.
template <class Add>
int RunOnFile(int argc, char** argv, Add add) {
  const Result<int> status = Guard([&] {
    Experiments experiments(argc, argv);
    const bool weighted = argc == 3 && std::string_view(argv[2]) == "--weighted";
    if (argc != 2 && !weighted)
      Fail(Code::kInvalidArgument, "usage: {} FILE [--weighted]", argv[0]);
    const PlainGraph graph = PlainGraph::Read(argv[1], weighted);
    Rockhop index(graph);
    add(experiments, graph, index);
    return experiments.Run();
  });
  if (!status.ok()) fmt::print(stderr, "{}\n", status.status().message());
  return status.ok() ? *status : 1;
}

inline void Agree(bool same) {
  if (!same) Fail(Code::kInternal, "the methods disagree on a distance");
}

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_EXPERIMENT_H_
