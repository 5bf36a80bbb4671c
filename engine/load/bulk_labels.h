// Labels for a whole ScratchGraph, within a workspace's memory. Loading, rebuilding
// and verifying all get their labels here.

#ifndef ROCKHOP_ENGINE_LOAD_BULK_LABELS_H_
#define ROCKHOP_ENGINE_LOAD_BULK_LABELS_H_

#include <functional>
#include <memory>
#include <vector>

#include "engine/load/scratch_graph.h"
#include "index/highway.h"
#include "index/landmark_set.h"

namespace rockhop {

class LevelStore;

// The memory that is left for arrays over the vertices of `graph`.
size_t VertexBytes(const ScratchGraph& graph, const Workspace& work);
// The least Workspace::memory that choosing by `selection` and labelling take.
uint64_t LeastLabellingMemory(const GraphShape& shape, Selection selection);

class BulkLabels {
 public:
  BulkLabels(const ScratchGraph& graph, std::vector<Vertex> landmarks, const Workspace& work);
  ~BulkLabels();

  const LandmarkSet& landmarks() const { return landmarks_; }
  const RowFormat& format() const { return format_; }
  const Highway& highway(Direction direction) const { return highways_[direction]; }

  // Makes the rows of a direction, once, a block of pages at a time. prepare(index, rows) runs on
  // several threads for the pages of a block, `index` being below kBlockPages. Then
  // take(page, index, rows) runs for them in order. Either may be null.
  static constexpr size_t kBlockPages = 1024;
  void ForEachPage(Direction direction, const std::function<void(size_t, const char*)>& prepare,
                   const std::function<void(uint32_t, size_t, const char*)>& take);

 private:
  GraphShape shape_;
  Workspace work_;
  LandmarkSet landmarks_;
  std::vector<std::unique_ptr<LevelStore>> levels_;
  RowFormat format_;
  Highway highways_[2];
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_BULK_LABELS_H_
