#ifndef ROCKHOP_ENGINE_GRAPH_KEYS_KEY_TABLE_H_
#define ROCKHOP_ENGINE_GRAPH_KEYS_KEY_TABLE_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/coding.h"
#include "engine/base/memory/memory.h"
#include "engine/base/memory/vector_sort.h"
#include "rockhop/types.h"

namespace rockhop {

// Keys as bytes that sort integers by value, before all text. They start with one of these.
inline constexpr char kIntegerTag = 0;
inline constexpr char kTextTag = 1;
void EncodeKey(const Key& key, std::string& out);  // Replaces `out`.
void AppendEncodedKey(const Key& key, std::string& out);
Key DecodeKey(std::string_view bytes);

struct HashedKey {
  std::string_view bytes;
  uint64_t hash;  // Hash(bytes).
};

// Numbers distinct encoded keys from 0 in the order that they come, in memory.
class KeyTable {
 public:
  size_t size() const { return ends_.size(); }
  // At most: a key has its end, and up to three slots.
  size_t used_bytes() const { return arena_.size() + size() * 4 * sizeof(uint64_t); }
  std::string_view operator[](size_t number) const {
    const uint64_t start = number == 0 ? 0 : ends_[number - 1];
    return {arena_.data() + start, ends_[number] - start};
  }
  // For a walk over `numbers` that is at their first. A key's place is fetched before its bytes.
  [[gnu::always_inline]] void PrefetchAhead(std::span<const uint32_t> numbers) const {
    constexpr size_t kAhead = 12;
    if (numbers.size() <= 2 * kAhead) return;
    PrefetchLine(&ends_[numbers[2 * kAhead]]);
    PrefetchLine((*this)[numbers[kAhead]].data());
  }

  uint32_t Intern(std::string_view key) { return Intern({key, Hash(key)}); }
  // Appends the number of each. It is quicker in a large table.
  void InternAll(std::span<const HashedKey> keys, std::vector<uint32_t>& numbers);
  // The numbers in the order of their keys.
  Buffer<uint32_t> Sorted() const;
  // Keeps its memory.
  void Clear();

 private:
  size_t Home(uint64_t hash) const { return hash >> 32 & (slots_.size() - 1); }
  size_t Probe(HashedKey key) const;
  uint32_t Intern(HashedKey key);
  void Reserve(size_t keys);
  void SortFrom(size_t depth, std::span<WideRecord> records) const;

  Buffer<char> arena_;
  Buffer<uint64_t> ends_;
  Buffer<uint64_t> slots_;  // The high half of the hash, above the number plus one. 0 is free.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_KEYS_KEY_TABLE_H_
