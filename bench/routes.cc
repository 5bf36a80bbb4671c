// A path beside a distance, and a detour beside a plain two-sided search in memory, in one run.
//
//   rockhop_routes FILE [--weighted] [--benchmark_filter=...]

#include <random>

#include "bench/experiment.h"
#include "bench/methods.h"

namespace rockhop::bench {
namespace {

constexpr size_t kRouteRounds = 5;

// A path is allowed twice the time of a distance, and a little for each of its vertices.
void Paths(const PlainGraph& graph, Db& db, Results& results) {
  constexpr size_t kPairs = 4000;
  constexpr double kMicrosPerVertex = 0.2;
  std::vector<double> distance_micros;
  std::vector<double> path_micros;
  std::vector<double> shares;
  double vertices = 0;
  for (size_t round = 0; round < kRouteRounds; ++round) {
    const std::vector<Pair> pairs = graph.RandomPairs(kPairs, round);
    std::vector<Answer> answers[2];
    const double distances = Seconds([&] {
      for (const Pair pair : pairs)
        answers[0].push_back(Check(db.Distance(pair.source, pair.target)));
    });
    vertices = 0;
    const double paths = Seconds([&] {
      for (const Pair pair : pairs) {
        const Path path = Check(db.ShortestPath(pair.source, pair.target));
        answers[1].push_back(path.answer);
        vertices += static_cast<double>(path.keys.size()) / kPairs;
      }
    });
    Agree(answers[0] == answers[1]);
    distance_micros.push_back(1e6 * distances / kPairs);
    path_micros.push_back(1e6 * paths / kPairs);
    shares.push_back(path_micros.back() /
                     (2 * distance_micros.back() + kMicrosPerVertex * vertices));
  }
  results["vertices"] = vertices;
  AddSpread(results, "distance_us", distance_micros);
  AddSpread(results, "path_us", path_micros);
  AddSpread(results, "share_of_allowance", shares);
}

struct Detour {
  Pair ends;
  uint32_t avoided;
};

// Random pairs, each with a random inner vertex of its shortest path.
std::vector<Detour> RandomDetours(const PlainGraph& graph, Db& db, size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Detour> detours;
  for (const Pair pair : graph.RandomPairs(count, seed)) {
    const std::vector<Key> path = Check(db.ShortestPath(pair.source, pair.target)).keys;
    if (path.size() < 3) continue;
    detours.push_back(
        {pair, static_cast<uint32_t>(path[1 + random() % (path.size() - 2)].integer())});
  }
  return detours;
}

void Detours(const PlainGraph& graph, Db& db, Results& results) {
  const size_t count = graph.weights.empty() ? 1000 : 100;
  TwoSidedBfs bfs(graph);
  TwoSidedDijkstra dijkstra(graph);
  const auto plain = [&](const Detour& detour) {
    if (!graph.weights.empty()) return dijkstra.Distance(detour.ends, detour.avoided);
    bfs.Block(detour.avoided);
    const uint32_t hops = bfs.Distance(detour.ends);
    bfs.Unblock(detour.avoided);
    return hops == kUnreached ? UINT64_MAX : Length::Units(hops).micros();
  };
  const auto ours = [&](const Detour& detour) {
    const Answer answer = Check(db.Distance(detour.ends.source, detour.ends.target,
                                            {.conditions = {.avoid = {detour.avoided}}}));
    return answer.kind == Answer::kDistance ? answer.length.micros() : UINT64_MAX;
  };
  std::vector<double> micros[2];
  std::vector<double> speedups;
  for (size_t round = 0; round < kRouteRounds; ++round) {
    const std::vector<Detour> detours = RandomDetours(graph, db, count, round);
    std::vector<uint64_t> answers[2];
    for (const int side : {0, 1}) {
      const double seconds = Seconds([&] {
        for (const Detour& detour : detours)
          answers[side].push_back(side == 0 ? ours(detour) : plain(detour));
      });
      micros[side].push_back(1e6 * seconds / static_cast<double>(detours.size()));
    }
    Agree(answers[0] == answers[1]);
    speedups.push_back(micros[1].back() / micros[0].back());
  }
  AddSpread(results, "detour_us", micros[0]);
  AddSpread(results, "plain_us", micros[1]);
  AddSpread(results, "speedup", speedups);
}

}  // namespace
}  // namespace rockhop::bench

int main(int argc, char** argv) {
  using namespace rockhop::bench;  // NOLINT(google-build-using-namespace)
  return RunOnFile(
      argc, argv, [](Experiments& experiments, const PlainGraph& graph, Rockhop& index) {
        experiments.Add("path", [&](Results& results) { Paths(graph, index.db(), results); });
        experiments.Add("detour", [&](Results& results) { Detours(graph, index.db(), results); });
      });
}
