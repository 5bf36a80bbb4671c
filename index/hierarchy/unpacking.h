// Turns a path of nodes into one of vertices, by putting each shortcut's triangle in its place.

#ifndef ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_
#define ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_

#include "index/hierarchy/triangles.h"

namespace rockhop {

// Its memory goes with the length of the path, which is the caller's, and is not charged.
template <Hierarchy H>
class Unpacker {
 public:
  explicit Unpacker(H& hierarchy) : hierarchy_(hierarchy), triangles_(hierarchy) {}

  // `nodes` lead from `source` or a neighbour to `target` or a neighbour. They may be none.
  void Run(Vertex source, std::span<const Vertex> nodes, Vertex target, Buffer<Vertex>& path) {
    path.assign(1, source);
    if (!nodes.empty()) Append(hierarchy_.VertexOf(nodes[0]), path);
    for (size_t i = 1; i < nodes.size(); ++i) {
      const NodeArc arc{nodes[i - 1], nodes[i]};
      Unpack({arc, WeightOf(hierarchy_, arc)}, path);
    }
    Append(target, path);
    if (hierarchy_.graph().weighted()) RemoveCircles(path);
  }

 private:
  static constexpr size_t kVerticesPerPoll = 256;

  struct Piece {
    NodeArc arc;
    Distance weight;
  };

  // A node and its twin are one vertex.
  static void Append(Vertex v, Buffer<Vertex>& path) {
    if (path.back() != v) path.push_back(v);
  }

  void Unpack(Piece whole, Buffer<Vertex>& path) {
    auto& graph = hierarchy_.graph();
    for (pieces_.assign(1, whole); !pieces_.empty();) {
      const auto [arc, weight] = pieces_.back();
      pieces_.pop_back();
      const Vertex next = hierarchy_.VertexOf(arc.head);
      const bool is_edge =
          graph.weighted() ? graph.Weight(kForward, path.back(), next) == weight : weight == 1;
      if (is_edge || next == path.back()) {
        Append(next, path);
        if (path.size() % kVerticesPerPoll == 0) graph.Poll();
        continue;
      }
      const std::optional<Triangle> triangle = triangles_.Find(arc, weight);
      if (!triangle) Fail(Code::kCorruption, "a shortcut does not match the graph; run verify");
      pieces_.push_back({{triangle->middle, arc.head}, triangle->second});
      pieces_.push_back({{arc.tail, triangle->middle}, triangle->first});
    }
  }

  // Only edges of weight zero can close one.
  void RemoveCircles(Buffer<Vertex>& path) {
    VertexMap<size_t> last_place(nullptr);
    for (size_t i = 0; i < path.size(); ++i) last_place.Get(path[i], i) = i;
    if (last_place.size() == path.size()) return;
    size_t kept = 0;
    for (size_t i = 0; i < path.size(); i = *last_place.Find(path[kept - 1]) + 1)
      path[kept++] = path[i];
    path.resize(kept);
  }

  H& hierarchy_;
  Triangles<H> triangles_;
  std::vector<Piece> pieces_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_UNPACKING_H_
