#include "engine/load/scratch_graph.h"

namespace rockhop {

// How many of the arcs are repeats is not known yet, so the lists start in memory if they may fit.
ScratchGraph::ScratchGraph(const GraphShape& shape, const Workspace& work)
    : shape_(shape), reporter_(work.reporter), present_(shape.slots) {
  const size_t directions = Directions(shape.directed).size();
  const uint64_t room = Room(work) / directions;
  const uint64_t offset_bytes = (shape.slots + 1) * sizeof(uint64_t);
  const uint64_t weight_bytes = shape.weighted ? sizeof(Distance) : 0;
  resident_ = offset_bytes <= room;
  const uint64_t arcs =
      resident_ ? std::min(shape.arcs, (room - offset_bytes) / (sizeof(Vertex) + weight_bytes)) : 0;
  for (size_t i = 0; i < directions; ++i) {
    lists_.push_back({Spool(work.space, resident_ ? offset_bytes : 0),
                      Spool(work.space, arcs * sizeof(Vertex)),
                      Spool(work.space, arcs * weight_bytes)});
  }
}

void ScratchGraph::MoveToFiles() {
  resident_ = false;
  for (Lists& lists : lists_) {
    lists.offsets.MoveToFile();
    lists.heads.MoveToFile();
    if (shape_.weighted) lists.weights.MoveToFile();
  }
}

void ScratchGraph::Builder::Flush() {
  for (; started_ <= graph_.shape_.slots; ++started_) offsets_.Push(arcs_);
  offsets_.Flush();
  heads_.Flush();
  weights_.Flush();
}

void ScratchGraph::Builder::Finish() {
  if (started_ <= graph_.shape_.slots) Flush();
  graph_.shape_.arcs = arcs_;
  const auto spilled = [](const Lists& lists) { return lists.heads.spilled(); };
  if (std::ranges::any_of(graph_.lists_, spilled)) graph_.MoveToFiles();
}

ScratchGraph::Cursor::Cursor(const ScratchGraph& graph, size_t cache_bytes)
    : graph_(graph), cache_bytes_(cache_bytes) {
  constexpr size_t kScanBytes = 64 * kKiB;
  const size_t each = cache_bytes / graph.lists_.size() / (weighted() ? 3 : 2);
  for (const Lists& lists : graph.lists_) {
    windows_.push_back({{lists.offsets, kScanBytes, each},
                        {lists.heads, kScanBytes, each},
                        {lists.weights, kScanBytes, weighted() ? each : 0}});
    cached_ = cached_ && windows_.back().offsets.cached() && windows_.back().heads.cached();
  }
}

}  // namespace rockhop
