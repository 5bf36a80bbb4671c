#include "bench/plain_graph.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <random>

#include "engine/base/error.h"
#include "engine/graph/keys/key_table.h"
#include "rockhop/reader.h"

namespace rockhop::bench {
namespace {

struct Collector final : EdgeSink {
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    rows.push_back({Number(source), Number(target)});
    weights.push_back(weight.micros());
    return {};
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }
  uint32_t Number(const Key& key) {
    EncodeKey(key, encoded);
    return keys.Intern(encoded);
  }

  KeyTable keys;
  std::string encoded;
  std::vector<Pair> rows;
  std::vector<uint64_t> weights;
};

}  // namespace

PlainGraph PlainGraph::Read(const std::string& path, bool weighted) {
  Collector file;
  Check(ReadEdges({path}, {.weighted = weighted}, file));
  std::vector<uint32_t> ranks(file.keys.size());
  uint32_t rank = 0;
  for (const uint32_t number : file.keys.Sorted()) ranks[number] = rank++;

  PlainGraph graph;
  std::vector<std::vector<std::pair<uint32_t, uint64_t>>> arcs(ranks.size());
  for (size_t i = 0; i < file.rows.size(); ++i) {
    const auto [u, v] =
        graph.rows.emplace_back(Pair{ranks[file.rows[i].source], ranks[file.rows[i].target]});
    if (u == v) continue;
    arcs[u].emplace_back(v, file.weights[i]);
    arcs[v].emplace_back(u, file.weights[i]);
  }
  for (auto& list : arcs) {
    std::sort(list.begin(), list.end());
    std::vector<uint32_t>& heads = graph.lists.emplace_back();
    heads.reserve(list.size());
    if (weighted) graph.weights.emplace_back();
    for (const auto& [v, weight] : list) {
      if (!heads.empty() && heads.back() == v) continue;
      heads.push_back(v);
      if (weighted) graph.weights.back().push_back(weight);
    }
  }
  return graph;
}

void PlainGraph::Insert(Pair edge) {
  lists[edge.source].push_back(edge.target);
  lists[edge.target].push_back(edge.source);
}

Status PlainGraph::SendTo(EdgeSink& sink) const {
  for (uint32_t u = 0; u < size(); ++u) {
    if (lists[u].empty()) Check(sink.AddVertex(u));
    for (size_t i = 0; i < lists[u].size(); ++i) {
      if (u < lists[u][i])
        Check(sink.AddEdge(u, lists[u][i], Length::Micros(weights.empty() ? 0 : weights[u][i])));
    }
  }
  return {};
}

std::vector<uint32_t> PlainGraph::ByDegree() const {
  std::vector<uint32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return lists[a].size() > lists[b].size(); });
  return order;
}

std::vector<Pair> PlainGraph::RandomPairs(size_t count, uint64_t seed) const {
  std::mt19937_64 random(seed);
  std::vector<Pair> pairs;
  for (size_t tries = 0; pairs.size() < count; ++tries) {
    if (size() < 2 || tries > 100 * count)
      Fail(Code::kInvalidArgument, "the graph is too small or dense to sample");
    const Pair pair{static_cast<uint32_t>(random() % size()),
                    static_cast<uint32_t>(random() % size())};
    if (pair.source != pair.target && !std::ranges::binary_search(lists[pair.source], pair.target))
      pairs.push_back(pair);
  }
  return pairs;
}

uint32_t TwoSidedBfs::Distance(Pair pair, uint32_t bound) {
  queues_[0].assign(1, pair.source);
  queues_[1].assign(1, pair.target);
  sides_[pair.source] = 1;
  sides_[pair.target] = 2;
  const uint32_t distance = Search(bound);
  for (const auto& queue : queues_) {
    for (const uint32_t v : queue) sides_[v] = 0;
  }
  return distance;
}

