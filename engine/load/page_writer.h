// Writes a bulk load's lists and labels as SST files of pages.

#ifndef ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_
#define ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_

#include <vector>

#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/lists/list_page.h"
#include "engine/load/labels/bulk_labels.h"
#include "engine/storage/rocks/store.h"

namespace rockhop {

using PutListPage = std::function<void(PageId, const PageBuffer&)>;

// Of the graph's hubs.
uint64_t CountChunks(const ScratchGraph& graph);

// About what WriteListPages writes for kLists, on the low side, from a sample of the pages.
uint64_t EstimateListBytes(const ScratchGraph& graph);

// In both of these, `forward` is the kind of the lists' forward pages.

// Passes on every page and chunk, as the cache holds them.
void MakeListPages(const ScratchGraph& graph, PageKind forward, const PutListPage& put);
// Returns the number of chunks.
uint64_t WriteListPages(const ScratchGraph& graph, PageKind forward, const Store& store,
                        const Workspace& work, std::vector<SstFile>& files);

// Passes on the pages of number_of(0) ... number_of(count - 1).
void MakeNumberPages(uint64_t count, const std::function<Vertex(Vertex)>& number_of,
                     const std::function<void(uint32_t, const NumberPage&)>& put);

LabelTotals WriteLabelPages(BulkLabels& labels, bool directed, const Store& store,
                            std::vector<SstFile>& files);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_PAGE_WRITER_H_
