// A contraction hierarchy under the labels (Li et al., SIGMOD 2020; Dibbelt, Strasser and Wagner,
// 2016).
//
// Each vertex that is not dominated (overlay/core.h) has a node. The nodes below contracted() were
// taken out of the graph in that order. The others are the core, whose vertex c is node
// contracted() + c. An arc is listed at its lower end as an upward arc, or between two nodes of the
// core in the core's lists.
//
// Invariants:
// - If a contracted node has upward arcs p -> n and n -> q, there is an arc p -> q. These three are
//   a triangle, whose middle is n.
// - Each edge between two vertices that have nodes is carried by one arc.
// - An arc's weight is the least of the edge that it carries and of the ways through its triangles.
// So some shortest path climbs from the source, crosses the core, and descends to the target.
//
// An arc with no way left stays, closed, unless it is the core's. A contracted vertex that needs a
// new arc may get a second node, its twin, in the core. Arcs of weight zero join the two.

#ifndef ROCKHOP_INDEX_HIERARCHY_HIERARCHY_H_
#define ROCKHOP_INDEX_HIERARCHY_HIERARCHY_H_

#include "index/graph.h"

namespace rockhop {

template <class H>
concept Hierarchy = requires(H hierarchy, Vertex v) {
  { hierarchy.contracted() } -> std::same_as<Vertex>;
  { hierarchy.NodeOf(v) } -> std::same_as<Vertex>;  // kNoVertex if it has none. Never its twin.
  { hierarchy.VertexOf(v) } -> std::same_as<Vertex>;
  hierarchy.PrefetchNode(v);
  hierarchy.PrefetchVertex(v);
  // All of these can also look an arc up: Weight(direction, tail, head) is kInfinite if it is
  // absent.
  { hierarchy.graph() } -> std::same_as<typename H::Lists&>;
  { hierarchy.upward() } -> std::same_as<typename H::Lists&>;
  // The same arcs without weights, listed at their upper ends.
  { hierarchy.downward() } -> std::same_as<typename H::Lists&>;
  { hierarchy.core() } -> std::same_as<typename H::Core&>;
};

struct NodeArc {
  Vertex lower() const { return std::min(tail, head); }

  friend auto operator<=>(const NodeArc&, const NodeArc&) = default;

  Vertex tail;
  Vertex head;
};

// The weight of the way over two arcs, either of which may be closed or absent.
constexpr Distance Chain(Distance first, Distance second) {
  return std::max(first, second) >= kClosed ? kClosed : Extend(first, second);
}

// kInfinite if there is no such arc.
template <Hierarchy H>
Distance WeightOf(H& hierarchy, NodeArc arc) {
  const Vertex contracted = hierarchy.contracted();
  if (arc.lower() >= contracted)
    return hierarchy.core().Weight(kForward, arc.tail - contracted, arc.head - contracted);
  if (arc.tail < arc.head) return hierarchy.upward().Weight(kForward, arc.tail, arc.head);
  return hierarchy.upward().Weight(kBackward, arc.head, arc.tail);
}

// Of a contracted node, or kNoVertex.
template <Hierarchy H>
Vertex TwinOf(H& hierarchy, Vertex node) {
  std::vector<Vertex> candidates;
  hierarchy.upward().ForEachArcs(kForward, node, [&](Arcs arcs) {
    for (size_t i = 0; i < arcs.size(); ++i) {
      if (arcs.weight(i) == 0 && arcs.heads[i] >= hierarchy.contracted())
        candidates.push_back(arcs.heads[i]);
    }
    return true;
  });
  for (const Vertex candidate : candidates) {
    if (hierarchy.VertexOf(candidate) == hierarchy.VertexOf(node)) return candidate;
  }
  return kNoVertex;
}

// The arc that carries the edge between the vertices of these nodes. Arcs are only ever added at
// the core, so where two contracted nodes have none, the twin of the higher one stands in. That end
// is kNoVertex if the twin has yet to be made.
template <Hierarchy H>
NodeArc CarrierOf(H& hierarchy, NodeArc nodes) {
  if (std::max(nodes.tail, nodes.head) >= hierarchy.contracted()) return nodes;
  if (WeightOf(hierarchy, nodes) != kInfinite) return nodes;
  if (nodes.tail < nodes.head) return {nodes.tail, TwinOf(hierarchy, nodes.head)};
  return {TwinOf(hierarchy, nodes.tail), nodes.head};
}

// The weight of the edge that an arc carries, or kClosed.
template <Hierarchy H>
Distance CarriedWeight(H& hierarchy, NodeArc arc) {
  const Vertex source = hierarchy.VertexOf(arc.tail);
  const Vertex target = hierarchy.VertexOf(arc.head);
  if (source == target) return 0;
  const Distance weight = hierarchy.graph().Weight(kForward, source, target);
  if (weight == kInfinite) return kClosed;
  const NodeArc nodes{hierarchy.NodeOf(source), hierarchy.NodeOf(target)};
  return CarrierOf(hierarchy, nodes) == arc ? weight : kClosed;
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_HIERARCHY_H_
