// Moves what has changed in the cache into the store.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_

#include <string>

#include "engine/graph/graph_writer.h"
#include "engine/load/workspace.h"
#include "engine/storage/rocks/store.h"

namespace rockhop {

// One checkpoint. Queries may run meanwhile, and commits may not.
class Checkpoint {
 public:
  // Writes the checkpoint durably. `segment` is the log segment for the next commit. Given a
  // `key_conversion` to work in, it moves the keys of format version 1 into pages.
  Checkpoint(GraphWriter& graph, Store& store, const Meta& previous, uint64_t segment,
             const Workspace* key_conversion);

  uint64_t bytes() const { return bytes_; }
  const Meta& meta() const { return meta_; }
  // By direction: the pages of labels that it wrote.
  const PageSet* rewritten() const { return rewritten_; }

 private:
  void WritePages(PageKind table, uint32_t stored_pages, SstBuilder& out);
  void WriteLabels(Direction direction, SstBuilder& out);
  void ConvertKeys(const Store& store, const Workspace& work, std::vector<SstFile>& files);

  GraphWriter& graph_;
  Meta meta_;
  PageSet rewritten_[2];
  uint64_t bytes_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_CHECKPOINT_H_
