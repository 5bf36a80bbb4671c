#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_SPILLED_ENTRY_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_SPILLED_ENTRY_H_

#include "engine/storage/cache/page_table.h"

namespace rockhop {

// The entry of a spilled page has its offset and its size, in lines, above the flags.
struct SpilledEntry {
  static constexpr int kSizeShift = 6;
  static constexpr int kOffsetShift = 28;

  static bool Is(uint64_t entry) { return (entry & (kDirty | kResident)) == kDirty; }
  static uint64_t Make(uint64_t offset, uint64_t bytes) {
    return offset / kCacheLine << kOffsetShift | bytes / kCacheLine << kSizeShift | kDirty;
  }

  explicit SpilledEntry(uint64_t entry)
      : offset((entry >> kOffsetShift) * kCacheLine),
        bytes((entry % (uint64_t{1} << kOffsetShift) >> kSizeShift) * kCacheLine) {}

  uint64_t offset;
  uint32_t bytes;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_SPILLED_ENTRY_H_