uint32_t TwoSidedBfs::Search(uint32_t bound) {
  size_t done[2] = {};
  for (uint32_t length = 1; length < bound; ++length) {
    const int side = queues_[0].size() - done[0] <= queues_[1].size() - done[1] ? 0 : 1;
    std::vector<uint32_t>& queue = queues_[side];
    const size_t end = queue.size();
    if (done[side] == end) break;
    while (done[side] < end) {
      for (const uint32_t w : graph_.lists[queue[done[side]++]]) {
        if (sides_[w] == 2 - side) return length;
        if (sides_[w] != 0) continue;
        sides_[w] = static_cast<uint8_t>(1 + side);
        queue.push_back(w);
      }
    }
  }
  return bound;
}

CountingBfs::CountingBfs(const PlainGraph& graph) : graph_(graph) {
  for (Side& side : sides_) {
    side.paths.resize(graph.size());
    side.in_last_level.resize(graph.size());
  }
}

// Adds a level, and returns the number of paths that meet the other side in it.
uint64_t CountingBfs::Expand(Side& side, const Side& other) {
  const size_t end = side.queue.size();
  uint64_t met = 0;
  for (size_t i = std::exchange(side.level_start, end); i < end; ++i) {
    const uint64_t paths = side.paths[side.queue[i]];
    for (const uint32_t w : graph_.lists[side.queue[i]]) {
      met += paths * other.paths[w];
      if (met > 0) continue;
      if (side.paths[w] == 0) {
        side.queue.push_back(w);
        side.in_last_level[w] = 1;
      }
      if (side.in_last_level[w] != 0) side.paths[w] += paths;
    }
  }
  side.edges = 0;
  for (size_t i = end; i < side.queue.size(); ++i) {
    side.in_last_level[side.queue[i]] = 0;
    if (met == 0) side.edges += graph_.lists[side.queue[i]].size();
  }
  return met;
}

uint64_t CountingBfs::Count(Pair pair) {
  for (const int end : {0, 1}) {
    Side& side = sides_[end];
    const uint32_t v = end == 0 ? pair.source : pair.target;
    for (const uint32_t seen : side.queue) side.paths[seen] = 0;
    side.queue.assign(1, v);
    side.paths[v] = 1;
    side.level_start = 0;
    side.edges = graph_.lists[v].size();
  }
  uint64_t count = 0;
  while (count == 0 && sides_[0].edges > 0 && sides_[1].edges > 0) {
    const int cheaper = sides_[0].edges <= sides_[1].edges ? 0 : 1;
    count = Expand(sides_[cheaper], sides_[1 - cheaper]);
  }
  return count;
}

TwoSidedDijkstra::TwoSidedDijkstra(const PlainGraph& graph) : graph_(graph) {
  for (auto& distances : distances_) distances.assign(graph.size(), UINT64_MAX);
}

uint64_t TwoSidedDijkstra::Distance(Pair pair, uint32_t avoided) {
  using Item = std::pair<uint64_t, uint32_t>;
  std::priority_queue<Item, std::vector<Item>, std::greater<>> queues[2];
  uint64_t best = UINT64_MAX;
  const auto reach = [&](int side, uint32_t v, uint64_t distance) {
    if (distance >= distances_[side][v] || v == avoided) return;
    distances_[side][v] = distance;
    touched_.push_back(v);
    queues[side].emplace(distance, v);
    if (distances_[1 - side][v] != UINT64_MAX)
      best = std::min(best, distance + distances_[1 - side][v]);
  };
  reach(0, pair.source, 0);
  reach(1, pair.target, 0);
  while (!queues[0].empty() && !queues[1].empty() &&
         queues[0].top().first + queues[1].top().first < best) {
    const int side = queues[0].size() <= queues[1].size() ? 0 : 1;
    const auto [distance, u] = queues[side].top();
    queues[side].pop();
    if (distance > distances_[side][u]) continue;
    for (size_t i = 0; i < graph_.lists[u].size(); ++i)
      reach(side, graph_.lists[u][i], distance + graph_.weights[u][i]);
  }
  for (const uint32_t v : touched_) distances_[0][v] = distances_[1][v] = UINT64_MAX;
  touched_.clear();
  return best;
}

}  // namespace rockhop::bench
