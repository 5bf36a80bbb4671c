// One thread's view of the hierarchy, in the form that the algorithms take
// (index/hierarchy/hierarchy.h).

#ifndef ROCKHOP_ENGINE_GRAPH_HIERARCHY_PAGED_HIERARCHY_H_
#define ROCKHOP_ENGINE_GRAPH_HIERARCHY_PAGED_HIERARCHY_H_

#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/paged_graph.h"
#include "index/hierarchy/hierarchy.h"

namespace rockhop {

// Its calls require that the graph has a hierarchy, and is between Begin and End.
class PagedHierarchy {
 public:
  using Lists = PagedLists;
  using Core = PagedLabels;

  explicit PagedHierarchy(PagedGraph& graph)
      : graph_(graph), upward_(graph.pages(), kUpLists), downward_(graph.pages(), kDownLists) {}

  Vertex contracted() const {
    return static_cast<Vertex>(graph_.state().info.hierarchy.contracted);
  }
  PagedLists& graph() { return graph_; }
  PagedLists& upward() { return upward_; }
  PagedLists& downward() { return downward_; }
  PagedLabels& core() { return graph_.labels(); }

  Vertex NodeOf(Vertex v) { return Read(kNodesOfVertices, v); }
  Vertex VertexOf(Vertex node) {
    const Vertex v = Read(kVerticesOfNodes, node);
    if (v == kNoVertex)
      Fail(Code::kCorruption, "a node of the hierarchy has no vertex; run rebuild");
    return v;
  }
  void PrefetchNode(Vertex v) const { Prefetch(kNodesOfVertices, v); }
  void PrefetchVertex(Vertex node) const { Prefetch(kVerticesOfNodes, node); }

 private:
  void Prefetch(PageKind kind, Vertex index) const {
    const char* const page = graph_.pages().Peek({kind, index / NumberPage::kSize});
    if (page != nullptr) PrefetchLine(page + index % NumberPage::kSize * sizeof(Vertex));
  }
  [[gnu::always_inline]] Vertex Read(PageKind kind, Vertex index) {
    const char* const page = graph_.pages().Unpacked({kind, index / NumberPage::kSize});
    return reinterpret_cast<const NumberPage*>(page)->numbers[index % NumberPage::kSize];
  }

  PagedGraph& graph_;
  PagedLists upward_;
  PagedLists downward_;
};

static_assert(Hierarchy<PagedHierarchy>);

// Rows and landmarks go by the numbers of the labelled graph. These lead from there to vertices and
// back, with kNoVertex for a vertex that has no row.
inline Vertex VertexOfLabelled(PagedGraph& graph, Vertex number) {
  if (!graph.state().info.hierarchy.exists) return number;
  PagedHierarchy hierarchy(graph);
  return hierarchy.VertexOf(hierarchy.contracted() + number);
}

inline Vertex LabelledNumberOf(PagedGraph& graph, Vertex v) {
  if (!graph.state().info.hierarchy.exists) return v;
  PagedHierarchy hierarchy(graph);
  const Vertex node = hierarchy.NodeOf(v);
  return node == kNoVertex || node < hierarchy.contracted() ? kNoVertex
                                                            : node - hierarchy.contracted();
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_HIERARCHY_PAGED_HIERARCHY_H_
