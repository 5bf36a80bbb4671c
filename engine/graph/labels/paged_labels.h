// One thread's view of the graph that has labels: its lists and its rows (index/graph.h).

#ifndef ROCKHOP_ENGINE_GRAPH_LABELS_PAGED_LABELS_H_
#define ROCKHOP_ENGINE_GRAPH_LABELS_PAGED_LABELS_H_

#include "engine/graph/lists/paged_lists.h"

namespace rockhop {

class PagedLabels : public PagedLists {
 public:
  using Lists = PagedLists;

  explicit PagedLabels(PageAccess& pages) : PagedLists(pages, kLists), core_(pages, kCoreLists) {}

  // Call it when the pages have been bound to another state.
  void Rebind() { SetKind(state().info.labelled_lists()); }

  const LandmarkSet& landmarks() const { return state().layout->landmarks; }
  const RowFormat& format() const { return pages().format(); }
  PagedLists* core() {
    // The core of a hierarchy is itself the labelled graph.
    return state().info.core.exists && kind() == kLists ? &core_ : nullptr;
  }
  uint64_t core_size() const { return state().info.core.vertices; }
  bool rows_resident() const { return !state().packed[kRows]; }

  [[gnu::always_inline]] const char* Row(Direction direction, Vertex v) {
    const char* page = pages().Hit(RowPage(direction, v));
    return page != nullptr ? page + RowOffset(v) : MissedRow(direction, v);
  }

  [[gnu::always_inline]] void PrefetchRow(Direction direction, Vertex v) const {
    const uint64_t entry = pages().Entry(RowPage(direction, v));
    if ((entry & kResident) != 0) {
      const char* row = PageHeader::Address(entry) + RowOffset(v);
      PrefetchLine(row);
      for (size_t i = kCacheLine; i < format().bytes(); i += kCacheLine) PrefetchLine(row + i);
    } else if ((entry & kPacked) != 0 && PageHeader::Address(entry) != nullptr) {
      constexpr size_t kUsualColumnLines = 4;
      for (size_t i = 0; i < kUsualColumnLines; ++i) {
        PrefetchLine(PageHeader::PackedStart(entry) + i * kCacheLine);
      }
    }
  }

  // The landmarks' current rows.
  Highway CurrentHighway(Direction direction);

  PageId RowPage(Direction direction, Vertex v) const {
    return {pages().KindFor(kRows, direction), v / LabelPage::kVertices};
  }

 protected:
  size_t RowOffset(Vertex v) const { return v % LabelPage::kVertices * format().bytes(); }

 private:
  const char* MissedRow(Direction direction, Vertex v);

  PagedLists core_;
  RowCopy row_;
};

static_assert(LabelledGraph<PagedLabels>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LABELS_PAGED_LABELS_H_
