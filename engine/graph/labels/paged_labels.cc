#include "engine/graph/labels/paged_labels.h"

namespace rockhop {

const char* PagedLabels::MissedRow(Direction direction, Vertex v) {
  const PageId page = RowPage(direction, v);
  const PageAccess::View view = pages().Missed(page);
  if (view.unpacked != nullptr) return view.unpacked + RowOffset(v);
  LabelPage::DecodeRow(view.packed, state().source(page.kind).highway, v % LabelPage::kVertices,
                       row_.data());
  return row_.data();
}

Highway PagedLabels::CurrentHighway(Direction direction) {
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
