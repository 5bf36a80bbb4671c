// Where the pages of a new core, hierarchy and labels go: into SST files, or into the cache.

#ifndef ROCKHOP_ENGINE_LOAD_INDEX_PAGES_H_
#define ROCKHOP_ENGINE_LOAD_INDEX_PAGES_H_

#include "engine/graph/meta.h"
#include "engine/load/labels/bulk_labels.h"

namespace rockhop {

class IndexPages {
 public:
  virtual ~IndexPages() = default;

  // Comes first. So many vertices will be searched from each landmark.
  virtual void Expect(uint64_t searched, size_t landmarks) = 0;
  // number_of(i) is asked for each i below `count`, in order.
  virtual void PutNumbers(PageKind kind, uint64_t count,
                          const std::function<Vertex(Vertex)>& number_of) = 0;
  // `forward` is the kind of the lists' forward pages. Returns the number of their chunks.
  virtual uint64_t PutLists(const ScratchGraph& lists, PageKind forward) = 0;
  // Comes last. The graph is no longer needed by then.
  virtual void PutLabels(BulkLabels& labels) = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_INDEX_PAGES_H_
