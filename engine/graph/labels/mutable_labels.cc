#include "engine/graph/labels/mutable_labels.h"

namespace rockhop {

// Clean pages are simply read again, in the new format.
void MutableLabels::Widen(Distance distance) {
  ROCKHOP_ASSERT(distance > format().limit());
  using Contents = GraphWriter::Contents;
  writer_.StopKeepingQueriesWaiting();
  writer_.End();
  Layout wide = *state().layout;
  wide.format = RowFormat::Holding(format().landmarks(), distance);
  PageBuffer rows(LabelPage::kVertices * wide.format.bytes());
  for (const Direction direction : Directions(directed())) {
    const PageKind kind = InDirection(kRows, direction);
    const GraphPageSource& source = state().source(kind);
    wide.tables[kind] =
        writer_.NewTable(state().pages(kind), Highway(wide.format, source.highway.distances()),
                         source.outdated ? Contents::kStaged : Contents::kStored);
    state().table(kind).dirty().ForEach([&](uint32_t number) {
      pages().Resume();
      wide.format.Convert(rows.data(), format(), pages().Unpacked({kind, number}),
                          LabelPage::kVertices);
      writer_.End();
      writer_.Stage(*wide.tables[kind], number, rows);
    });
  }
  writer_.ChangeLayout(wide);
  pages().Resume();
}

}  // namespace rockhop
