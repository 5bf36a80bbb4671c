// Exercises an index that was loaded from `rockhop generate`, at any size: queries, insertions by
// a writer that is killed, recovery, and a check of answers against a BFS that uses neither the
// labels nor the index. bench/scale.sh runs it.
//
//   rockhop_scale INDEX MEMORY VERTICES EDGES SKEW

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "bench/measure.h"
#include "engine/base/error.h"
#include "engine/base/memory.h"
#include "rockhop/db.h"
#include "rockhop/generate.h"

namespace rockhop::bench {
namespace {

constexpr size_t kQueries = 10000;
constexpr size_t kInsertions = 1000;
constexpr size_t kSources = 8;
constexpr size_t kTargetsEach = 125;

std::vector<IntegerEdge> RandomPairs(uint64_t vertices, size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<IntegerEdge> pairs(count);
  for (IntegerEdge& pair : pairs) pair = {random() % vertices, random() % vertices};
  return pairs;
}

void Report(const char* what, Latencies& times, const Counters& counters) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto count = static_cast<double>(times.size());
  fmt::print(
      "{}: mean {:.0f} us, p50 {:.0f}, p99 {:.0f}, max {:.0f}; {:.0f} pages read and {:.0f} KiB "
      "from the device each; peak {} MiB\n",
      what, times.Mean(), times.Percentile(50), times.Percentile(99), times.Percentile(100),
      static_cast<double>(counters.pages_read) / count,
      static_cast<double>(usage.ru_inblock) / 2 / count, usage.ru_maxrss / 1024);
  static_cast<void>(std::fflush(stdout));
}

// Each step has a process of its own, so that its peak memory is its own.
template <class Step>
void InChild(Step step) {
  const pid_t child = fork();
  if (child == 0) {
    const Status status = Guard(step);
    if (!status.ok()) fmt::print(stderr, "{}\n", status.message());
    _exit(status.ok() ? 0 : 1);
  }
  int status = 0;
  waitpid(child, &status, 0);
  if (status != 0 && WTERMSIG(status) != SIGKILL) Fail(Code::kInternal, "a step failed");
}

// One level of a BFS from up to eight sources, a bit each, over a stream of edges.
class StreamingLevel final : public EdgeSink {
 public:
  explicit StreamingLevel(uint64_t vertices) : reached(vertices, 0) {}

  Status AddEdges(std::span<const IntegerEdge> edges) override {
    for (const auto [u, v] : edges) {
      reached[u] |= static_cast<uint16_t>(reached[v] << 8);
      reached[v] |= static_cast<uint16_t>(reached[u] << 8);
    }
    return {};
  }
  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    const IntegerEdge edge{source.integer(), target.integer()};
    return AddEdges({&edge, 1});
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }

  Buffer<uint16_t> reached;  // The low byte is as of the last level, the high byte of this one.
};

// The sources are ends of inserted edges, and the first target of each is that edge's other end.
void CheckSample(Db& db, const GenerateOptions& graph, const std::vector<IntegerEdge>& inserted) {
  std::vector<IntegerEdge> pairs = RandomPairs(graph.vertices, kSources * kTargetsEach, 3);
  StreamingLevel level(graph.vertices);
  for (size_t i = 0; i < pairs.size(); ++i) {
    const IntegerEdge edge = inserted[inserted.size() - 1 - i % kSources];
    pairs[i] = {edge.source, i < kSources ? edge.target : pairs[i].target};
    level.reached[edge.source] |= 1U << i % kSources;
  }
  std::vector<bool> checked(pairs.size());
  for (uint64_t depth = 0, left = pairs.size();; ++depth) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (checked[i] || (level.reached[pairs[i].target] >> i % kSources & 1) == 0) continue;
      const Answer answer = Check(db.Distance(pairs[i].source, pairs[i].target));
      if (answer != Answer{Answer::kDistance, Length::Units(depth)}) {
        Fail(Code::kInternal, "{} to {} is {}, not {}", pairs[i].source, pairs[i].target, depth,
             answer.ToString());
      }
      checked[i] = true;
      --left;
    }
    if (left == 0) break;
    Check(GenerateEdges(graph, level));
    Check(level.AddEdges(inserted));
    for (uint16_t& bits : level.reached) bits = (bits | bits >> 8) & 0xFF;
  }
  fmt::print("{} answers equal a BFS over the generator's edges and the inserted ones\n",
             pairs.size());
}

void Run(const std::string& path, Options options, const GenerateOptions& graph) {
  const std::vector<IntegerEdge> inserted = RandomPairs(graph.vertices, kInsertions, 2);
  options.read_only = true;
  InChild([&] {
    const auto db = Check(Db::Open(path, options));
    Latencies times;
    for (const IntegerEdge& pair : RandomPairs(graph.vertices, kQueries, 1)) {
      times.Time([&] { Check(db->Distance(pair.source, pair.target)); });
    }
    Report("queries", times, db->GetCounters());
  });
  options.read_only = false;
  InChild([&] {
    const auto db = Check(Db::Open(path, options));
    Latencies times;
    for (const IntegerEdge& edge : inserted) {
      times.Time([&] { Check(db->Write(Batch().InsertEdge(edge.source, edge.target))); });
    }
    Report("synced insertions", times, db->GetCounters());
    static_cast<void>(raise(SIGKILL));
  });
  std::unique_ptr<Db> db;
  const double seconds = Seconds([&] { db = Check(Db::Open(path, options)); });
  fmt::print("recovery after the kill: {} commits replayed and checkpointed in {:.2f} s\n",
             db->GetRecovery().commits_replayed, seconds);
  CheckSample(*db, graph, inserted);
}

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  using namespace rockhop;  // NOLINT(google-build-using-namespace)
  const Status status = Guard([&] {
    if (argc != 6)
      Fail(Code::kInvalidArgument, "usage: rockhop_scale INDEX MEMORY VERTICES EDGES SKEW");
    Options options;
    options.memory = Check(ParseSize(argv[2]));
    bench::Run(argv[1], options, {std::stoull(argv[3]), std::stoull(argv[4]), std::stod(argv[5])});
  });
  if (!status.ok()) fmt::print(stderr, "{}\n", status.message());
  return status.ok() ? 0 : 1;
}
