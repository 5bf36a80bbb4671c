#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_SPILL_FILE_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_SPILL_FILE_H_

#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/base/io/spool.h"

namespace rockhop {

// Where evicted pages go that the store does not have. Recovery never reads it.
class SpillFile {
 public:
  explicit SpillFile(const ScratchSpace& space) : space_(space), spool_(space, 0) {}

  Spool& spool() { return spool_; }
  bool in_use() const { return used_ > 0; }

  // Returns an offset.
  uint64_t Allocate(size_t bytes) {
    std::vector<uint64_t>& free = free_[bytes];
    if (free.empty()) free.push_back(spool_.Extend(bytes));
    const uint64_t offset = free.back();
    free.pop_back();
    ++used_;
    return offset;
  }

  void Free(uint64_t offset, size_t bytes) {
    free_[bytes].push_back(offset);
    --used_;
  }

  // Hands over a file that is not in use. Closing a large one takes a while.
  Spool Detach() {
    free_.clear();
    return std::exchange(spool_, Spool(space_, 0));
  }

 private:
  ScratchSpace space_;
  Spool spool_;
  std::unordered_map<size_t, std::vector<uint64_t>> free_;  // By size.
  uint64_t used_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_SPILL_FILE_H_
