// A graph as flat arrays of offsets, heads and weights, in memory if they fit and in scratch files
// if not. Bulk labelling reads this form, because scanning it costs no decoding.

#ifndef ROCKHOP_ENGINE_LOAD_SCRATCH_GRAPH_H_
#define ROCKHOP_ENGINE_LOAD_SCRATCH_GRAPH_H_

#include <optional>
#include <vector>

#include "engine/base/io/spool_window.h"
#include "engine/load/workspace.h"
#include "index/containers/vertex_bits.h"
#include "index/graph.h"

namespace rockhop {

struct GraphShape {
  bool directed;
  bool weighted;
  uint64_t slots;
  uint64_t arcs;  // In one direction's lists, at most.

  uint64_t FlatBytes() const {
    const uint64_t arc_bytes = sizeof(Vertex) + (weighted ? sizeof(Distance) : 0);
    return ((slots + 1) * sizeof(uint64_t) + arcs * arc_bytes) * Directions(directed).size();
  }
};

class ScratchGraph {
 public:
  class Builder;
  class Cursor;

  // Takes a bit for each vertex, and up to 7/16 of the workspace's memory.
  ScratchGraph(const GraphShape& shape, const Workspace& work);

  // What a graph of exactly this shape puts on disk.
  static uint64_t DiskBytes(const GraphShape& shape, const Workspace& work) {
    return shape.FlatBytes() > Room(work) ? shape.FlatBytes() : 0;
  }

  const GraphShape& shape() const { return shape_; }
  bool resident() const { return resident_; }
  size_t resident_bytes() const { return present_.bytes() + (resident_ ? shape_.FlatBytes() : 0); }
  const VertexBits& present() const { return present_; }
  VertexBits& present() { return present_; }
  uint64_t CountVertices() const { return present_.Count(); }
  void MarkPresent(Vertex v) { present_.Add(v); }
  bool Contains(Vertex v) const { return present_.Has(v); }

 private:
  struct Lists {
    Spool offsets;
    Spool heads;
    Spool weights;
  };

  static size_t Room(const Workspace& work) { return work.memory / 16 * 7; }
  void MoveToFiles();

  GraphShape shape_;
  Reporter* reporter_;
  bool resident_ = false;
  VertexBits present_;
  std::vector<Lists> lists_;
};

// Fills one direction's lists, from arcs in ascending order.
class ScratchGraph::Builder {
 public:
  Builder(ScratchGraph& graph, Direction direction)
      : graph_(graph),
        offsets_(graph.lists_[direction].offsets),
        heads_(graph.lists_[direction].heads),
        weights_(graph.lists_[direction].weights) {}

  void Add(Vertex tail, Vertex head, Distance weight) {
    ROCKHOP_ASSERT(tail + uint64_t{1} >= started_);
    for (; started_ <= tail; ++started_) offsets_.Push(arcs_);
    heads_.Push(head);
    if (graph_.shape_.weighted) weights_.Push(weight);
    ++arcs_;
  }
  // Builders of both directions may run together, if both are flushed before either is finished.
  void Flush();
  void Finish();

 private:
  ScratchGraph& graph_;
  SpoolWriter<uint64_t> offsets_;
  SpoolWriter<Vertex> heads_;
  SpoolWriter<Distance> weights_;
  uint64_t started_ = 0;
  uint64_t arcs_ = 0;
};

// One thread's view of a finished ScratchGraph. A copy serves another thread.
class ScratchGraph::Cursor {
 public:
  // `cache_bytes` are for lists in a file that are not read in order.
  explicit Cursor(const ScratchGraph& graph, size_t cache_bytes = 0);
  Cursor(const Cursor& other) : Cursor(other.graph_, other.cache_bytes_) {}

  bool directed() const { return graph_.shape_.directed; }
  bool weighted() const { return graph_.shape_.weighted; }
  uint64_t slots() const { return graph_.shape_.slots; }
  uint64_t arc_count() const { return graph_.shape_.arcs; }
  bool lists_resident() const { return graph_.resident_; }
  bool ListResident(Direction /*direction*/, Vertex /*v*/) const { return graph_.resident_; }
  static bool has_every_vertex() { return true; }
  bool Contains(Vertex v) const { return graph_.Contains(v); }

  uint64_t Degree(Direction direction, Vertex v) {
    const uint64_t* offsets = Of(direction).offsets.Get(v, 2);
    return offsets[1] - offsets[0];
  }

  template <class Visit>
  bool ForEachArcs(Direction direction, Vertex v, Visit visit) {
    Windows& lists = Of(direction);
    const uint64_t* offsets = lists.offsets.Get(v, 2);
    for (uint64_t at = offsets[0], end = offsets[1]; at < end; at += Arcs::kMaxSize) {
      const size_t count = std::min<uint64_t>(Arcs::kMaxSize, end - at);
      const Arcs arcs{{lists.heads.Get(at, count), count},
                      weighted() ? lists.weights.Get(at, count) : nullptr};
      if (!visit(arcs)) return false;
    }
    return true;
  }

  ListPiece ReadPiece(Direction direction, Vertex v, size_t index) {
    Windows& lists = Of(direction);
    const uint64_t* offsets = lists.offsets.Get(v, 2);
    const uint64_t at = offsets[0] + index * Arcs::kMaxSize;
    const uint64_t left = offsets[1] - at;
    const size_t count = std::min<uint64_t>(Arcs::kMaxSize, left);
    if (count == 0) return {{}, true};
    return {
        {{lists.heads.Get(at, count), count}, weighted() ? lists.weights.Get(at, count) : nullptr},
        count == left};
  }

  void PrefetchDegree(Direction direction, Vertex v) {
    if (cached_) Of(direction).offsets.Prefetch(v);
  }
  [[gnu::always_inline]] void PrefetchList(Direction direction, Vertex v) {
    if (cached_) Of(direction).heads.Prefetch(*Of(direction).offsets.Get(v, 2));
  }
  size_t FetchLists(Direction /*direction*/, std::span<const Vertex> vertices) {
    return vertices.size();
  }
  void Poll() const { graph_.reporter_->Advance(0); }

 private:
  struct Windows {
    SpoolWindow<uint64_t> offsets;
    SpoolWindow<Vertex> heads;
    SpoolWindow<Distance> weights;
  };

  Windows& Of(Direction direction) { return windows_[directed() ? direction : kForward]; }

  const ScratchGraph& graph_;
  size_t cache_bytes_;
  std::vector<Windows> windows_;
  bool cached_ = true;
};

// Calls visit(tail, head, weight) for the arcs between `members`, in order.
template <class Visit>
void ForEachArcWithin(const VertexBits& members, const ScratchGraph& graph, Direction direction,
                      Visit visit) {
  constexpr Vertex kVerticesPerPoll = 65536;
  ScratchGraph::Cursor lists(graph);
  for (Vertex v = 0; v < lists.slots(); ++v) {
    if (v % kVerticesPerPoll == 0) lists.Poll();
    if (!members.Has(v)) continue;
    lists.ForEachArcs(direction, v, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (members.Has(arcs.heads[i])) visit(v, arcs.heads[i], arcs.weight(i));
      }
      return true;
    });
  }
}

static_assert(ListGraph<ScratchGraph::Cursor>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_SCRATCH_GRAPH_H_
