#include "engine/load/labels/bulk_labels.h"

#include "engine/base/process/machine.h"
#include "engine/graph/labels/label_page.h"
#include "engine/load/labels/core_labels.h"
#include "engine/load/labels/graph_labels.h"

namespace rockhop {

// A graph small enough to stay in memory leaves enough for labelling.
uint64_t LeastLabellingMemory(const GraphShape& shape) {
  return VertexBits::BytesFor(shape.slots) + LeastSearchMemory(shape);
}

uint64_t LeastLabellingDisk(const GraphShape& shape, uint64_t searched, size_t landmarks,
                            const Workspace& work) {
  const uint64_t bytes = searched * landmarks;
  if (bytes <= work.memory / 4) return 0;
  return searched == shape.slots ? bytes * Directions(shape.directed).size() : bytes;
}

BulkLabels::BulkLabels(const ScratchGraph& graph, std::unique_ptr<VertexBits> core,
                       std::vector<Vertex> landmarks, const Workspace& work)
    : shape_(graph.shape()), work_(work), landmarks_(std::move(landmarks)) {
  const std::span<const Direction> directions = Directions(shape_.directed);
  const size_t lanes = landmarks_.size();
  Workspace rest = work.Without(graph.resident_bytes());
  const size_t allowance =
      BandAllowance(shape_.weighted, shape_.slots * lanes * directions.size(), rest);
  rest = rest.Without(allowance);
  if (core && lanes > 0 && CanLabelByCore(shape_, core->Count() + lanes, rest)) {
    rest = rest.Without(core->bytes());
  } else {
    core.reset();
  }

  work.reporter->Begin("labelling", directions.size() * lanes * (core ? 2 : 1));
  const size_t each = allowance / directions.size();
  Distance largest = 0;
  for (const Direction direction : directions) {
    if (core) {
      auto bands = std::make_unique<SharedBands>(shape_.slots, work.space, each);
      LabelByCore(graph, *core, direction, landmarks_.vertices(), rest, *bands);
      bands_.push_back(std::move(bands));
    } else {
      auto bands = std::make_unique<PlainBands>(shape_.slots, work.space, each);
      LabelGraph(graph, direction, landmarks_.vertices(), rest, *bands);
      bands_.push_back(std::move(bands));
    }
    largest = std::max(largest, bands_.back()->largest());
  }
  format_ = RowFormat::Holding(landmarks_.size(), largest);
  for (const Direction direction : directions) highways_[direction] = ReadHighway(direction);
}

// Rows past the last vertex are infinite.
void BulkLabels::ReadRows(Direction direction, uint64_t first, size_t count, char* rows) const {
  format_.Clear(rows, count);
  bands_[direction]->Read(first, std::min<uint64_t>(count, shape_.slots - first),
                          {rows, format_.bytes(), format_.width()});
}

Highway BulkLabels::ReadHighway(Direction direction) const {
  std::vector<Distance> distances;
  RowCopy row;
  for (const Vertex landmark : landmarks_.vertices()) {
    ReadRows(direction, landmark, 1, row.data());
    for (int lane = 0; lane < landmarks_.size(); ++lane) {
      distances.push_back(format_.Get(row.data(), lane));
    }
  }
  return {format_, std::move(distances)};
}

void BulkLabels::ForEachPage(Direction direction,
                             const std::function<void(size_t, const char*)>& prepare,
                             const std::function<void(uint32_t, size_t, const char*)>& take) {
  constexpr size_t kRows = LabelPage::kVertices;
  constexpr size_t kLeastPagesPerThread = 16;
  const size_t page_bytes = kRows * format_.bytes();
  const size_t block =
      std::clamp<size_t>(std::min(work_.memory / 8, 2 * kMiB) / page_bytes, 1, kBlockPages);
  Buffer<char> rows(std::min<uint64_t>(block, pages()) * page_bytes);
  for (uint64_t first = 0; first < pages(); first += block) {
    const size_t count = std::min<uint64_t>(block, pages() - first);
    const size_t parts = std::min<size_t>(work_.threads, DivideUp(count, kLeastPagesPerThread));
    RunInParallel(parts, [&](size_t part) {
      const size_t begin = count * part / parts;
      const size_t end = count * (part + 1) / parts;
      ReadRows(direction, (first + begin) * kRows, (end - begin) * kRows,
               &rows[begin * page_bytes]);
      for (size_t i = begin; prepare && i < end; ++i) prepare(i, &rows[i * page_bytes]);
    });
    for (size_t i = 0; take && i < count; ++i)
      take(static_cast<uint32_t>(first + i), i, &rows[i * page_bytes]);
    work_.reporter->Advance(std::min(count * kRows, shape_.slots - first * kRows));
  }
}

}  // namespace rockhop
