// What an index runs on: a file system, threads and a divided memory budget. Tests supply a faulty
// file system, or shares so small that little graphs evict and spill.

#ifndef ROCKHOP_ENGINE_DB_ENVIRONMENT_H_
#define ROCKHOP_ENGINE_DB_ENVIRONMENT_H_

#include <functional>
#include <string_view>

#include "engine/base/io/held_folder.h"
#include "engine/base/io/scratch_folders.h"
#include "engine/base/io/spool.h"
#include "engine/base/memory/memory.h"
#include "engine/db/budget.h"
#include "engine/graph/meta.h"
#include "rockhop/options.h"

namespace rockhop {

struct Environment : ScratchFolders {
  // Fills in the defaults. Throws Code::kInvalidArgument.
  explicit Environment(const Resources& resources);

  int threads;
  Budget budget;
  uint64_t segment_bytes = 64 * kMiB;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_ENVIRONMENT_H_
