// The fixed baseline for speed ratios: highway cover labelling and IncHL+ as the paper states
// them (Farhan and Wang, EDBT 2021). In memory, one thread, 20 landmarks by degree, undirected.
//
//   yardstick generate VERTICES EDGES SKEW SEED   a power-law edge list on standard output
//   yardstick run EDGES_FILE OUT_DIR SEED PAIRS   the paper's workload; its timings as JSON
//
// `run` leaves pairs.txt, inserts.txt, and the distances of the pairs before.txt and after.txt.
// One byte holds a distance, so a graph with distances above 126 is refused.
// Build: g++ -O3 -march=native -std=c++20 yardstick.cc -o yardstick

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

// NOLINTBEGIN(cert-err33-c, concurrency-mt-unsafe)
namespace {

using Vertex = uint32_t;
using Pair = std::pair<Vertex, Vertex>;
using Graph = std::vector<std::vector<Vertex>>;

constexpr int kLandmarks = 20;
constexpr int kInserts = 1000;
constexpr uint8_t kNone = 127;

[[noreturn]] void Die(const std::string& why) {
  std::fprintf(stderr, "yardstick: %s\n", why.c_str());
  std::exit(2);
}

std::FILE* Open(const std::string& path, const char* mode) {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) Die("cannot open " + path);
  return file;
}

