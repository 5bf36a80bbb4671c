// Maps users' keys to vertex numbers and back, for one thread.
//
// Integer keys below GraphInfo::direct_keys are their own numbers and cost nothing. Every other
// key is in pages (key_pages.h), or until a rebuild in the records of format version 1. A key keeps
// its number when its vertex is removed, until a rebuild.

#ifndef ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_H_
#define ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_H_

#include <span>
#include <string>

#include "engine/graph/keys/key_pages.h"
#include "engine/graph/page_access.h"

namespace rockhop {

// Integer keys below this are dense enough to be their own numbers in a graph of `vertices`.
constexpr uint64_t DirectKeyLimit(uint64_t vertices) {
  return std::min(4 * vertices + 65536, kMaxVertices / 2);
}

// Every call needs the pages begun.
class Dictionary {
 public:
  static constexpr size_t kMostAtOnce = 64;

  explicit Dictionary(PageAccess& pages) : pages_(pages) {}

  // The number of `key`, or kNoVertex.
  Vertex Find(const Key& key) {
    return IsDirect(key) ? static_cast<Vertex>(key.integer()) : LookUp(key, HashKey(key));
  }
  // The same for up to kMostAtOnce keys, whose pages it reads together.
  void FindAll(std::span<const Key* const> keys, std::span<Vertex> vertices);
  Key KeyOf(Vertex v);

  // Throws Code::kCorruption unless keys and numbers match one to one.
  void Verify();

 protected:
  const GraphInfo& info() const { return pages_.state().info; }
  bool IsDirect(const Key& key) const {
    return key.is_integer() && key.integer() < info().direct_keys;
  }
  PageId BucketFor(uint64_t hash) const {
    return {kKeyBuckets, BucketOf(hash, info().key_buckets)};
  }
  PageId NamesPage(Vertex v) const {
    return {kKeyNames, static_cast<uint32_t>((v - info().first_paged_key()) / kNamesPerPage)};
  }
  uint32_t NameSlot(Vertex v) const { return (v - info().first_paged_key()) % kNamesPerPage; }
  const BytePage& Read(PageId page) {
    return *reinterpret_cast<const BytePage*>(pages_.Unpacked(page));
  }

 private:
  const CheckpointReader& records() const {
    return *pages_.state().table(kKeyNames).source().checkpoint;
  }
  Vertex LookUp(const Key& key, uint64_t hash);
  // The vertex of the bucket's `skipped`-th entry for `hash`, or kNoVertex.
  Vertex Candidate(uint64_t hash, size_t skipped);
  std::string_view NameOf(Vertex v) { return NameIn(Read(NamesPage(v)).bytes(), NameSlot(v)); }
  Vertex LookUpRecord(const Key& key);

  void VerifyRecords() const;

  PageAccess& pages_;
  std::string encoded_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_KEYS_DICTIONARY_H_
