#include "engine/load/bulk_labels.h"

#include "engine/load/level_store.h"
#include "engine/store/label_page.h"
#include "index/coverage.h"
#include "index/labelling.h"

namespace rockhop {

// Of the memory, an eighth holds found distances and a sixteenth the frontiers.
size_t VertexBytes(const ScratchGraph& graph, const Workspace& work) {
  return work.memory / 16 * 13 - graph.resident_bytes();
}

uint64_t LeastLabellingMemory(const GraphShape& shape, Selection selection) {
  const uint64_t present = shape.slots / 8 + 8;
  // A graph small enough to stay in memory takes a quarter, and leaves enough for labelling.
  const uint64_t labelling =
      DivideUp(LabellingFloor(shape.slots, shape.weighted) + present, 13) * 16;
  if (selection != Selection::kCoverage) return labelling;
  return DivideUp(CoverageBytes(shape.slots) + present, 9) * 16;
}

BulkLabels::BulkLabels(const ScratchGraph& graph, std::vector<Vertex> landmarks,
                       const Workspace& work)
    : shape_(graph.shape()), work_(work), landmarks_(std::move(landmarks)) {
  const std::span<const Direction> directions = Directions(shape_.directed);
  const LabellingLimits limits{VertexBytes(graph, work), work.memory / 16, work.threads,
                               work.space};
  work.reporter->Begin("labelling", directions.size() * landmarks_.size());
  ScratchGraph::Cursor lists(graph);
  Distance largest = 0;
  for (const Direction direction : directions) {
    levels_.push_back(std::make_unique<LevelStore>(shape_, landmarks_,
                                                   work.memory / 8 / directions.size(), work));
    Label(lists, direction, landmarks_.vertices(), limits, *levels_.back());
    largest = std::max(largest, levels_.back()->largest());
  }
  format_ = RowFormat::Holding(landmarks_.size(), largest);
  for (const Direction direction : directions) {
    highways_[direction] = Highway(format_, levels_[direction]->HighwayDistances());
  }
}

BulkLabels::~BulkLabels() = default;

void BulkLabels::ForEachPage(Direction direction,
                             const std::function<void(size_t, const char*)>& prepare,
                             const std::function<void(uint32_t, size_t, const char*)>& take) {
  constexpr size_t kRows = LabelPage::kVertices;
  constexpr size_t kLeastPagesPerThread = 16;
  LevelStore& levels = *levels_[direction];
  const size_t page_bytes = kRows * format_.bytes();
  const uint64_t pages = DivideUp(shape_.slots, kRows);
  const size_t block =
      std::clamp<size_t>(std::min(work_.memory / 8, 2 * kMiB) / page_bytes, 1, kBlockPages);
  Buffer<char> rows(std::min<uint64_t>(block, pages) * page_bytes);
  for (uint64_t first = 0; first < pages; first += block) {
    const size_t count = std::min<uint64_t>(block, pages - first);
    format_.Clear(rows.data(), count * kRows);
    levels.FillSparse(format_, first * kRows, count * kRows, rows.data());
    const size_t parts = std::min<size_t>(work_.threads, DivideUp(count, kLeastPagesPerThread));
    RunInParallel(parts, [&](size_t part) {
      const size_t begin = count * part / parts;
      const size_t end = count * (part + 1) / parts;
      levels.FillDense(format_, (first + begin) * kRows, (end - begin) * kRows,
                       &rows[begin * page_bytes]);
      for (size_t i = begin; prepare && i < end; ++i) prepare(i, &rows[i * page_bytes]);
    });
    for (size_t i = 0; take && i < count; ++i)
      take(static_cast<uint32_t>(first + i), i, &rows[i * page_bytes]);
    work_.reporter->Advance(count * kRows);
  }
}

}  // namespace rockhop
