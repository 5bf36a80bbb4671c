// The edges of all shortest paths between two vertices, from which the paths are counted and
// listed.
//
// Invariant: only edges of weight zero can close a circle in it. A path may not repeat a vertex,
// and never returns to a strongly connected component that it has left. So paths are counted
// component by component (Tarjan, 1972), and tried one by one only within a component.

#ifndef ROCKHOP_INDEX_SEARCH_PATH_GRAPH_H_
#define ROCKHOP_INDEX_SEARCH_PATH_GRAPH_H_

#include <functional>
#include <span>

#include "engine/base/memory/memory.h"
#include "engine/base/memory/number_map.h"

namespace rockhop {

struct PathEdge {
  // The edge that a search in `direction` follows from `from` to `to`.
  static PathEdge Of(Direction direction, Vertex from, Vertex to) {
    return direction == kForward ? PathEdge{from, to} : PathEdge{to, from};
  }

  Vertex tail;
  Vertex head;
};

// The number of paths along `edges` from the first one's tail to the last one's head. No edge may
// lead to the tail of an earlier one. `paths` is scratch space. Throws Code::kOverflow.
uint64_t CountPathsInOrder(std::span<const PathEdge> edges, VertexMap<uint64_t>& paths);

// All its memory is charged to its account. `poll` is called now and then, and may throw.
class PathGraph {
 public:
  using Poll = std::function<void()>;

  explicit PathGraph(MemoryTracker* tracker);

  // Takes the edges, each once, and uses them up. Some may lead nowhere.
  void Assign(Vertex source, Vertex target, Buffer<PathEdge>& edges);

  // Throws Code::kOverflow if there are too many, or if circles make them too hard to count.
  uint64_t Count(const Poll& poll);
  // The vertices of the next path, or none at the end. They are valid until the next call.
  std::span<const Vertex> NextPath(const Poll& poll);

 private:
  using Index = uint32_t;  // Of a node.
  static constexpr Index kSource = 0;
  static constexpr Index kNone = UINT32_MAX;

  struct Node {
    Vertex vertex;
    uint32_t first_edge = 0;
    uint32_t end_edge = 0;
    Index component = kNone;     // One of its nodes. None if the source does not lead to it.
    uint32_t rank = 0;           // In the order in which a search came to it, from 1.
    uint32_t least_rank = 0;     // Of the open nodes that it leads to.
    Index reached_from = kNone;  // In the last search for a way out of its component.
    bool leads_to_target = false;
    bool is_entry = false;  // An edge comes to it from another component.
    bool in_circle = false;
    bool on_path = false;
    uint64_t paths = 0;  // From here to the target, if it is an entry.
  };

  struct Step {
    Index node;
    uint32_t next_edge;
  };

  std::span<const Index> Heads(Index node) const;
  void Push(Index node);
  void Pop();
  // The next head of the last step that `admits`, or kNone.
  template <class Admits>
  Index NextHead(Admits admits);

  void FindComponents();
  void CloseComponent(Index root);
  uint64_t PathsLeaving(Index node) const;
  uint64_t PathsFromEntry(Index entry, uint64_t& steps, const Poll& poll);
  Index FindWayOut(Index start);
  void PushWayOut(Index start, Index last);

  Index target_ = kSource;
  VertexMap<Index> numbers_;
  Buffer<Node> nodes_;
  Buffer<Index> heads_;
  Buffer<Index> order_;  // Each component together, and after all those that it leads to.
  Buffer<Index> open_;
  Buffer<Step> steps_;
  Buffer<Vertex> path_;
  bool listing_ = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_PATH_GRAPH_H_
