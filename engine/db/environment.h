// What an index runs on: a file system, threads and a divided memory budget. Tests supply a faulty
// file system, or shares so small that little graphs evict and spill.

#ifndef ROCKHOP_ENGINE_DB_ENVIRONMENT_H_
#define ROCKHOP_ENGINE_DB_ENVIRONMENT_H_

#include <functional>
#include <string_view>

#include "engine/base/held_folder.h"
#include "engine/base/memory.h"
#include "engine/base/spool.h"
#include "engine/store/meta.h"
#include "rockhop/options.h"

namespace rockhop {

// Shares of the memory budget, in bytes.
struct Budget {
  static constexpr size_t kLeast = 64 * kMiB;
  static constexpr size_t kLeastBatch = kLeast / 8;

  explicit Budget(size_t bytes);

  size_t total;
  size_t block_cache;  // RocksDB's.
  size_t bulk;         // All that a load has besides.

  // An open index has these besides.
  size_t queries;
  size_t batch;
  size_t repair;
  size_t pages;
  size_t reader_pages;  // The shares that a reader gives its pages too, until it replays a commit.
  size_t least_ring = 8 * kMiB;  // Of `pages`, what must be left for the pages themselves.

  bool CanServe(const GraphInfo& graph) const;
  bool CanServeWithCore(GraphInfo graph) const;
  // Unless `fits` holds for this budget, throws Code::kMemoryBudget with one that would do.
  void Require(std::string_view job, const std::function<bool(const Budget&)>& fits) const;
};

struct Environment {
  // Fills in the defaults. Throws Code::kInvalidArgument.
  explicit Environment(const Resources& resources);

  // The temp_dir option's folder. Without one, the first folder that is on a disk and may be
  // written: a writer tries its index's before the temporary ones, and a reader after them.
  ScratchSpace ChooseScratch(const HeldFolder& index, bool writer) const;

  Files files;
  int threads;
  Budget budget;
  std::string temp_dir;  // Absolute, or empty.
  std::vector<std::string> temporary_folders;
  NoteCallback note;
  uint64_t segment_bytes = 64 * kMiB;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_ENVIRONMENT_H_
