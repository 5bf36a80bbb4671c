// Rockhop's operations, each beside what it should be judged by, in one run.
//
//   rockhop_bench FILE [--weighted] [--benchmark_filter=...]

#include <fcntl.h>
#include <unistd.h>

#include <random>

#include "bench/experiment.h"
#include "bench/methods.h"
#include "engine/base/process/machine.h"

namespace rockhop::bench {
namespace {

// The two sides of a ratio take turns, so that the machine's moods hit both.
constexpr size_t kRounds = 5;

// Single calls, against a plain two-sided BFS or Dijkstra.
void Single(const PlainGraph& graph, Rockhop& index, Results& results) {
  TwoSidedBfs bfs(graph);
  TwoSidedDijkstra dijkstra(graph);
  Latencies ours;
  Latencies plain;
  for (size_t round = 0; round < kRounds; ++round) {
    const std::vector<Pair> pairs =
        graph.RandomPairs(plain.size() > 0 && plain.Mean() < 300 ? 2000 : 300, round);
    std::vector<uint64_t> answers;
    for (const Pair pair : pairs) {
      ours.Time([&] {
        const Answer answer = Check(index.db().Distance(pair.source, pair.target));
        answers.push_back(answer.kind == Answer::kDistance ? answer.length.micros() : UINT64_MAX);
      });
    }
    for (size_t i = 0; i < pairs.size(); ++i) {
      plain.Time([&] {
        if (!graph.weights.empty()) return Agree(dijkstra.Distance(pairs[i]) == answers[i]);
        const uint32_t hops = bfs.Distance(pairs[i]);
        Agree((hops == kUnreached ? UINT64_MAX : Length::Units(hops).micros()) == answers[i]);
      });
    }
  }
  AddResults(results, "query", ours);
  results["plain_us"] = plain.Mean();
  results["speedup"] = plain.Mean() / ours.Mean();
}

// The number of shortest paths, against a plain two-sided BFS that counts them.
void CountPaths(const PlainGraph& graph, Db& db, Results& results) {
  constexpr size_t kPairs = 3000;
  CountingBfs bfs(graph);
  std::vector<double> micros;
  std::vector<double> speedups;
  for (size_t round = 0; round < kRounds; ++round) {
    const std::vector<Pair> pairs = graph.RandomPairs(kPairs, round);
    std::vector<uint64_t> counts[2];
    const double ours = Seconds([&] {
      for (const Pair pair : pairs)
        counts[0].push_back(Check(db.CountShortestPaths(pair.source, pair.target)));
    });
    const double plain = Seconds([&] {
      for (const Pair pair : pairs) counts[1].push_back(bfs.Count(pair));
    });
    Agree(counts[0] == counts[1]);
    micros.push_back(1e6 * ours / kPairs);
    speedups.push_back(plain / ours);
  }
  std::ranges::sort(micros);
  results["count_us"] = micros[kRounds / 2];
  AddSpread(results, "speedup", speedups);
}

void OneToMany(const PlainGraph& graph, Db& db, Results& results) {
  Latencies shared;
  Latencies singly;
  for (size_t round = 0; round < 4 * kRounds; ++round) {
    const std::vector<Pair> pairs = graph.RandomPairs(1000, round);
    std::vector<Key> targets;
    std::vector<Answer> answers;
    targets.reserve(pairs.size());
    for (const Pair pair : pairs) targets.emplace_back(pair.target);
    shared.Time([&] { answers = Check(db.DistancesFrom(pairs[0].source, targets)); });
    singly.Time([&] {
      for (size_t i = 0; i < targets.size(); ++i)
        Agree(Check(db.Distance(pairs[0].source, targets[i])) == answers[i]);
    });
  }
  results["shared_us"] = shared.Mean();
  results["speedup"] = singly.Mean() / shared.Mean();
}

// Random non-edges go in, and random edges of the file come out.
void Removal(const PlainGraph& graph, Rockhop& index, Results& results) {
  // Past the least number, it goes on only while the changes are quick.
  constexpr size_t kLeast = 1000;
  constexpr size_t kMost = 10000;
  constexpr double kSlowMicros = 5000;
  std::mt19937_64 random(1);
  Latencies insertions;
  Latencies removals;
  for (const Pair edge : graph.RandomPairs(kMost, 9)) {
    if (insertions.size() == kLeast && insertions.Mean() > kSlowMicros) break;
    insertions.Time([&] { index.Insert(edge); });
    const Pair old = graph.rows[random() % graph.rows.size()];
    removals.Time([&] {
      Check(index.db().Write(Batch().RemoveEdge(old.source, old.target), {.sync = false}));
    });
  }
  Check(index.db().Verify());
  AddResults(results, "insert", insertions);
  AddResults(results, "remove", removals);
  results["ratio"] = removals.Mean() / insertions.Mean();
}

// The file's rows one by one into an empty index, against the same graph loaded in bulk.
void Grown(const PlainGraph& graph, Results& results) {
  Rockhop loaded(graph);
  Rockhop grown{PlainGraph()};
  results["insert_us"] = 1e6 * Seconds([&] {
                           for (const Pair row : graph.rows) grown.Insert(row);
                         }) /
                         static_cast<double>(graph.rows.size());
  Latencies times[2];
  for (size_t round = 0; round < kRounds; ++round) {
    std::vector<uint32_t> answers[2];
    for (const int side : {0, 1}) {
      for (const Pair pair : graph.RandomPairs(20000, round)) {
        times[side].Time(
            [&] { answers[side].push_back((side == 0 ? loaded : grown).Distance(pair)); });
      }
    }
    Agree(answers[0] == answers[1]);
  }
  results["loaded_us"] = times[0].Mean();
  results["grown_us"] = times[1].Mean();
  results["ratio"] = times[1].Mean() / times[0].Mean();
}

// Synced commits of one edge, against appending as many bytes to a file and syncing it.
void Commits(const PlainGraph& graph, Results& results) {
  constexpr size_t kCommits = 640;
  constexpr size_t kWriters = 16;
  Rockhop index(graph);
  const std::string path = index.path() + "/bare";
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  const std::string record(46, 'x');
  double seconds[3] = {};
  for (size_t round = 0; round < 4 * kRounds; ++round) {
    seconds[0] += Seconds([&] {
      for (size_t i = 0; i < kCommits; ++i) {
        if (write(file, record.data(), record.size()) < 0 || fdatasync(file) != 0)
          Fail(Code::kIoError, "cannot write {}", path);
      }
    });
    for (const size_t writers : {size_t{1}, kWriters}) {
      const std::vector<Pair> edges = graph.RandomPairs(kCommits, 100 * round + writers);
      seconds[writers == 1 ? 1 : 2] += Seconds([&] {
        RunInParallel(writers, [&](size_t writer) {
          for (size_t i = writer; i < kCommits; i += writers)
            Check(index.db().Write(Batch().InsertEdge(edges[i].source, edges[i].target)));
        });
      });
    }
  }
  close(file);
  results["bare_us"] = 1e6 * seconds[0] / (4 * kRounds * kCommits);
  results["one_writer"] = seconds[0] / seconds[1];
  results["sixteen_writers"] = seconds[0] / seconds[2];
}

void AddOperations(Experiments& experiments, const PlainGraph& graph, Rockhop& index) {
  const bool weighted = !graph.weights.empty();
  experiments.Add("single", [&](Results& results) { Single(graph, index, results); });
  experiments.Add("one_to_many", [&](Results& results) { OneToMany(graph, index.db(), results); });
  if (!weighted)
    experiments.Add("count", [&](Results& results) { CountPaths(graph, index.db(), results); });
  experiments.Add("removal", [&](Results& results) { Removal(graph, index, results); });
  if (!weighted) experiments.Add("grown", [&](Results& results) { Grown(graph, results); });
  if (!weighted) experiments.Add("commits", [&](Results& results) { Commits(graph, results); });
}

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  return rockhop::bench::RunOnFile(argc, argv, rockhop::bench::AddOperations);
}
