#include "engine/load/scratch_graph.h"

#include <bit>

namespace rockhop {

ScratchGraph::ScratchGraph(const GraphShape& shape, const Workspace& work)
    : shape_(shape),
      reporter_(work.reporter),
      resident_(shape.FlatBytes() <= work.memory / 4),
      present_(DivideUp(shape.slots, 64) * sizeof(uint64_t)) {
  const auto spool = [&](uint64_t bytes) { return Spool(work.space, resident_ ? bytes : 0); };
  for (size_t i = 0; i < Directions(shape.directed).size(); ++i) {
    lists_.push_back({spool((shape.slots + 1) * sizeof(uint64_t)),
                      spool(shape.arcs * sizeof(Vertex)),
                      spool(shape.weighted ? shape.arcs * sizeof(Distance) : 0)});
  }
}

uint64_t ScratchGraph::CountVertices() const {
  uint64_t count = 0;
  for (size_t i = 0; i < present_.size() / sizeof(uint64_t); ++i) {
    count += std::popcount(present_.as<uint64_t>()[i]);
  }
  return count;
}

void ScratchGraph::Builder::Finish() {
  for (; started_ <= graph_.shape_.slots; ++started_) offsets_.Push(arcs_);
  offsets_.Flush();
  heads_.Flush();
  weights_.Flush();
  graph_.shape_.arcs = arcs_;
}

ScratchGraph::Cursor::Cursor(const ScratchGraph& graph) : graph_(graph) {
  constexpr size_t kScanBytes = 64 * kKiB;
  for (const Lists& lists : graph.lists_) {
    windows_.push_back(
        {{lists.offsets, kScanBytes}, {lists.heads, kScanBytes}, {lists.weights, kScanBytes}});
  }
}

}  // namespace rockhop
