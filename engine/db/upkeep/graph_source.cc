#include "engine/db/upkeep/graph_source.h"

#include <algorithm>
#include <vector>

#include "engine/base/memory/vector_sort.h"
#include "engine/db/read/reader.h"

namespace rockhop {
namespace {

// Edges go a block at a time. Where keys are in pages, a block is sorted by its far ends, so that
// it reads each page of keys once, however small the cache is.
class GraphSender {
 public:
  GraphSender(PagedGraph& graph, LoneVertices lone, size_t bytes, EdgeSink& sink)
      : graph_(graph),
        lone_(lone),
        keys_are_numbers_(graph.state().info.direct_keys == graph.slots()),
        block_edges_(keys_are_numbers_ ? kEdgesAtOnce : bytes / sizeof(WideRecord)),
        sink_(sink) {}

  void Run() {
    const PagedGraph::Use use(graph_);
    for (Vertex v = 0; v < graph_.slots(); ++v) {
      if (v % kEdgesAtOnce == 0) graph_.Poll();
      if (graph_.Contains(v)) Gather(v);
    }
    SendBlock();
  }

 private:
  static constexpr size_t kEdgesAtOnce = 1024;

  static Vertex TailOf(const WideRecord& edge) { return static_cast<Vertex>(edge.high); }
  static Vertex HeadOf(const WideRecord& edge) { return static_cast<Vertex>(edge.high >> 32); }

  void Add(Vertex tail, Vertex head, Distance weight) {
    block_.push_back({.low = weight, .high = uint64_t{head} << 32 | tail});
  }

  void Gather(Vertex v) {
    if (lone_ == LoneVertices::kAsLoops && CountEdges(graph_, v) == 0) Add(v, v, 0);
    for (size_t index = 0;; ++index) {
      const ListPiece piece = graph_.ReadPiece(kForward, v, index);
      for (size_t i = 0; i < piece.arcs.size(); ++i) {
        if (graph_.directed() || piece.arcs.heads[i] > v)
          Add(v, piece.arcs.heads[i], piece.arcs.weight(i));
      }
      if (block_.size() >= block_edges_) SendBlock();
      if (piece.last) return;
    }
  }

  void SendBlock() {
    if (!keys_are_numbers_) graph_.Unpinned([&] { VectorSort(block_); });
    for (std::span<const WideRecord> left = block_; !left.empty();) {
      const auto edges = left.first(std::min(left.size(), kEdgesAtOnce));
      if (keys_are_numbers_ && !graph_.weighted()) {
        SendNumbers(edges);
      } else {
        SendKeys(edges);
      }
      left = left.subspan(edges.size());
    }
    block_.clear();
  }

  void SendNumbers(std::span<const WideRecord> edges) {
    numbers_.clear();
    for (const WideRecord& edge : edges) numbers_.push_back({TailOf(edge), HeadOf(edge)});
    graph_.Unpinned([&] { Check(sink_.AddEdges(numbers_)); });
  }

  void SendKeys(std::span<const WideRecord> edges) {
    keys_.clear();
    for (const WideRecord& edge : edges) {
      keys_.push_back({graph_.keys().KeyOf(TailOf(edge)), graph_.keys().KeyOf(HeadOf(edge)),
                       ToLength(edge.low, graph_.weighted())});
    }
    graph_.Unpinned([&] {
      for (const KeyEdge& edge : keys_) Check(sink_.AddEdge(edge.source, edge.target, edge.weight));
    });
  }

  PagedGraph& graph_;
  const LoneVertices lone_;
  const bool keys_are_numbers_;
  const size_t block_edges_;
  EdgeSink& sink_;
  Buffer<WideRecord> block_;
  std::vector<IntegerEdge> numbers_;
  std::vector<KeyEdge> keys_;
};

}  // namespace

void SendGraph(PagedGraph& graph, LoneVertices lone, size_t bytes, EdgeSink& sink) {
  GraphSender(graph, lone, bytes, sink).Run();
}

}  // namespace rockhop
