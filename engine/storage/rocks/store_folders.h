// Which of an index's folders is its store.
//
// A rebuild fills a new folder, and one rename makes that the next generation. Invariant: the
// latest generation is the store, and the log has every commit since its checkpoint.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_FOLDERS_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_FOLDERS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/base/io/held_folder.h"

namespace rockhop {

struct StoreFolders {
  // "store" for generation 0, and then "store-1", "store-2", ...
  static StoreFolders Of(uint64_t generation);
  // Those of a rebuild that is under way.
  static StoreFolders Unfinished() { return {"store.next", "staging.next"}; }

  std::string store;
  std::string staging;  // For its files before they are ingested.
};

// Whoever may yet open a store's files by name holds this FolderMark on it. No file has the number.
inline constexpr uint64_t kWholeStoreMark = 0;

// Whether an entry of an index's folder is one of these.
bool IsStoreFolder(std::string_view name);
uint64_t LatestGeneration(const HeldFolder& index);

// Both need the index's lock.
// Returns false if one had to stay, because it has kWholeStoreMark.
bool RemoveEarlierGenerations(const HeldFolder& index);
void RemoveUnfinishedStore(const HeldFolder& index);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_FOLDERS_H_
