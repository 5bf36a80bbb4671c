// The minimal entries of a graph's labels, a page at a time. The graph must stay as it is
// meanwhile.
//
// A page's entries follow from its rows and the highway. While the highway stays, only dirty pages
// can differ from the store. When it has changed, a vertex whose row is the same can still gain or
// lose an entry for r, because a shortest path from r has come to pass a landmark or no longer
// does. But then it has a changed edge, or its parent on that path has another row or other
// entries. So a walk from the dirty pages, along the edges of the vertices that changed, finds
// every such page.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_CURRENT_LABELS_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_CURRENT_LABELS_H_

#include <string>

#include "engine/graph/graph_writer.h"
#include "engine/storage/rocks/sst_builder.h"

namespace rockhop {

class CurrentLabels {
 public:
  // `graph` must be between Begin and End.
  CurrentLabels(PagedGraph& graph, const UnstoredChanges& changes, Direction direction);

  const Highway& highway() const { return highway_; }
  bool MayDiffer(uint32_t number) const { return suspects_.Has(number); }
  // The page as the next checkpoint will store it, valid until the next call.
  const LabelPage& Read(uint32_t number);

  // Brings `totals` up to date, and writes the pages that differ to `out` unless that is null.
  // Returns their numbers.
  PageSet Compare(LabelTotals& totals, SstBuilder* out);

 private:
  void Fetch(uint32_t number);  // Into stored_.
  LabelPage& ReadStored(uint32_t number);
  bool ZeroDistanceChanged() const;
  bool FindSuspects();
  uint64_t ChangedSlots(uint32_t number);

  PagedGraph& graph_;
  const UnstoredChanges& changes_;
  Direction direction_;
  PageKind table_;
  const GraphPageSource& source_;
  Highway highway_;
  PageSet suspects_;
  LabelPage page_;
  std::string stored_;
  PageBuffer old_rows_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_CURRENT_LABELS_H_
