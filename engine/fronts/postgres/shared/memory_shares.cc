#include "engine/fronts/postgres/shared/memory_shares.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/fronts/postgres/shared/settings.h"

namespace rockhop::postgres {
namespace {

// The library takes no less. A small index leaves most of it unused.
constexpr uint64_t kLeastBudget = 64 << 20;
// Pages are larger in memory than on disk, and the cache has about half of a budget.
constexpr uint64_t kMemoryPerFileByte = 8;
// A load sorts each row's edge in both directions, and numbers its keys.
constexpr uint64_t kMemoryPerTableByte = 4;
constexpr uint64_t kStepsPerDoubling = 4;

uint64_t RoundDownToStep(uint64_t bytes) {
  if (bytes < kStepsPerDoubling) return bytes;
  return bytes - bytes % (std::bit_floor(bytes) / kStepsPerDoubling);
}

// The most that any one gets.
uint64_t LargestShare(std::vector<uint64_t> claims, uint64_t total) {
  std::ranges::sort(claims);
  size_t sharers = claims.size();
  for (const uint64_t claim : claims) {
    if (claim > total / sharers) return RoundDownToStep(total / sharers);
    total -= claim;
    --sharers;
  }
  return UINT64_MAX;
}

// What nobody has claimed is for the streams and the batches of the smaller indexes.
uint64_t ShareOfSpare(const std::vector<uint64_t>& claims, uint64_t total) {
  const uint64_t claimed = std::accumulate(claims.begin(), claims.end(), uint64_t{0});
  return std::bit_floor((total - std::min(claimed, total)) / claims.size());
}

}  // namespace

uint64_t UsefulMemoryOfIndex(uint64_t file_bytes) {
  return std::bit_ceil(std::max(kLeastUsefulMemory, kMemoryPerFileByte * file_bytes));
}

uint64_t UsefulMemoryOfLoad(uint64_t table_bytes) {
  return std::bit_ceil(std::max(kLeastUsefulMemory, kMemoryPerTableByte * table_bytes));
}

uint64_t ClaimMemory(Entry& entry, uint64_t useful_bytes) {
  std::vector<uint64_t> claims;
  {
    const Registry registry;
    entry.memory.useful = useful_bytes;
    for (const Entry& other : registry.entries()) {
      if (other.is_live() || &other == &entry) claims.push_back(other.memory.useful);
    }
  }
  const uint64_t granted = std::min(useful_bytes, LargestShare(claims, TotalMemory()));
  const uint64_t share = std::max(granted, ShareOfSpare(claims, TotalMemory()));
  return std::max(kLeastBudget, FixedBudget().value_or(share));
}

}  // namespace rockhop::postgres
