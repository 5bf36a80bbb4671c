// The two kinds of page that hold keys. The cache has them as they are stored.
//
// A page of names has the encoded keys of a run of vertices. A bucket has the vertices whose keys
// hash to it, each below 32 more bits of the hash. Buckets are split one at a time as keys come
// (Litwin's linear hashing), so no key costs more than one of them.

#ifndef ROCKHOP_ENGINE_GRAPH_KEYS_KEY_PAGES_H_
#define ROCKHOP_ENGINE_GRAPH_KEYS_KEY_PAGES_H_

#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "engine/base/coding.h"
#include "engine/base/memory/memory.h"
#include "index/types.h"
#include "rockhop/types.h"

namespace rockhop {

inline constexpr uint32_t kNamesPerPage = 32;
// On average. A bucket that is yet to be split has up to twice as many.
inline constexpr uint64_t kKeysPerBucket = 96;

// Bytes in the cache, with room for more.
class BytePage {
 public:
  // Makes `buffer` a page of `bytes` with `room` to spare.
  static void Make(Buffer<char>& buffer, std::string_view bytes, size_t room = 0);

  std::string_view bytes() const { return {reinterpret_cast<const char*>(this + 1), size_}; }
  char* data() { return reinterpret_cast<char*>(this + 1); }
  size_t room() const { return capacity_ - size_; }
  void Insert(size_t position, std::string_view added);

 private:
  uint32_t size_;
  uint32_t capacity_;
};

// A page of names starts with where each ends, in two bytes.
inline constexpr size_t kNameEndsBytes = kNamesPerPage * sizeof(uint16_t);
// Throws Code::kCorruption if the slot has no name.
std::string_view NameIn(std::string_view page, uint32_t slot);
// Says that the slot's name ends with the page.
void EndName(std::span<char> page, uint32_t slot);

uint64_t HashKey(const Key& key);
uint64_t HashName(std::string_view name);  // The same as that of its key.
bool IsNameOf(std::string_view name, const Key& key);

// Of `buckets`, which is positive.
inline uint32_t BucketOf(uint64_t hash, uint64_t buckets) {
  const uint64_t span = std::bit_ceil(buckets);
  const uint64_t bucket = hash & (span - 1);
  return static_cast<uint32_t>(bucket < buckets ? bucket : bucket - span / 2);
}

// A bucket is an ascending array of these.
inline uint64_t BucketEntry(uint64_t hash, Vertex v) { return hash >> 32 << 32 | v; }
inline std::span<const uint64_t> EntriesOf(const BytePage& bucket) {
  return {reinterpret_cast<const uint64_t*>(bucket.bytes().data()),
          bucket.bytes().size() / sizeof(uint64_t)};
}
inline std::string_view BytesOfEntries(std::span<const uint64_t> entries) {
  return {reinterpret_cast<const char*>(entries.data()), entries.size_bytes()};
}
// Hashes are spread evenly, so the entries for one are near the place that its value says.
inline size_t LikelyEntryFor(std::span<const uint64_t> entries, uint64_t hash) {
  return (hash >> 32) * entries.size() >> 32;
}
// Where the entries for `hash` start, or would.
size_t FirstEntryFor(std::span<const uint64_t> entries, uint64_t hash);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_KEYS_KEY_PAGES_H_
