#include "engine/graph/keys/key_pages.h"

#include <cstring>

#include "engine/graph/keys/key_table.h"

namespace rockhop {

static_assert(kNameEndsBytes + kNamesPerPage * (1 + Key::kMaxBytes) <= UINT16_MAX);

void BytePage::Make(Buffer<char>& buffer, std::string_view bytes, size_t room) {
  constexpr size_t kLine = 64;  // The cache allots whole ones.
  buffer.resize(RoundUp(sizeof(BytePage) + bytes.size() + room, kLine));
  auto* page = new (buffer.data()) BytePage();
  page->capacity_ = static_cast<uint32_t>(buffer.size() - sizeof(BytePage));
  page->Insert(0, bytes);
}

void BytePage::Insert(size_t position, std::string_view added) {
  std::memmove(data() + position + added.size(), data() + position, size_ - position);
  added.copy(data() + position, added.size());
  size_ += added.size();
}

std::string_view NameIn(std::string_view page, uint32_t slot) {
  const Decoder in(page, "a page of keys");
  in.Require(page.size() > kNameEndsBytes);
  const auto end_of = [&](uint32_t i) { return LoadFixed<uint16_t>(&page[i * sizeof(uint16_t)]); };
  const size_t begin = slot == 0 ? kNameEndsBytes : end_of(slot - 1);
  const size_t end = end_of(slot);
  in.Require(begin < end && end <= page.size());
  return page.substr(begin, end - begin);
}

void EndName(std::span<char> page, uint32_t slot) {
  const auto end = static_cast<uint16_t>(page.size());
  std::memcpy(&page[slot * sizeof end], &end, sizeof end);
}

uint64_t HashKey(const Key& key) {
  if (!key.is_integer()) return Hash(key.text());
  const uint64_t integer = key.integer();
  return Hash({reinterpret_cast<const char*>(&integer), sizeof integer}, 1);
}

uint64_t HashName(std::string_view name) {
  return name[0] == kTextTag ? Hash(name.substr(1)) : HashKey(DecodeKey(name));
}

bool IsNameOf(std::string_view name, const Key& key) {
  if (!key.is_integer()) return name[0] == kTextTag && name.substr(1) == key.text();
  return name[0] == kIntegerTag && name.size() == 1 + sizeof(uint64_t) &&
         __builtin_bswap64(LoadFixed<uint64_t>(&name[1])) == key.integer();
}

size_t FirstEntryFor(std::span<const uint64_t> entries, uint64_t hash) {
  const uint64_t least = BucketEntry(hash, 0);
  size_t at = LikelyEntryFor(entries, hash);
  while (at > 0 && entries[at - 1] >= least) --at;
  while (at < entries.size() && entries[at] < least) ++at;
  return at;
}

}  // namespace rockhop
