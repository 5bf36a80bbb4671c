// The RocksDB database under an index.
//
// It is written only by ingesting SST files, which is atomic across column families. So it needs
// neither memtables nor RocksDB's own log, and a checkpoint of any size takes the same path.

#ifndef ROCKHOP_ENGINE_STORE_STORE_H_
#define ROCKHOP_ENGINE_STORE_STORE_H_

#include <atomic>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/files.h"
#include "engine/store/meta.h"
#include "engine/store/schema.h"

namespace rocksdb {
class SstFileWriter;
}  // namespace rocksdb

namespace rockhop {

struct SstFile {
  Family family;
  std::string path;
  uint64_t bytes;
};

// Reads are safe from any thread, and see the store as of the last Publish. Everything throws.
class Store {
 public:
  enum class Mode { kCreate, kWrite, kRead };

  // `folder` is the index's. `cache_bytes` bounds RocksDB's block cache, index blocks included.
  Store(const Files& files, const std::string& folder, Mode mode, size_t cache_bytes);
  ~Store();

  // Leaves `value` empty if the key is absent. No stored value is empty.
  void Get(Family family, std::string_view key, std::string& value) const;
  void Get(const StoreKey& key, std::string& value) const { Get(key.family(), key.bytes(), value); }
  // Fetches distinct keys of one family together, and calls visit(index, value) for each.
  void MultiGet(std::span<const StoreKey> keys,
                const std::function<void(size_t, std::string_view)>& visit) const;
  // Calls visit(key, value) in order, for keys that start with `prefix`, until it returns false.
  void Scan(Family family, std::string_view prefix,
            const std::function<bool(std::string_view, std::string_view)>& visit) const;
  Meta ReadMeta() const;

  // Durably adds the files and replaces the description, all or nothing.
  void Ingest(std::vector<SstFile> files, const Meta& meta);
  // Lets reads see what was ingested. No read may be running.
  void Publish();

  void VerifyChecksums() const;
  // Makes this the store of the index in `folder`. No Ingest may be running.
  void CopyTo(const std::string& folder) const;

 private:
  friend class SstBuilder;
  struct Rocks;

  void CheckRead(const rocksdb::Status& status) const;
  void AwaitCompactions() const;

  Files files_;
  std::string path_;
  std::string staging_;
  std::unique_ptr<Rocks> rocks_;
  mutable std::atomic<uint64_t> next_file_{0};
};

// Writes ascending keys of one family into SST files for Store::Ingest.
class SstBuilder {
 public:
  // Files that will lie above others get Bloom filters, so that reads can pass them by.
  enum class Layer { kBottom, kUpper };

  SstBuilder(const Store& store, Family family, Layer layer);
  ~SstBuilder();

  // An empty value deletes the key.
  void Put(std::string_view key, std::string_view value);
  // Appends the finished files to `files`.
  void Finish(std::vector<SstFile>& files);

 private:
  void CloseFile();

  const Store& store_;
  Family family_;
  Layer layer_;
  std::unique_ptr<rocksdb::SstFileWriter> writer_;
  std::vector<SstFile> files_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_STORE_H_
