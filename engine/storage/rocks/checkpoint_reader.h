#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_CHECKPOINT_READER_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_CHECKPOINT_READER_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "engine/base/io/held_folder.h"
#include "engine/storage/rocks/store_key.h"

namespace rockhop {

struct RocksContext;

// The store as one checkpoint left it: a read-only RocksDB database, whose files outlive it
// whatever the ingester does meanwhile. It has no thread. Any thread may call it, and everything
// throws.
class CheckpointReader {
 public:
  explicit CheckpointReader(std::shared_ptr<RocksContext> context);
  ~CheckpointReader();

  // Leaves `value` empty if the key is absent. No stored value is empty.
  void Get(Family family, std::string_view key, std::string& value) const;
  void Get(const StoreKey& key, std::string& value) const { Get(key.family(), key.bytes(), value); }
  // The same, unless that would wait for the device. Then it starts the read and returns false.
  bool TryGet(const StoreKey& key, std::string& value) const;
  // Calls visit(key, value) in order, for keys that start with `prefix`, until it returns false.
  void Scan(Family family, std::string_view prefix,
            const std::function<bool(std::string_view, std::string_view)>& visit) const;
  // What Store::Ingest was given last.
  std::string ReadDescription() const;

  const HeldFolder& folder() const;

  // These two open files by name, so the caller must hold kWholeStoreMark.
  void VerifyChecksums() const;
  // Makes this the store of the new index in `index`.
  void CopyTo(const HeldFolder& index) const;

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_CHECKPOINT_READER_H_
