#include "engine/store/key_table.h"

#include <algorithm>
#include <numeric>

#include "engine/base/coding.h"

namespace rockhop {
namespace {

constexpr uint64_t kNumberMask = UINT32_MAX;

}  // namespace

void EncodeKey(const Key& key, std::string& out) {
  out.assign(1, key.is_integer() ? kIntegerTag : kTextTag);
  if (key.is_integer()) {
    PutFixed(out, __builtin_bswap64(key.integer()));
  } else {
    out += key.text();
  }
}

Key DecodeKey(std::string_view bytes) {
  Decoder in(bytes, "a stored key");
  if (in.Fixed<char>() == kIntegerTag) return __builtin_bswap64(in.Fixed<uint64_t>());
  return in.rest();
}

size_t KeyTable::Probe(std::string_view key, uint64_t hash) const {
  const size_t mask = slots_.size() - 1;
  for (size_t i = hash >> 32 & mask;; i = (i + 1) & mask) {
    const uint64_t slot = slots_[i];
    if (slot == 0 || ((slot ^ hash) >> 32 == 0 && (*this)[(slot & kNumberMask) - 1] == key))
      return i;
  }
}

uint32_t KeyTable::Intern(std::string_view key) {
  if (3 * size() >= 2 * slots_.size()) {
    Buffer<uint64_t> grown(std::max<size_t>(16, 2 * slots_.size()), 0);
    for (const uint64_t slot : slots_) {
      if (slot == 0) continue;
      size_t i = slot >> 32 & (grown.size() - 1);
      while (grown[i] != 0) i = (i + 1) & (grown.size() - 1);
      grown[i] = slot;
    }
    slots_.swap(grown);
  }
  const uint64_t hash = Hash(key);
  uint64_t& slot = slots_[Probe(key, hash)];
  if (slot == 0) {
    arena_.insert(arena_.end(), key.begin(), key.end());
    ends_.push_back(arena_.size());
    slot = (hash & ~kNumberMask) | size();
  }
  return static_cast<uint32_t>(slot - 1);
}

Buffer<uint32_t> KeyTable::Sorted() const {
  Buffer<uint32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](uint32_t a, uint32_t b) { return (*this)[a] < (*this)[b]; });
  return order;
}

}  // namespace rockhop
