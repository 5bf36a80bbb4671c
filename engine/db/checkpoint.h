// Moves what has changed in the cache into the store.

#ifndef ROCKHOP_ENGINE_DB_CHECKPOINT_H_
#define ROCKHOP_ENGINE_DB_CHECKPOINT_H_

#include <string>

#include "engine/load/workspace.h"
#include "engine/store/paged_graph.h"
#include "engine/store/store.h"

namespace rockhop {

// The minimal entries of the current labels, a page at a time. No commit may run meanwhile.
//
// A page's entries follow from its rows and the highway. While the highway stays, only dirty pages
// can differ from the store. A change of the highway covers or uncovers whole subtrees of a
// landmark, which lie on nearly every page, so then every page is looked at.
class CurrentLabels {
 public:
  // `graph` must be between Begin and End.
  CurrentLabels(PagedGraph& graph, Direction direction);

  const Highway& highway() const { return highway_; }
  bool MayDiffer(uint32_t number) const { return moved_ || graph_.state().dirty({table_, number}); }
  // The page as the next checkpoint will store it, valid until the next call.
  const LabelPage& Read(uint32_t number);
  // Brings `totals` up to date, and writes the pages that differ to `out` unless that is null.
  void Compare(LabelTotals& totals, SstBuilder* out);

 private:
  const LabelPage& ReadStored(uint32_t number);

  PagedGraph& graph_;
  Direction direction_;
  Table table_;
  Highway highway_;
  bool moved_;
  LabelPage page_;
  std::string stored_;
};

// One checkpoint. Queries may run during the constructor, and commits may not run at all.
class Checkpoint {
 public:
  // Writes the checkpoint durably. `segment` is the log segment for the next commit. Given a
  // `key_conversion` to work in, it moves the keys of format version 1 into pages.
  Checkpoint(PagedGraph& graph, Store& store, const Meta& previous, uint64_t segment,
             const Workspace* key_conversion);

  uint64_t bytes() const { return bytes_; }
  const Meta& meta() const { return meta_; }
  // Makes reads use it. Needs the state to oneself, and does no I/O.
  void Publish();

 private:
  void WritePages(Table table, uint32_t stored_pages, SstBuilder& out);
  void WriteLabels(Direction direction, SstBuilder& out);
  void ConvertKeys(const Store& store, const Workspace& work, std::vector<SstFile>& files);

  PagedGraph& graph_;
  Meta meta_;
  std::shared_ptr<const Snapshot> snapshot_;  // The new one, and after Publish the old.
  Highway highways_[2];
  uint64_t bytes_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_CHECKPOINT_H_
