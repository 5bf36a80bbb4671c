// A copy of a row whose lanes, plus some step, are to be written into other rows.

#ifndef ROCKHOP_INDEX_LABELS_BASE_ROW_H_
#define ROCKHOP_INDEX_LABELS_BASE_ROW_H_

#include "index/graph.h"
#include "index/labels/row.h"

namespace rockhop {

// The rows are widened when a distance needs it.
template <MutableGraph Graph>
class BaseRow {
 public:
  explicit BaseRow(Graph& graph) : graph_(graph) {}

  void Load(Direction direction, Vertex v) { Assign(graph_.Row(direction, v)); }
  void Assign(const char* row) {
    row_.Assign(graph_.format(), row);
    largest_ = graph_.format().MaxFinite(row_.data());
  }

  const char* row() const { return row_.data(); }

  // Whether this row plus `step` is less than that of `v` in any lane.
  bool Shortens(Direction direction, Vertex v, Distance step) const {
    const RowFormat& format = graph_.format();
    if (step <= format.limit()) return format.Shortens(graph_.Row(direction, v), row(), step);
    const bool fills_a_lane = format.MaxExcess(graph_.Row(direction, v), row()) == kInfinite;
    return fills_a_lane;
  }

  // Lowers the row of `v` to this one plus `step`. Returns the least distance that it wrote, or
  // kInfinite.
  Distance Offer(Direction direction, Vertex v, Distance step) {
    if (!Shortens(direction, v, step)) return kInfinite;
    if (!SurelyFits(step) && Overflows(graph_.Row(direction, v), step)) MakeRoom(step);
    return graph_.format().Lower(graph_.MutableRow(direction, v), row_.data(), step);
  }

 private:
  bool SurelyFits(Distance step) const { return Extend(largest_, step) <= graph_.format().limit(); }

  // Widens all rows, so that this one plus `step` fits.
  void MakeRoom(Distance step) {
    const RowFormat narrow = graph_.format();
    const RowCopy old = row_;
    graph_.Widen(Extend(largest_, step));
    graph_.format().Convert(row_.data(), narrow, old.data(), 1);
  }

  // Only a lane that was infinite can.
  [[gnu::noinline]] bool Overflows(const char* target, Distance step) const {
    const RowFormat& format = graph_.format();
    if (step > format.limit()) return true;
    RowCopy lowered;
    lowered.Assign(format, target);
    format.TakeLeast(lowered.data(), row_.data(), step);
    return format.MaxFinite(lowered.data()) > format.limit();
  }

  Graph& graph_;
  RowCopy row_;
  Distance largest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_BASE_ROW_H_
