// The paper's evaluation on one edge list. bench/paper.py turns the results into tables and plots.
//
//   rockhop_paper FILE [--benchmark_filter=...]

#include "bench/experiment.h"
#include "bench/methods.h"
#include "engine/base/memory/memory.h"

namespace rockhop::bench {
namespace {

constexpr size_t kInsertions = 1000;
constexpr size_t kPairs = 100000;
// A slow method answers only the first pairs: as many as fit in this time.
constexpr double kQueryMicros = 2e6;
constexpr double kPllSeconds = 15;
constexpr LandmarkOptions kAsInPaper{20, Selection::kDegree, CoreUse::kOff};

class Paper {
 public:
  explicit Paper(const std::string& path)
      : graph_(PlainGraph::Read(path)),
        insertions_(graph_.RandomPairs(10 * kInsertions, 1)),
        pairs_(graph_.RandomPairs(kPairs, 2)) {}

  void AddTo(Experiments& experiments) {
    const auto table = [&](const char* name, const std::function<std::unique_ptr<Method>()>& make) {
      experiments.Add(fmt::format("table/{}", name),
                      [this, make](Results& results) { Compare(make(), results); });
    };
    table("Rockhop", [this] { return std::make_unique<Rockhop>(graph_); });
    table("Rockhop-20", [this] { return std::make_unique<Rockhop>(graph_, kAsInPaper); });
    table("IncFD", [this] { return MakeIncFd(graph_); });
    table("IncPLL", [this] { return MakeIncPll(graph_, kPllSeconds); });
    table("BFS", [this] { return MakeBfs(graph_); });
    experiments.Add("affected", [this](Results& results) { Affected(results); });
    experiments.Add("landmarks", [this](Results& results) { Landmarks(results); });
    experiments.Add("updates", [this](Results& results) { Updates(results); });
    experiments.Add("memory", [this](Results& results) { Memory(results); });
  }

 private:
  Latencies Insert(Method& method, size_t first, size_t end) const {
    Latencies times;
    for (size_t i = first; i < end; ++i) times.Time([&] { method.Insert(insertions_[i]); });
    return times;
  }

  // After kInsertions. Every answer is held to the first method that gave one for its pair.
  Latencies Ask(Method& method) {
    Latencies times;
    for (size_t i = 0; i < pairs_.size() && (i % 100 != 0 || times.Total() < kQueryMicros); ++i) {
      uint32_t answer = 0;
      times.Time([&] { answer = method.Distance(pairs_[i]); });
      if (i == answers_.size()) answers_.push_back(answer);
      Agree(answer == answers_[i]);
    }
    return times;
  }

  void Compare(const std::unique_ptr<Method>& method, Results& results) {
    if (!method) return;
    Latencies updates = Insert(*method, 0, kInsertions);
    Latencies queries = Ask(*method);
    AddResults(results, "update", updates);
    AddResults(results, "query", queries);
    results["pairs"] = static_cast<double>(queries.size());
    results["label_bytes"] = static_cast<double>(method->LabelBytes());
  }

  // By rank among the insertions, from the one that affects the most.
  void Affected(Results& results) const {
    Rockhop index(graph_, kAsInPaper);
    std::vector<uint64_t> counts;
    for (size_t i = 0; i < kInsertions; ++i) {
      const uint64_t before = index.db().GetCounters().vertices_affected;
      index.Insert(insertions_[i]);
      counts.push_back(index.db().GetCounters().vertices_affected - before);
    }
    std::sort(counts.rbegin(), counts.rend());
    for (const size_t rank : {1, 3, 10, 30, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000}) {
      results[std::to_string(rank)] = 100.0 * static_cast<double>(counts[rank - 1]) / graph_.size();
    }
  }

  void Landmarks(Results& results) const {
    for (int count = 10; count <= 50; count += 10) {
      Rockhop index(graph_, {count, kAsInPaper.selection, kAsInPaper.core});
      results[std::to_string(count)] = Insert(index, 0, kInsertions).Mean();
    }
  }

  void Updates(Results& results) const {
    Rockhop index(graph_, kAsInPaper);
    results["rebuild"] = Seconds([&] { Check(index.db().Rebuild()); });
    double seconds = 0;
    for (size_t done = 500; done <= insertions_.size(); done += 500) {
      results[std::to_string(done)] = seconds += Insert(index, done - 500, done).Total() / 1e6;
    }
  }

  void Memory(Results& results) {
    Rockhop index(graph_);
    Insert(index, 0, kInsertions);
    for (size_t mebibytes = 64; mebibytes <= 1024; mebibytes *= 2) {
      index.Reopen(mebibytes * kMiB, true);
      results[std::to_string(mebibytes)] = Ask(index).Mean();
    }
  }

  const PlainGraph graph_;
  const std::vector<Pair> insertions_;
  const std::vector<Pair> pairs_;
  std::vector<uint32_t> answers_;
};

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  rockhop::bench::Experiments experiments(argc, argv);
  const auto status = rockhop::Guard([&] {
    if (argc != 2) rockhop::Fail(rockhop::Code::kInvalidArgument, "usage: rockhop_paper FILE");
    rockhop::bench::Paper paper(argv[1]);
    paper.AddTo(experiments);
    return experiments.Run();
  });
  if (!status.ok()) fmt::print(stderr, "{}\n", status.status().message());
  return status.ok() ? *status : 1;
}