template <class Work>
double Seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class Labelling {
 public:
  explicit Labelling(Graph& graph)
      : graph_(graph),
        rank_(graph.size(), kNone),
        entries_(graph.size() * kLandmarks, kNone),
        depth_{std::vector<uint8_t>(graph.size(), kNone),
               std::vector<uint8_t>(graph.size(), kNone)},
        old_distance_(graph.size()) {
    std::vector<Vertex> order(graph.size());
    std::iota(order.begin(), order.end(), 0);
    std::partial_sort(order.begin(), order.begin() + kLandmarks, order.end(),
                      [&](Vertex a, Vertex b) {
                        return std::pair(graph[a].size(), a) > std::pair(graph[b].size(), b);
                      });
    for (int r = 0; r < kLandmarks; ++r) rank_[order[r]] = r;
    for (int r = 0; r < kLandmarks; ++r) LabelFrom(r, order[r]);
  }

  // Builds G[V \ R] and the sparse labels that queries read.
  void PrepareQueries() {
    sparsified_.assign(graph_.size(), {});
    sparse_.assign(graph_.size(), {});
    for (Vertex v = 0; v < graph_.size(); ++v) {
      for (uint8_t r = 0; r < kLandmarks; ++r)
        if (Entry(v, r) != kNone) sparse_[v].emplace_back(r, Entry(v, r));
      if (IsLandmark(v)) continue;
      sparsified_[v].reserve(graph_[v].size());
      for (Vertex w : graph_[v])
        if (!IsLandmark(w)) sparsified_[v].push_back(w);
    }
  }

  int Distance(Vertex s, Vertex t) {
    int best = kNone;
    for (auto [r, from_s] : sparse_[s])
      for (auto [q, from_t] : sparse_[t]) best = std::min(best, from_s + highway_[r][q] + from_t);
    queue_[0] = {s};
    queue_[1] = {t};
    depth_[0][s] = depth_[1][t] = 0;
    best = BoundedSearch(best);
    for (int side = 0; side < 2; ++side)
      for (Vertex v : queue_[side]) depth_[side][v] = kNone;
    return best;
  }

  // The size that the paper reports: a count per vertex and two bytes per entry.
  size_t Bytes() const {
    return graph_.size() +
           2 * (entries_.size() - std::count(entries_.begin(), entries_.end(), kNone));
  }

  // Algorithm 1.
  void Insert(Vertex a, Vertex b) {
    graph_[a].push_back(b);
    graph_[b].push_back(a);
    for (int r = 0; r < kLandmarks; ++r) {
      const int to_a = FromLandmark(r, a), to_b = FromLandmark(r, b);
      if (to_a == to_b) continue;
      FindAffected(r, to_a < to_b ? b : a, std::min(to_a, to_b) + 1);
      RepairAffected(r);
    }
  }

 private:
  bool IsLandmark(Vertex v) const { return rank_[v] != kNone; }
  uint8_t& Entry(Vertex v, int r) { return entries_[size_t{v} * kLandmarks + r]; }

  int FromLandmark(int r, Vertex v) {
    uint8_t best = kNone;
    for (int q = 0; q < kLandmarks; ++q)
      best = std::min<uint8_t>(best, Entry(v, q) + highway_[r][q]);
    return best;
  }

  void LabelFrom(int r, Vertex root) {
    std::fill_n(highway_[r], kLandmarks, kNone);
    highway_[r][r] = Entry(root, r) = 0;
    std::vector<bool> seen(graph_.size());
    seen[root] = true;
    std::vector<Vertex> level[2] = {{}, {root}};  // covered, then uncovered
    for (int depth = 1; !level[0].empty() || !level[1].empty(); ++depth) {
      if (depth == kNone) Die("distances are too long for this baseline");
      std::vector<Vertex> next[2];
      for (int uncovered = 0; uncovered < 2; ++uncovered)
        for (Vertex v : level[uncovered])
          for (Vertex w : graph_[v]) {
            if (seen[w]) continue;
            seen[w] = true;
            if (IsLandmark(w)) highway_[r][rank_[w]] = depth;
            const bool labelled = uncovered && !IsLandmark(w);
            if (labelled) Entry(w, r) = depth;
            next[labelled].push_back(w);
          }
      std::swap(level, next);
    }
  }

  int BoundedSearch(int bound) {
    size_t head[2] = {0, 0};
    for (int length = 1; length < bound; ++length) {
      const int side = queue_[0].size() - head[0] > queue_[1].size() - head[1];
      std::vector<Vertex>& queue = queue_[side];
      if (head[side] == queue.size()) break;
      uint8_t* const mine = depth_[side].data();
      const uint8_t* const theirs = depth_[1 - side].data();
      for (const size_t end = queue.size(); head[side] < end; ++head[side])
        for (Vertex w : sparsified_[queue[head[side]]]) {
          if (mine[w] != kNone) continue;
          if (theirs[w] != kNone) return length;
          mine[w] = 0;
          queue.push_back(w);
        }
    }
    return bound;
  }

  // Algorithm 2. Leaves the affected vertices in queue_[0], by level, and their new distances in
  // depth_[0].
  void FindAffected(int r, Vertex start, int distance) {
    std::vector<uint8_t>& fresh = depth_[0];
    queue_[0] = {start};
    fresh[start] = distance;
    for (size_t i = 0; i < queue_[0].size(); ++i) {
      const Vertex v = queue_[0][i];
      for (Vertex w : graph_[v]) {
        if (fresh[w] != kNone) continue;
        old_distance_[w] = FromLandmark(r, w);
        if (old_distance_[w] <= fresh[v]) continue;
        fresh[w] = fresh[v] + 1;
        queue_[0].push_back(w);
      }
    }
  }

  // Algorithm 3: a vertex keeps its entry only if every parent has one.
  void RepairAffected(int r) {
    std::vector<uint8_t>& fresh = depth_[0];
    for (Vertex v : queue_[0]) {
      if (IsLandmark(v)) {
        highway_[r][rank_[v]] = fresh[v];
        continue;
      }
      const bool covered = std::any_of(graph_[v].begin(), graph_[v].end(), [&](Vertex w) {
        const int distance = fresh[w] != kNone ? fresh[w] : old_distance_[w];
        return distance + 1 == fresh[v] && Entry(w, r) == kNone;
      });
      Entry(v, r) = covered ? kNone : fresh[v];
    }
    for (Vertex v : queue_[0]) fresh[v] = kNone;
  }

  Graph& graph_;
  Graph sparsified_;
  std::vector<uint8_t> rank_;
  std::vector<uint8_t> entries_;
  std::vector<std::vector<std::pair<uint8_t, uint8_t>>> sparse_;
  uint8_t highway_[kLandmarks][kLandmarks];
  std::vector<Vertex> queue_[2];
  std::vector<uint8_t> depth_[2];
  std::vector<uint8_t> old_distance_;
};

