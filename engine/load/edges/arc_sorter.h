// Numbered edges in any order, to sorted lists without loops or repeats.

#ifndef ROCKHOP_ENGINE_LOAD_EDGES_ARC_SORTER_H_
#define ROCKHOP_ENGINE_LOAD_EDGES_ARC_SORTER_H_

#include <functional>
#include <memory>
#include <vector>

#include "engine/base/io/sorter.h"
#include "engine/load/scratch_graph.h"

namespace rockhop {

// Takes half of the workspace's memory. A loop stands for a vertex that may have no edge.
class ArcSorter {
 public:
  ArcSorter(bool directed, bool weighted, const Workspace& work);

  // What it puts on disk for so many edges, loops aside.
  static uint64_t DiskBytes(bool weighted, uint64_t edges, const Workspace& work);

  void Add(Vertex tail, Vertex head, Distance weight) {
    Push(0, tail, head, weight);
    if (tail != head) Push(directed_ ? 1 : 0, head, tail, weight);
  }

  // Each of these uses the arcs up.

  // Passes each edge and loop back, with repeats.
  void Drain(const std::function<void(Vertex, Vertex, Distance)>& visit);
  // A repeated edge keeps its least weight.
  std::unique_ptr<ScratchGraph> Build(uint64_t slots);
  // The same, with the arcs that `old` has between `members`, which are the new graph's vertices.
  // Requires: no loop has been added.
  std::unique_ptr<ScratchGraph> Merge(const ScratchGraph& old, const VertexBits& members);

 private:
  std::unique_ptr<ScratchGraph> NewGraph(uint64_t slots, uint64_t more_arcs);
  void Push(size_t list, Vertex tail, Vertex head, Distance weight) {
    const uint64_t arc = uint64_t{tail} << 32 | head;
    if (plain_.empty()) {
      weighted_[list].Push({weight, arc});
    } else {
      plain_[list].Push(arc);
    }
  }
  template <class Visit>
  void ForEachArc(Direction direction, Visit visit);

  bool directed_;
  Workspace work_;
  // By direction. One of the two is empty.
  std::vector<Sorter<uint64_t>> plain_;
  std::vector<Sorter<WideRecord>> weighted_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_EDGES_ARC_SORTER_H_
