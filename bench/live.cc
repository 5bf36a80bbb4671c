// What a change costs the rest of a graph, and its readers. The graphs are generated.
//
//   rockhop_live [--benchmark_filter=...]

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <random>

#include "bench/experiment.h"
#include "bench/methods.h"
#include "engine/base/process/machine.h"
#include "rockhop/generate.h"

namespace rockhop::bench {
namespace {

constexpr size_t kRuns = 5;
constexpr uint64_t kEdgesPerVertex = 4;
constexpr WriteOptions kNoSync = {.sync = false};

void AddSpread(Results& results, const std::string& name, std::vector<double> runs) {
  std::ranges::sort(runs);
  results[name] = runs[runs.size() / 2];
  results[name + "_least"] = runs.front();
  results[name + "_most"] = runs.back();
}

// Adds a number to every key.
class ShiftedSink final : public EdgeSink {
 public:
  ShiftedSink(EdgeSink& sink, uint64_t shift) : sink_(sink), shift_(shift) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    return sink_.AddEdge(source.integer() + shift_, target.integer() + shift_, weight);
  }
  Status AddVertex(const Key& key) override { return sink_.AddVertex(key.integer() + shift_); }

 private:
  EdgeSink& sink_;
  const uint64_t shift_;
};

std::vector<KeyPair> RandomPairs(size_t count, uint64_t vertices) {
  std::mt19937_64 random(count);
  std::vector<KeyPair> pairs(count);
  for (KeyPair& pair : pairs) pair = {random() % vertices, random() % vertices};
  return pairs;
}

// A graph without hubs, and apart from it a path whose two ends are landmarks.
class GraphWithIsland {
 public:
  explicit GraphWithIsland(uint64_t vertices)
      : first_(vertices),
        index_([this](EdgeSink& sink) { return Guard([&] { SendTo(sink); }); },
               {.selection = Selection::kDegree}) {
    const std::vector<Key> landmarks = Check(index_.db().GetStats()).landmarks;
    for (const uint64_t end : {first_, last()}) {
      if (std::ranges::count(landmarks, Key(end)) == 0)
        Fail(Code::kInternal, "{} is not a landmark", end);
    }
  }

  // Joins the two landmarks and parts them again, each with a checkpoint.
  void ChangeHighway() {
    Commit(Batch().InsertEdge(first_, last()), 1);
    Commit(Batch().RemoveEdge(first_, last()), kHops);
  }

 private:
  static constexpr uint64_t kHops = 10;
  static constexpr uint64_t kLeaves = 1000;

  uint64_t last() const { return first_ + kHops; }

  void SendTo(EdgeSink& sink) const {
    Check(GenerateEdges({.vertices = first_, .edges = kEdgesPerVertex * first_, .skew = 1}, sink));
    std::vector<IntegerEdge> edges;
    for (uint64_t v = first_; v < last(); ++v) edges.push_back({v, v + 1});
    for (uint64_t i = 1; i <= kLeaves; ++i) edges.push_back({i % 2 ? first_ : last(), last() + i});
    Check(sink.AddEdges(edges));
  }

  void Commit(const Batch& batch, uint64_t hops) {
    Check(index_.db().Write(batch, kNoSync));
    Check(index_.db().Checkpoint());
    Agree(Check(index_.db().Distance(first_, last())).length == Length::Units(hops));
  }

