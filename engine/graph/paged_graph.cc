#include "engine/graph/paged_graph.h"

#include "engine/graph/hierarchy/number_page.h"

namespace rockhop {

void PagedGraph::FetchEnds(Direction side, std::span<const Vertex> vertices) {
  for (const Direction direction : Directions(directed())) {
    access.FetchAll(vertices.size(), [&](size_t i) {
      if (state().info.hierarchy.exists)
        return PageId{kNodesOfVertices, vertices[i] / NumberPage::kSize};
      return labels_.RowPage(direction, vertices[i]);
    });
    // Forward pages also say which vertices exist.
    if (direction == kBackward && side == kForward) continue;
    access.FetchAll(vertices.size(), [&](size_t i) { return PageOf(direction, vertices[i]); });
  }
}

}  // namespace rockhop
