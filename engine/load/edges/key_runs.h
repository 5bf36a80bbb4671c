// Sorted runs of keys in scratch space, and their merge.

#ifndef ROCKHOP_ENGINE_LOAD_EDGES_KEY_RUNS_H_
#define ROCKHOP_ENGINE_LOAD_EDGES_KEY_RUNS_H_

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/base/mutex.h"
#include "engine/graph/keys/key_table.h"
#include "engine/load/workspace.h"

namespace rockhop {

class KeyRuns {
 public:
  KeyRuns(const ScratchSpace& space, size_t allowance) : spool_(space, allowance) {}

  uint64_t disk_bytes() const {
    const MutexLock lock(mutex_);
    return spool_.disk_bytes();
  }
  uint64_t keys() const {
    const MutexLock lock(mutex_);
    return keys_;
  }

  // Writes the keys of `table`, whose sorted order is `order`. Threads may write at once, in any
  // order of runs.
  void Write(size_t run, const KeyTable& table, std::span<const uint32_t> order);

  // Passes every key of every run in ascending order, and uses the runs up. Takes `bytes`.
  using Visit = std::function<void(uint32_t run, std::string_view key, bool repeated)>;
  void Merge(size_t bytes, const Visit& visit);

 private:
  struct Extent {
    uint64_t begin;
    uint64_t end;
  };

  mutable Mutex mutex_;
  // For each key, two numbers of two bytes: how many bytes it shares with the one before, and how
  // many follow. Then those.
  Spool spool_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<Extent> runs_ ROCKHOP_GUARDED_BY(mutex_);
  uint64_t keys_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  size_t longest_ ROCKHOP_GUARDED_BY(mutex_) = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_EDGES_KEY_RUNS_H_
