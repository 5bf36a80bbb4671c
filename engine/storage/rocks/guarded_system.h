// Stands between RocksDB and the file system, and closes five ways in which an I/O error or a
// power loss would otherwise cost data. The fault tests reach each of them.
//
// - It points CURRENT at a new manifest before that manifest's name is synced.
// - If it fails to read the first key of a file that it is ingesting, it records a wrong key range.
//   If it fails to read the last, it aborts.
// - After failing to open a new SST file, it deletes the manifest that is in use.
// - After failing to sync the switch of CURRENT, it deletes files that the new manifest lists.
// - RocksDB 11 appends to the manifest that is in use whatever its options say, and refuses one
//   whose end a power loss has garbled.
//
// It also puts off the deletion of files that a snapshot may still read, in any process. A snapshot
// says which by holding their numbers as FolderMarks on the store's folder.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_GUARDED_SYSTEM_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_GUARDED_SYSTEM_H_

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>

#include "engine/base/io/files.h"
#include "engine/base/io/held_folder.h"

namespace rockhop {

// Keeps reads of the files to be ingested, so that RocksDB's own reads of the same blocks cannot
// fail. For the ingesting thread.
struct RecordedReads {
  bool recording = false;
  std::map<std::tuple<std::string, uint64_t, size_t>, std::string>
      blocks;  // By path, offset, size.
};

// That of a table or a manifest, from its name.
std::optional<uint64_t> StoreFileNumber(std::string_view name);

struct GuardedFiles {
  std::shared_ptr<rocksdb::FileSystem> system;
  // Deletes what was put off and is no longer held. RocksDB finds the rest at a writer's opening.
  std::function<void()> delete_released;
};

// `staging` is the folder of the files to be ingested. `reads` must outlive the result's use.
GuardedFiles GuardFileSystem(const HeldFolder& store, const std::string& staging,
                             RecordedReads& reads);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_GUARDED_SYSTEM_H_
