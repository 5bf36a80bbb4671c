// The labelled graph as a commit's repairs change it (index/graph.h).

#ifndef ROCKHOP_ENGINE_GRAPH_LABELS_MUTABLE_LABELS_H_
#define ROCKHOP_ENGINE_GRAPH_LABELS_MUTABLE_LABELS_H_

#include "engine/graph/graph_writer.h"

namespace rockhop {

class MutableLabels : public PagedLabels {
 public:
  explicit MutableLabels(GraphWriter& writer) : PagedLabels(writer.pages()), writer_(writer) {}

  void Poll() { writer_.Poll(); }
  [[gnu::always_inline]] char* MutableRow(Direction direction, Vertex v) {
    return writer_.MutablePart(RowPage(direction, v), RowOffset(v), format().bytes());
  }
  void Widen(Distance distance);
  template <class Work>
  void Unpinned(Work work) {
    writer_.Unpinned(work);
  }
  size_t Borrow(size_t bytes) { return writer_.Borrow(bytes); }

 private:
  GraphWriter& writer_;
};

static_assert(MutableGraph<MutableLabels>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LABELS_MUTABLE_LABELS_H_
