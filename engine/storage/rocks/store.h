// The RocksDB database under an index.
//
// It is written only by ingesting SST files, which is atomic across column families. So it needs
// neither memtables nor RocksDB's own log, and a checkpoint of any size takes the same path.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_

#include <memory>
#include <vector>

#include "engine/base/io/held_folder.h"
#include "engine/storage/rocks/checkpoint_reader.h"
#include "engine/storage/rocks/sst_builder.h"

namespace rockhop {

class Ingester;

// For one thread at a time, but for its snapshots and SstBuilders. Everything throws.
class Store {
 public:
  enum class Mode { kCreate, kWrite, kRead };

  // `cache_bytes` bounds RocksDB's block cache, index blocks included.
  Store(const HeldFolder& index, Mode mode, size_t cache_bytes);
  ~Store();

  // For a store that was opened to read, while this process has the index's lock.
  void StartWriting();
  void StopWriting();

  // The last checkpoint.
  std::shared_ptr<const CheckpointReader> OpenCheckpoint() const;
  // Durably adds the files and replaces the description, all or nothing.
  void Ingest(std::vector<SstFile> files, std::string_view description);

  RocksContext& context() const { return *context_; }

 private:
  std::shared_ptr<RocksContext> context_;
  std::unique_ptr<Ingester> ingester_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_H_
