#ifndef ROCKHOP_ENGINE_STORE_KEY_TABLE_H_
#define ROCKHOP_ENGINE_STORE_KEY_TABLE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/base/memory.h"
#include "rockhop/types.h"

namespace rockhop {

// Keys as bytes that sort integers by value, before all text. They start with one of these.
inline constexpr char kIntegerTag = 0;
inline constexpr char kTextTag = 1;
void EncodeKey(const Key& key, std::string& out);  // Replaces `out`.
Key DecodeKey(std::string_view bytes);

// Numbers distinct encoded keys from 0 in the order that they come, in memory.
class KeyTable {
 public:
  size_t size() const { return ends_.size(); }
  size_t used_bytes() const {
    return arena_.size() + (ends_.size() + slots_.size()) * sizeof(uint64_t);
  }
  std::string_view operator[](size_t number) const {
    const uint64_t start = number == 0 ? 0 : ends_[number - 1];
    return {arena_.data() + start, ends_[number] - start};
  }

  uint32_t Intern(std::string_view key);
  // The numbers in the order of their keys.
  Buffer<uint32_t> Sorted() const;

 private:
  size_t Probe(std::string_view key, uint64_t hash) const;

  Buffer<char> arena_;
  Buffer<uint64_t> ends_;
  Buffer<uint64_t> slots_;  // The high half of the hash, above the number plus one. 0 is free.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_KEY_TABLE_H_
