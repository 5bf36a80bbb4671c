// Maps users' keys to vertex numbers and back.
//
// Integer keys below GraphInfo::direct_keys are their own numbers and cost nothing. Every other
// key has two records in the store, or is in memory until the next checkpoint. A key keeps its
// number when its vertex is removed.

#ifndef ROCKHOP_ENGINE_STORE_DICTIONARY_H_
#define ROCKHOP_ENGINE_STORE_DICTIONARY_H_

#include <vector>

#include "engine/store/key_table.h"
#include "engine/store/store.h"

namespace rockhop {

// Integer keys below this are dense enough to be their own numbers in a graph of `vertices`.
constexpr uint64_t DirectKeyLimit(uint64_t vertices) {
  return std::min(4 * vertices + 65536, kMaxVertices / 2);
}

// Writes the two records of each key. Each kind must be added in ascending order.
class DictionaryWriter {
 public:
  DictionaryWriter(const Store& store, SstBuilder::Layer layer)
      : numbers_(store, Family::kKeys, layer), keys_(store, Family::kKeys, layer) {}

  void AddByKey(std::string_view encoded_key, Vertex v);
  void AddByNumber(std::string_view encoded_key, Vertex v);
  void Finish(std::vector<SstFile>& files);

 private:
  SstBuilder numbers_;
  SstBuilder keys_;
};

// Threads may call the const members at once.
class Dictionary {
 public:
  Dictionary(const std::shared_ptr<const Snapshot>& stored, GraphInfo& info)
      : stored_(stored), info_(info) {}

  // The number of `key`, or kNoVertex.
  Vertex Find(const Key& key) const {
    const bool direct = key.is_integer() && key.integer() < info_.direct_keys;
    return direct ? static_cast<Vertex>(key.integer()) : LookUp(key);
  }
  Key KeyOf(Vertex v) const;
  // Numbers a key that Find does not know, and raises GraphInfo::slots above that number.
  Vertex Add(const Key& key);

  size_t recent_bytes() const { return recent_.used_bytes(); }
  // A checkpoint writes the recent keys, and forgets them once the store shows them.
  void WriteRecent(const Store& store, std::vector<SstFile>& files) const;
  void ForgetRecent() { recent_ = KeyTable(); }

  // Throws Code::kCorruption unless the records pair up and cover the numbers.
  void Verify() const;

 private:
  Vertex LookUp(const Key& key) const;
  Vertex first_recent() const { return static_cast<Vertex>(info_.slots - recent_.size()); }

  const std::shared_ptr<const Snapshot>& stored_;
  GraphInfo& info_;
  KeyTable recent_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_DICTIONARY_H_
