#include "engine/store/paged_graph.h"

namespace rockhop {

const char* PagedGraph::MissedRow(Direction direction, Vertex v) {
  const PageId page = RowPage(direction, v);
  const PageAccess::View view = access.Missed(page);
  if (view.unpacked != nullptr) return view.unpacked + RowOffset(v);
  LabelPage::DecodeRow(view.packed, state_.highways[page.table - kRows], v % LabelPage::kVertices,
                       row_.data());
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

void PagedGraph::Widen(Distance distance) {
  const RowFormat narrow = state_.format;
  const RowFormat wide = RowFormat::Holding(narrow.landmarks(), distance);
  PageBuffer rows(LabelPage::kVertices * wide.bytes());
  for (const Direction direction : Directions(directed())) {
    const Table table = InDirection(kRows, direction);
    for (uint32_t number = 0; number < state_.pages(table); ++number) {
      if (!state_.dirty({table, number})) continue;
      wide.Convert(rows.data(), narrow, access.Unpacked({table, number}), LabelPage::kVertices);
      access.Replace({table, number}, rows);
    }
    state_.cache.DropClean(state_.CacheTable(table));
    state_.highways[direction] = Highway(wide, state_.highways[direction].distances());
  }
  state_.format = wide;
  access.Grown();
}

}  // namespace rockhop
