#include "engine/graph/paged_graph.h"

namespace rockhop {

void PagedGraph::FetchEnds(Direction side, std::span<const Vertex> vertices) {
  for (const Direction direction : Directions(directed())) {
    access.FetchAll(vertices.size(),
                    [&](size_t i) { return labels_.RowPage(direction, vertices[i]); });
    // Forward pages also say which vertices exist.
    if (direction == kBackward && side == kForward) continue;
    access.FetchAll(vertices.size(), [&](size_t i) { return PageOf(direction, vertices[i]); });
  }
}

}  // namespace rockhop
