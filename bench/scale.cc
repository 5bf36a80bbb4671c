// Exercises an index of dense integer keys at any size: queries, insertions by a writer that is
// killed, recovery, and a check of answers against a BFS over the edges that it was loaded from,
// which come on standard input. bench/scale.sh runs it.
//
//   rockhop_scale INDEX MEMORY SCRATCH_FOLDER

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <random>

#include "bench/measure.h"
#include "bench/streamed_bfs.h"
#include "engine/base/error.h"
#include "engine/base/io/descriptor.h"
#include "engine/base/memory/memory.h"
#include "rockhop/db.h"
#include "rockhop/reader.h"

namespace rockhop::bench {
namespace {

constexpr size_t kQueries = 10000;
constexpr size_t kInsertions = 1000;
constexpr size_t kSources = StreamedBfs::kMostSources;
constexpr size_t kTargetsEach = 32;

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

enum class SystemCache { kWarm, kDropped };

void Prepare(const std::string& index, SystemCache cache) {
  for (const auto& file : std::filesystem::recursive_directory_iterator(index)) {
    if (file.path().extension() != ".sst") continue;
    const Descriptor opened(open(file.path().c_str(), O_RDONLY | O_CLOEXEC));
    std::vector<char> bytes(kMiB);
    while (cache == SystemCache::kWarm && read(opened.get(), bytes.data(), bytes.size()) > 0) {
    }
    if (cache == SystemCache::kDropped) posix_fadvise(opened.get(), 0, 0, POSIX_FADV_DONTNEED);
  }
}

void TimeQueries(const std::string& path, Options options, uint64_t vertices, SystemCache cache) {
  Prepare(path, cache);
  options.read_only = true;
  InChild([&] {
    const auto db = Check(Db::Open(path, options));
    Latencies times;
    for (const IntegerEdge& pair : RandomPairs(vertices, kQueries, 1)) {
      times.Time([&] { Check(db->Distance(pair.source, pair.target)); });
    }
    Report(cache == SystemCache::kWarm ? "queries, files in the system's cache"
                                       : "queries, files dropped from it",
           times, db->GetCounters());
  });
}

// Half of the sources are ends of the last inserted edges, whose other ends are their first
// targets.
void CheckSample(Db& db, uint64_t vertices, const std::vector<IntegerEdge>& inserted,
                 const std::string& folder) {
  std::vector<IntegerEdge> pairs = RandomPairs(vertices, kSources * kTargetsEach, 3);
  std::copy_n(inserted.rbegin(), kSources / 2, pairs.begin());
  for (size_t i = 0; i < pairs.size(); ++i) pairs[i].source = pairs[i % kSources].source;
  StreamedBfs bfs(folder);
  Check(ReadEdges({"-"}, {}, bfs));
  Check(bfs.AddEdges(inserted));
  const std::vector<Answer> expected = bfs.Distances(pairs);
  for (size_t i = 0; i < pairs.size(); ++i) {
    const Answer answer = Check(db.Distance(pairs[i].source, pairs[i].target));
    if (answer == expected[i]) continue;
    Fail(Code::kInternal, "{} to {} is {}, not {}", pairs[i].source, pairs[i].target,
         expected[i].ToString(), answer.ToString());
  }
  fmt::print("{} answers equal a BFS over the loaded edges and the inserted ones\n", pairs.size());
}

void Run(const std::string& path, const Options& options, const std::string& folder) {
  const uint64_t vertices = Check(Check(Db::Open(path, options))->GetStats()).vertices;
  TimeQueries(path, options, vertices, SystemCache::kDropped);
  TimeQueries(path, options, vertices, SystemCache::kWarm);
  const std::vector<IntegerEdge> inserted = RandomPairs(vertices, kInsertions, 2);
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
  static_cast<void>(std::fflush(stdout));
  CheckSample(*db, vertices, inserted, folder);
}

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  using namespace rockhop;  // NOLINT(google-build-using-namespace)
  const Status status = Guard([&] {
    if (argc != 4) Fail(Code::kInvalidArgument, "usage: rockhop_scale INDEX MEMORY SCRATCH_FOLDER");
    Options options;
    options.memory = Check(ParseSize(argv[2]));
    bench::Run(argv[1], options, argv[3]);
  });
  if (!status.ok()) fmt::print(stderr, "{}\n", status.message());
  return status.ok() ? 0 : 1;
}
