#ifndef ROCKHOP_ENGINE_LOAD_EDGES_DICTIONARY_WRITER_H_
#define ROCKHOP_ENGINE_LOAD_EDGES_DICTIONARY_WRITER_H_

#include <string>
#include <string_view>
#include <vector>

#include "engine/load/workspace.h"
#include "engine/storage/rocks/store.h"

namespace rockhop {

// Writes all pages of keys at once. Takes a third of the workspace's memory.
class DictionaryWriter {
 public:
  // The keys will be those of the vertices from `first` on.
  DictionaryWriter(const Store& store, SstBuilder::Layer layer, Vertex first,
                   const Workspace& work);

  uint64_t size() const { return count_; }
  // The next vertex's.
  void Add(std::string_view encoded_key);
  // Returns the number of buckets.
  uint64_t Finish(std::vector<SstFile>& files);

 private:
  void PutNames();

  Workspace work_;
  Vertex first_;
  SstBuilder names_;
  SstBuilder buckets_;
  Spool hashes_;
  SpoolWriter<uint64_t> hash_writer_;
  std::string page_;
  uint64_t count_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_EDGES_DICTIONARY_WRITER_H_
