#include "engine/formats/tables/id_spaces.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "engine/base/coding.h"

namespace rockhop {
namespace {

constexpr size_t kSlots = size_t{1} << 19;  // 4 MiB.
constexpr size_t kMostKeys = kSlots / 2;
constexpr int kSpaceBits = 8;
constexpr uint64_t kSpaceMask = (1 << kSpaceBits) - 1;

}  // namespace

// From 1. Spaces past the last number share it.
uint64_t IdSpaces::NumberOf(std::string_view space) {
  const auto known = std::ranges::find(names_, space);
  if (known != names_.end()) return known - names_.begin() + 1;
  if (names_.size() < kSpaceMask) names_.emplace_back(space);
  return names_.size();
}

uint64_t& IdSpaces::Slot(uint64_t hash) {
  size_t slot = (hash >> kSpaceBits) % kSlots;
  while (slots_[slot] != 0 && (slots_[slot] ^ hash) > kSpaceMask) slot = (slot + 1) % kSlots;
  return slots_[slot];
}

bool IdSpaces::InRange(uint64_t hash) const { return std::countl_zero(hash) >= dropped_bits_; }

void IdSpaces::Shrink() {
  ++dropped_bits_;
  used_ = 0;
  for (const uint64_t entry : std::exchange(slots_, std::vector<uint64_t>(kSlots))) {
    if (entry == 0 || !InRange(entry)) continue;
    Slot(entry) = entry;
    ++used_;
  }
}

const std::string* IdSpaces::Add(const Key& key, std::string_view space) {
  slots_.resize(kSlots);
  const uint64_t number = NumberOf(space);
  const uint64_t hash = key.is_integer() ? Hash(key.ToString()) : Hash(key.text());
  if (!InRange(hash)) return nullptr;
  uint64_t& slot = Slot(hash);
  if (slot != 0) {
    const uint64_t first = slot & kSpaceMask;
    return first != number ? &names_[first - 1] : nullptr;
  }
  slot = (hash & ~kSpaceMask) | number;
  if (++used_ > kMostKeys) Shrink();
  return nullptr;
}

}  // namespace rockhop
