// Bulk load: one pass over the edges, an external sort, labelling by scans, and one ingest of SST
// files. A graph that fits in memory takes the same steps and never spills.

#ifndef ROCKHOP_ENGINE_LOAD_LOADER_H_
#define ROCKHOP_ENGINE_LOAD_LOADER_H_

#include <functional>

#include "engine/load/disk_check.h"
#include "engine/load/workspace.h"
#include "engine/storage/rocks/store.h"
#include "rockhop/edges.h"
#include "rockhop/reports.h"

namespace rockhop {

// Fills an empty store, and the counts of the summary. `admit` sees the number of vertices as
// soon as it is known, and throws if the budget cannot hold them.
// It returns whether the budget has room for a core too. `meta` has what the edges do not tell: the
// options, and the place in the log.
LoadSummary LoadStore(Store& store, const EdgeSource& edges, Meta meta, const Workspace& work,
                      DiskCheck& disk, const std::function<bool(const GraphInfo&)>& admit);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_LOADER_H_
