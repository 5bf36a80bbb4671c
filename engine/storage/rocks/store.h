// The RocksDB database under an index.
//
// It is written only by ingesting SST files, which is atomic across column families. So it needs
// neither memtables nor RocksDB's own log, and a checkpoint of any size takes the same path.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_

#include <memory>
#include <string_view>
#include <vector>

#include "engine/base/io/held_folder.h"
#include "engine/base/mutex.h"
#include "engine/storage/rocks/checkpoint_reader.h"
#include "engine/storage/rocks/sst_builder.h"

namespace rockhop {

class Ingester;

// One thread at a time may write. Any may call the const members. Everything throws.
class Store {
 public:
  enum class Mode { kCreate, kWrite, kRead };

  // `cache_bytes` bounds RocksDB's block cache, index blocks included.
  Store(const HeldFolder& index, Mode mode, size_t cache_bytes);
  ~Store();

  // For a store that was opened to read, while this process has the index's lock.
  void StartWriting();
  void StopWriting();

  // The last checkpoint, of the latest generation.
  std::shared_ptr<const CheckpointReader> OpenCheckpoint() const;
  // Whether a rebuild has made a later generation than that of `checkpoint`.
  bool Supersedes(const CheckpointReader& checkpoint) const;
  // Durably adds the files and replaces the description, all or nothing.
  void Ingest(std::vector<SstFile> files, std::string_view description);

  // An empty store for a rebuild to fill. It shares the block cache.
  std::unique_ptr<Store> CreateNext() const;
  // Durably makes that the latest generation. If this throws, either may be.
  void SwitchTo(std::unique_ptr<Store> next);

  std::shared_ptr<RocksContext> context() const;

 private:
  Store(const HeldFolder& index, std::shared_ptr<RocksContext> unfinished);

  void FollowLatest() const;

  const HeldFolder index_;
  const bool unfinished_ = false;
  mutable Mutex mutex_;
  mutable uint64_t generation_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  mutable std::shared_ptr<RocksContext> context_ ROCKHOP_GUARDED_BY(mutex_);
  std::unique_ptr<Ingester> ingester_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_
