// A plain BFS over a whole graph, with one bit for each vertex and a queue that spills.
//
// Invariant: it reads each list once, however deep the graph is.

#ifndef ROCKHOP_INDEX_SEARCH_TRAVERSAL_H_
#define ROCKHOP_INDEX_SEARCH_TRAVERSAL_H_

#include <span>
#include <vector>

#include "index/containers/queues.h"
#include "index/containers/vertex_bits.h"
#include "index/graph.h"

namespace rockhop {

template <ListGraph Graph>
class Traversal {
 public:
  Traversal(Graph& graph, const ScratchSpace& space, size_t queue_bytes)
      : graph_(graph), reached_(graph.slots()), queue_(space, queue_bytes) {}

  // Those of the last run.
  VertexBits& reached() { return reached_; }

  // Calls visit(depth, vertices) by rising depth. A level may come in several pieces.
  template <class Visit>
  void Run(Direction direction, Vertex root, Visit visit) {
    reached_.Clear();
    reached_.Add(root);
    queue_.Start(0, root);
    for (std::span<const Vertex> piece; !(piece = queue_.Pop()).empty();) {
      visit(queue_.depth(), piece);
      Expand(direction, piece);
    }
  }

 private:
  void Expand(Direction direction, std::span<const Vertex> vertices) {
    size_t count = 0;
    uint64_t expanded = 0;
    ExpandAll(graph_, direction, vertices, expanded, [&](Arcs arcs) {
      count += reached_.AddAll(arcs.heads, &fresh_[count]);
      if (count >= Arcs::kMaxSize) queue_.Push({{fresh_.data(), std::exchange(count, 0)}});
      return true;
    });
    queue_.Push({{fresh_.data(), count}});
  }

  Graph& graph_;
  VertexBits reached_;
  LevelQueue queue_;
  std::vector<Vertex> fresh_ = std::vector<Vertex>(2 * Arcs::kMaxSize);
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_TRAVERSAL_H_
