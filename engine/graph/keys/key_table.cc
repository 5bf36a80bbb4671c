#include "engine/graph/keys/key_table.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace rockhop {
namespace {

constexpr uint64_t kNumberMask = UINT32_MAX;
constexpr size_t kDigitBytes = 7;

// Compares as the first kDigitBytes of `rest` do. Its last byte is how many there are, or one more
// if the key goes on.
uint64_t DigitOf(std::string_view rest) {
  uint64_t bytes = 0;
  std::memcpy(&bytes, rest.data(), std::min(rest.size(), kDigitBytes));
  return __builtin_bswap64(bytes) | std::min(rest.size(), kDigitBytes + 1);
}

}  // namespace

void EncodeKey(const Key& key, std::string& out) {
  out.clear();
  AppendEncodedKey(key, out);
}

void AppendEncodedKey(const Key& key, std::string& out) {
  out += key.is_integer() ? kIntegerTag : kTextTag;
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

size_t KeyTable::Probe(HashedKey key) const {
  for (size_t i = Home(key.hash);; i = (i + 1) & (slots_.size() - 1)) {
    const uint64_t slot = slots_[i];
    if (slot == 0) return i;
    if ((slot ^ key.hash) >> 32 == 0 && (*this)[(slot & kNumberMask) - 1] == key.bytes) return i;
  }
}

void KeyTable::Reserve(size_t keys) {
  constexpr size_t kLeastSlots = 16;
  if (3 * keys < 2 * slots_.size()) return;
  Buffer<uint64_t> old(std::max(kLeastSlots, std::bit_ceil(3 * keys / 2 + 1)), 0);
  slots_.swap(old);
  for (const uint64_t slot : old) {
    if (slot == 0) continue;
    size_t i = Home(slot);
    while (slots_[i] != 0) i = (i + 1) & (slots_.size() - 1);
    slots_[i] = slot;
  }
}

uint32_t KeyTable::Intern(HashedKey key) {
  Reserve(size() + 1);
  uint64_t& slot = slots_[Probe(key)];
  if (slot == 0) {
    arena_.resize(arena_.size() + key.bytes.size());
    key.bytes.copy(arena_.data() + arena_.size() - key.bytes.size(), key.bytes.size());
    ends_.push_back(arena_.size());
    slot = (key.hash & ~kNumberMask) | size();
  }
  return static_cast<uint32_t>(slot - 1);
}

// Each pass over a group asks for the memory that the next one reads.
void KeyTable::InternAll(std::span<const HashedKey> keys, std::vector<uint32_t>& numbers) {
  constexpr size_t kGroup = 32;
  Reserve(1);
  for (size_t first = 0; first < keys.size(); first += kGroup) {
    const auto group = keys.subspan(first, std::min(kGroup, keys.size() - first));
    for (const HashedKey& key : group) PrefetchLine(&slots_[Home(key.hash)]);
    size_t known[kGroup];
    size_t count = 0;
    for (const HashedKey& key : group) {
      const uint64_t slot = slots_[Home(key.hash)];
      if (slot == 0 || (slot ^ key.hash) >> 32 != 0) continue;
      known[count] = (slot & kNumberMask) - 1;
      PrefetchLine(&ends_[known[count++]]);
    }
    for (size_t i = 0; i < count; ++i) PrefetchLine((*this)[known[i]].data());
    for (const HashedKey& key : group) numbers.push_back(Intern(key));
  }
}

// Sorts keys that agree up to `depth`, as integers, seven bytes at a time. URLs have long starts in
// common, which a sort by comparisons would read again and again.
void KeyTable::SortFrom(size_t depth, std::span<WideRecord> records) const {
  const auto rest_of = [&](const WideRecord& record) { return (*this)[record.low].substr(depth); };
  std::string_view common = rest_of(records[0]);
  for (size_t i = 1; i < records.size() && !common.empty(); ++i) {
    const std::string_view rest = rest_of(records[i]);
    if (!rest.starts_with(common))
      common = {common.begin(), std::ranges::mismatch(common, rest).in1};
  }
  depth += common.size();
  for (WideRecord& record : records) record.high = DigitOf(rest_of(record));
  VectorSort(records);
  for (size_t first = 0, end = 1; first < records.size(); first = end++) {
    while (end < records.size() && records[end].high == records[first].high) ++end;
    if (end - first > 1) SortFrom(depth + kDigitBytes, records.subspan(first, end - first));
  }
}

void KeyTable::Clear() {
  arena_.clear();
  ends_.clear();
  std::ranges::fill(slots_, 0);
}

Buffer<uint32_t> KeyTable::Sorted() const {
  Buffer<WideRecord> records(size());
  for (size_t i = 0; i < size(); ++i) records[i] = {i, 0};
  if (size() > 1) SortFrom(0, records);
  Buffer<uint32_t> order(size());
  for (size_t i = 0; i < size(); ++i) order[i] = static_cast<uint32_t>(records[i].low);
  return order;
}

}  // namespace rockhop
