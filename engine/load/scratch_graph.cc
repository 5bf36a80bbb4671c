#include "engine/load/scratch_graph.h"

namespace rockhop {

ScratchGraph::ScratchGraph(const GraphShape& shape, const Workspace& work)
    : shape_(shape),
      reporter_(work.reporter),
      resident_(shape.FlatBytes() <= work.memory / 4),
      present_(shape.slots) {
  const auto spool = [&](uint64_t bytes) { return Spool(work.space, resident_ ? bytes : 0); };
  for (size_t i = 0; i < Directions(shape.directed).size(); ++i) {
    lists_.push_back({spool((shape.slots + 1) * sizeof(uint64_t)),
                      spool(shape.arcs * sizeof(Vertex)),
                      spool(shape.weighted ? shape.arcs * sizeof(Distance) : 0)});
  }
}

void ScratchGraph::Builder::Finish() {
  for (; started_ <= graph_.shape_.slots; ++started_) offsets_.Push(arcs_);
  offsets_.Flush();
  heads_.Flush();
  weights_.Flush();
  graph_.shape_.arcs = arcs_;
}

ScratchGraph::Cursor::Cursor(const ScratchGraph& graph, size_t cache_bytes)
    : graph_(graph), cache_bytes_(cache_bytes) {
  constexpr size_t kScanBytes = 64 * kKiB;
  const size_t each = cache_bytes / graph.lists_.size() / (weighted() ? 3 : 2);
  for (const Lists& lists : graph.lists_) {
    windows_.push_back({{lists.offsets, kScanBytes, each},
                        {lists.heads, kScanBytes, each},
                        {lists.weights, kScanBytes, weighted() ? each : 0}});
  }
}

}  // namespace rockhop
