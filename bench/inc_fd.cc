// IncFD, the incremental part of Hayashi, Akiba and Kawarabayashi (CIKM 2016): full shortest-path
// trees from 20 roots, each with bit-parallel distances for 64 of its neighbours, give a bound for
// a two-sided search without all those vertices.

#include <algorithm>
#include <deque>

#include "bench/methods.h"

namespace rockhop::bench {
namespace {

class IncFd final : public Method {
 public:
  explicit IncFd(PlainGraph graph)
      : graph_(std::move(graph)),
        search_(graph_),
        nodes_(graph_.size() * kRoots),
        queued_(graph_.size()) {
    size_t tree = 0;
    for (const uint32_t root : graph_.ByDegree()) {
      if (tree < kRoots && !search_.blocked(root)) Grow(tree++, root);
    }
  }

  void Insert(Pair edge) override {
    graph_.Insert(edge);
    for (size_t tree = 0; tree < kRoots; ++tree) {
      Relax(tree, edge.source, edge.target);
      Relax(tree, edge.target, edge.source);
      Spread(tree);
    }
  }

  uint32_t Distance(Pair pair) override {
    uint32_t bound = kUnreached;
    for (size_t tree = 0; tree < kRoots; ++tree) {
      const Node& s = At(tree, pair.source);
      const Node& t = At(tree, pair.target);
      const uint32_t saved = (s.nearer & t.nearer) != 0                           ? 2
                             : ((s.nearer & t.level) | (s.level & t.nearer)) != 0 ? 1
                                                                                  : 0;
      bound = std::min(bound, s.depth + t.depth - saved);
    }
    return search_.blocked(pair.source) || search_.blocked(pair.target)
               ? bound
               : search_.Distance(pair, bound);
  }

  // As its authors count it: a byte and two words for each vertex and tree.
  uint64_t LabelBytes() override { return nodes_.size() * 17; }

 private:
  static constexpr size_t kRoots = 20;

  struct Node {
    uint32_t depth = kUnreached;
    uint64_t nearer = 0;  // The root's chosen neighbours that are nearer than the root,
    uint64_t level = 0;   // and those that are as near.
  };

  Node& At(size_t tree, uint32_t v) { return nodes_[v * kRoots + tree]; }

  void Grow(size_t tree, uint32_t root) {
    search_.Block(root);
    At(tree, root).depth = 0;
    queue_.push_back(root);
    std::vector<uint32_t> neighbours = graph_.lists[root];
    std::sort(neighbours.begin(), neighbours.end(), [&](uint32_t a, uint32_t b) {
      return graph_.lists[a].size() > graph_.lists[b].size();
    });
    uint64_t bit = 1;
    for (const uint32_t v : neighbours) {
      if (bit == 0 || search_.blocked(v)) continue;
      search_.Block(v);
      At(tree, v) = {1, std::exchange(bit, bit << 1), 0};
      queue_.push_back(v);
    }
    Spread(tree);
  }

  void Relax(size_t tree, uint32_t u, uint32_t v) {
    const Node& from = At(tree, u);
    Node& to = At(tree, v);
    if (from.depth > to.depth || from.depth == kUnreached) return;
    Node better = to;
    if (from.depth + 1 < to.depth)
      better = {from.depth + 1, 0, from.depth + 2 == to.depth ? to.nearer : 0};
    if (from.depth < better.depth) better.nearer |= from.nearer;
    better.level =
        (better.level | (from.depth < better.depth ? from.level : from.nearer)) & ~better.nearer;
    if (better.depth == to.depth && better.nearer == to.nearer && better.level == to.level) return;
    to = better;
    if (queued_[v] == 0) queue_.push_back(v);
    queued_[v] = 1;
  }

  void Spread(size_t tree) {
    for (; !queue_.empty(); queue_.pop_front()) {
      const uint32_t u = queue_.front();
      queued_[u] = 0;
      for (const uint32_t v : graph_.lists[u]) Relax(tree, u, v);
    }
  }

  PlainGraph graph_;
  TwoSidedBfs search_;
  std::vector<Node> nodes_;  // By vertex, so that a query reads two runs of memory.
  std::deque<uint32_t> queue_;
  std::vector<uint8_t> queued_;
};

}  // namespace

std::unique_ptr<Method> MakeIncFd(const PlainGraph& graph) {
  return std::make_unique<IncFd>(graph);
}

}  // namespace rockhop::bench
