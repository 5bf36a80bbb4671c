// Labels for a whole ScratchGraph, within a workspace's memory. Loading, rebuilding
// and verifying all get their labels here.

#ifndef ROCKHOP_ENGINE_LOAD_LABELS_BULK_LABELS_H_
#define ROCKHOP_ENGINE_LOAD_LABELS_BULK_LABELS_H_

#include <functional>
#include <memory>
#include <vector>

#include "engine/graph/labels/label_page.h"
#include "engine/load/labels/bands.h"
#include "engine/load/scratch_graph.h"
#include "index/labels/highway.h"
#include "index/labels/landmark_set.h"

namespace rockhop {

// The least Workspace::memory that choosing landmarks and labelling take, the graph's included.
uint64_t LeastLabellingMemory(const GraphShape& shape);

// The least that labelling puts on disk. `searched` is the number of the core's vertices, or of
// all.
uint64_t LeastLabellingDisk(const GraphShape& shape, uint64_t searched, size_t landmarks,
                            const Workspace& work);

class BulkLabels {
 public:
  // `core` has the vertices of a core of the graph, or is null. It only saves time.
  BulkLabels(const ScratchGraph& graph, std::unique_ptr<VertexBits> core,
             std::vector<Vertex> landmarks, const Workspace& work);

  const LandmarkSet& landmarks() const { return landmarks_; }
  uint64_t pages() const { return DivideUp(shape_.slots, LabelPage::kVertices); }
  const RowFormat& format() const { return format_; }
  const Highway& highway(Direction direction) const { return highways_[direction]; }

  // Makes the rows of a direction, a block of pages at a time. prepare(index, rows) runs on
  // several threads for the pages of a block, `index` being below kBlockPages. Then
  // take(page, index, rows) runs for them in order. Either may be null.
  static constexpr size_t kBlockPages = 1024;
  void ForEachPage(Direction direction, const std::function<void(size_t, const char*)>& prepare,
                   const std::function<void(uint32_t, size_t, const char*)>& take);

 private:
  void ReadRows(Direction direction, uint64_t first, size_t count, char* rows) const;
  Highway ReadHighway(Direction direction) const;

  GraphShape shape_;
  Workspace work_;
  LandmarkSet landmarks_;
  std::vector<std::unique_ptr<Bands>> bands_;
  RowFormat format_;
  Highway highways_[2];
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LABELS_BULK_LABELS_H_