// Reads lines that start with two small integers; the ids index the graph as they are.
Graph ReadGraph(const std::string& path) {
  Graph graph;
  std::FILE* file = Open(path, "r");
  for (char line[4096]; std::fgets(line, sizeof line, file) != nullptr;) {
    if (line[0] < '0' || line[0] > '9') continue;
    char* rest = nullptr;
    const Vertex u = std::strtoul(line, &rest, 10), v = std::strtoul(rest, nullptr, 10);
    if (u == v) continue;
    graph.resize(std::max<size_t>(graph.size(), std::max(u, v) + size_t{1}));
    graph[u].push_back(v);
    graph[v].push_back(u);
  }
  std::fclose(file);
  for (auto& neighbours : graph) {
    std::sort(neighbours.begin(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  if (graph.size() < 1000) Die("the graph is too small to time");
  return graph;
}

std::vector<Pair> SampleNonEdges(const Graph& graph, size_t count, std::mt19937_64& random,
                                 const std::string& path) {
  std::vector<Pair> pairs;
  std::FILE* file = Open(path, "w");
  while (pairs.size() < count) {
    const Vertex u = random() % graph.size(), v = random() % graph.size();
    if (u == v || graph[u].empty() || graph[v].empty()) continue;
    if (std::binary_search(graph[u].begin(), graph[u].end(), v)) continue;
    pairs.emplace_back(u, v);
    std::fprintf(file, "%u %u\n", u, v);
  }
  std::fclose(file);
  return pairs;
}

// Writes the pairs' distances and returns the seconds that the queries took.
double Answer(Labelling& labelling, const std::vector<Pair>& pairs, const std::string& path) {
  labelling.PrepareQueries();
  std::vector<int> answers;
  answers.reserve(pairs.size());
  const double seconds = Seconds([&] {
    for (auto [s, t] : pairs) answers.push_back(labelling.Distance(s, t));
  });
  std::FILE* file = Open(path, "w");
  for (int answer : answers)
    std::fprintf(file, "%s\n", answer == kNone ? "inf" : std::to_string(answer).c_str());
  std::fclose(file);
  return seconds;
}

void Run(const std::string& edges, const std::string& out, uint64_t seed, size_t pair_count) {
  Graph graph;
  const double read_s = Seconds([&] { graph = ReadGraph(edges); });
  std::vector<Labelling> labelling;
  const double build_s = Seconds([&] { labelling.emplace_back(graph); });
  std::mt19937_64 random(seed);
  const auto pairs = SampleNonEdges(graph, pair_count, random, out + "/pairs.txt");
  const auto inserts = SampleNonEdges(graph, kInserts, random, out + "/inserts.txt");
  const double query_s = Answer(labelling[0], pairs, out + "/before.txt");
  const double insert_s = Seconds([&] {
    for (auto [a, b] : inserts) labelling[0].Insert(a, b);
  });
  Answer(labelling[0], pairs, out + "/after.txt");
  std::printf(
      R"({"load_s": %.3f, "build_s": %.3f, "query_us": %.2f, "insert_us": %.2f, "label_bytes": %zu})"
      "\n",
      read_s + build_s, build_s, query_s * 1e6 / pairs.size(), insert_s * 1e6 / inserts.size(),
      labelling[0].Bytes());
}

// A random tree plus random edges, with ends drawn by a power law; ids are scrambled.
// A skew of 2.5 gives strong hubs, 1.7 weak ones. Needs no memory.
void Generate(uint64_t vertices, uint64_t edges, double skew, uint64_t seed) {
  constexpr double kShift = 8;
  constexpr uint64_t kPrime = 2654435761;
  std::mt19937_64 random(seed);
  const auto below = [&](uint64_t limit) {
    const double low = std::pow(kShift, 1 / skew), high = std::pow(limit + kShift, 1 / skew);
    const double x = std::pow(low + (high - low) * (random() >> 11) * 0x1p-53, skew) - kShift;
    return std::min<uint64_t>(limit - 1, std::max(x, 0.0));
  };
  for (uint64_t i = 1; i <= edges; ++i) {
    const uint64_t u = i < vertices ? i : below(vertices), v = below(std::min(i, vertices));
    std::printf("%lu %lu\n", u * kPrime % vertices, v * kPrime % vertices);
  }
}

}  // namespace
// NOLINTEND(cert-err33-c, concurrency-mt-unsafe)

int main(int argc, char** argv) {
  const std::string verb = argc == 6 ? argv[1] : "";
  if (verb == "generate") {
    Generate(std::stoull(argv[2]), std::stoull(argv[3]), std::stod(argv[4]), std::stoull(argv[5]));
  } else if (verb == "run") {
    Run(argv[2], argv[3], std::stoull(argv[4]), std::stoull(argv[5]));
  } else {
    Die("usage: generate VERTICES EDGES SKEW SEED | run EDGES_FILE OUT_DIR SEED PAIRS");
  }
}
