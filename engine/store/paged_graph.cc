#include "engine/store/paged_graph.h"

namespace rockhop {

const char* PagedGraph::MissedRow(Direction direction, Vertex v) {
  const PageId page = RowPage(direction, v);
  const PageAccess::View view = access.Missed(page);
  if (view.unpacked != nullptr) return view.unpacked + RowOffset(v);
  LabelPage::DecodeRow(view.packed, state().table(page.table).source().highway,
                       v % LabelPage::kVertices, row_.data());
  return row_.data();
}

void PagedGraph::FetchEnds(Direction side, std::span<const Vertex> vertices) {
  for (const Direction direction : Directions(directed())) {
    access.FetchAll(vertices.size(), [&](size_t i) { return RowPage(direction, vertices[i]); });
    // Forward pages also say which vertices exist.
    if (direction == kBackward && side == kForward) continue;
    access.FetchAll(vertices.size(), [&](size_t i) { return PageOf(direction, vertices[i]); });
  }
}

Highway PagedGraph::CurrentHighway(Direction direction) {
  std::vector<Distance> distances;
  for (const Vertex landmark : landmarks().vertices()) {
    const char* row = Row(direction, landmark);
    for (int lane = 0; lane < landmarks().size(); ++lane) {
      distances.push_back(format().Get(row, lane));
    }
  }
  return {format(), std::move(distances)};
}

}  // namespace rockhop
