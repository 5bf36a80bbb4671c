// Writes a bulk load's lists and labels as SST files of pages.

#ifndef ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_
#define ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_

#include <vector>

#include "engine/load/bulk_labels.h"
#include "engine/store/store.h"

namespace rockhop {

// Returns the number of chunks that hubs took.
uint64_t WriteListPages(const ScratchGraph& graph, const Store& store, const Workspace& work,
                        std::vector<SstFile>& files);

LabelTotals WriteLabelPages(BulkLabels& labels, bool directed, const Store& store,
                            std::vector<SstFile>& files);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_
