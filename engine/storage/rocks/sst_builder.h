#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_SST_BUILDER_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_SST_BUILDER_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/memory/memory.h"
#include "engine/storage/rocks/store_key.h"

namespace rocksdb {
class SstFileWriter;
}  // namespace rocksdb

namespace rockhop {

class Store;
struct RocksContext;

inline constexpr uint64_t kMaxSstBytes = 128 * kMiB;

struct SstFile {
  Family family;
  std::string path;
  uint64_t bytes;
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

  std::shared_ptr<RocksContext> context_;
  Family family_;
  Layer layer_;
  std::unique_ptr<rocksdb::SstFileWriter> writer_;
  std::vector<SstFile> files_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_SST_BUILDER_H_