  const uint64_t first_;
  Rockhop index_;
};

void Island(Results& results) {
  constexpr uint64_t kVertices = 1'000'000;
  constexpr size_t kTurns = 20;
  GraphWithIsland small(kVertices);
  GraphWithIsland large(10 * kVertices);
  std::vector<double> times;
  std::vector<double> ratios;
  for (size_t run = 0; run < kRuns; ++run) {
    Latencies in_small;
    Latencies in_large;
    for (size_t turn = 0; turn < kTurns; ++turn) {
      in_small.Time([&] { small.ChangeHighway(); });
      in_large.Time([&] { large.ChangeHighway(); });
    }
    times.push_back(in_small.Mean() / 2);
    ratios.push_back(in_large.Mean() / in_small.Mean());
  }
  AddSpread(results, "change_us", times);
  AddSpread(results, "ratio", ratios);
}

// One thread queries while another joins two components by an edge, and parts them again. The
// pairs are within one of the two, so their distances stay the same.
void Join(Results& results) {
  constexpr uint64_t kVertices = 5'000'000;
  Rockhop index([](EdgeSink& sink) {
    ShiftedSink second(sink, kVertices);
    GenerateOptions shape = {.vertices = kVertices, .edges = kEdgesPerVertex * kVertices};
    Check(GenerateEdges(shape, sink));
    ++shape.seed;
    return GenerateEdges(shape, second);
  });
  Db& db = index.db();
  const std::vector<KeyPair> pairs = RandomPairs(20'000, kVertices);
  const std::vector<Answer> answers = Check(db.Distances(pairs));
  const auto measure = [&](const Batch& batch, std::vector<double>& commits,
                           std::vector<double>& slowest) {
    std::atomic<bool> done = false;
    Latencies queries;
    RunInParallel(2, [&](size_t part) {
      if (part == 0) {
        Status status;
        commits.push_back(Seconds([&] { status = db.Write(batch, kNoSync).status(); }));
        if (status.ok()) status = db.Checkpoint();
        done = true;
        return Check(status);
      }
      for (size_t i = 0; !done; i = (i + 1) % pairs.size()) {
        queries.Time(
            [&] { Agree(Check(db.Distance(pairs[i].source, pairs[i].target)) == answers[i]); });
      }
    });
    slowest.push_back(queries.Percentile(100));
  };
  std::vector<double> joins;
  std::vector<double> partings;
  std::vector<double> slowest_in_join;
  std::vector<double> slowest_in_parting;
  for (size_t run = 0; run < kRuns; ++run) {
    measure(Batch().InsertEdge(run, kVertices + run), joins, slowest_in_join);
    Agree(Check(db.Distance(0, kVertices)).kind == Answer::kDistance);
    measure(Batch().RemoveEdge(run, kVertices + run), partings, slowest_in_parting);
    Agree(Check(db.Distance(0, kVertices)).kind != Answer::kDistance);
  }
  AddSpread(results, "join_s", joins);
  AddSpread(results, "join_slowest_us", slowest_in_join);
  AddSpread(results, "part_s", partings);
  AddSpread(results, "part_slowest_us", slowest_in_parting);
}

struct Pass {
  double seconds = 0;
  uint64_t total_hops = 0;
};

Pass AskEach(Db& db, const std::vector<KeyPair>& pairs) {
  Pass pass;
  pass.seconds = Seconds([&] {
    for (const KeyPair& pair : pairs)
      pass.total_hops += Check(db.Distance(pair.source, pair.target)).length.units();
  });
  return pass;
}

// Makes a pass for each byte that comes.
void ServePasses(int socket, const std::string& path, const std::vector<KeyPair>& pairs) {
  const auto db = Check(Db::Open(path, {.read_only = true, .warm = true}));
  for (char request = 0; read(socket, &request, 1) == 1;) {
    const Pass pass = AskEach(*db, pairs);
    if (write(socket, &pass, sizeof pass) != sizeof pass) return;
  }
}

// The same single queries in the writer's process and in another, in turns.
void Follower(Results& results) {
  constexpr uint64_t kVertices = 100'000;  // Small, so that a cost for each query shows.
  Rockhop index([](EdgeSink& sink) {
    return GenerateEdges({.vertices = kVertices, .edges = kEdgesPerVertex * kVertices}, sink);
  });
  const std::vector<KeyPair> pairs = RandomPairs(500'000, kVertices);
  int sockets[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) != 0) Fail(Code::kIoError, "no socket");
  const pid_t child = fork();
  if (child < 0) Fail(Code::kIoError, "cannot fork");
  if (child == 0) {
    close(sockets[0]);
    _exit(Guard([&] { ServePasses(sockets[1], index.path(), pairs); }).ok() ? 0 : 1);
  }
  close(sockets[1]);
  const auto ask_child = [&] {
    Pass pass;
    if (write(sockets[0], "?", 1) != 1 || read(sockets[0], &pass, sizeof pass) != sizeof pass)
      Fail(Code::kIoError, "the reader has failed");
    return pass;
  };
  ask_child();
  for (const KeyPair& edge : RandomPairs(1000, kVertices))
    Check(index.db().Write(Batch().InsertEdge(edge.source, edge.target), kNoSync));
  std::vector<double> times;
  std::vector<double> ratios;
  for (size_t run = 0; run < kRuns; ++run) {
    const Pass own = AskEach(index.db(), pairs);
    const Pass other = ask_child();
    Agree(own.total_hops == other.total_hops);
    times.push_back(1e6 * own.seconds / static_cast<double>(pairs.size()));
    ratios.push_back(other.seconds / own.seconds);
  }
  close(sockets[0]);
  waitpid(child, nullptr, 0);
  AddSpread(results, "query_us", times);
  AddSpread(results, "ratio", ratios);
}

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  rockhop::bench::Experiments experiments(argc, argv);
  experiments.Add("island", rockhop::bench::Island);
  experiments.Add("join", rockhop::bench::Join);
  experiments.Add("follower", rockhop::bench::Follower);
  return experiments.Run();
}
