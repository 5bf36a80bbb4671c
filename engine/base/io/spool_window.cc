#include "engine/base/io/spool_window.h"

#include <bit>

namespace rockhop {
namespace {

// Read past a block's end, so that a short range which starts in it needs no other.
constexpr size_t kOverlapBytes = 64;
constexpr size_t kMostBlocksAhead = 64;
constexpr size_t kMostRingBytes = 2048 * kMiB;
// Of the memory. That is several places for each block in the ring, so that few blocks compete.
constexpr size_t kPlacesShare = 8;

}  // namespace

SpoolCache::SpoolCache(const Spool& spool, size_t bytes)
    : spool_(&spool),
      place_count_(std::min(std::bit_ceil(DivideUp(spool.size(), kBlockBytes)),
                            std::bit_floor(bytes / kPlacesShare / sizeof(Place)))),
      places_(place_count_ * sizeof(Place)),
      ring_(std::min({bytes - places_.size(), 2 * spool.size() + kLeastBytes, kMostRingBytes}) /
            kBlockBytes * kBlockBytes) {}

void SpoolCache::Fetch(uint64_t block, uint64_t end) {
  const uint64_t start = block * kBlockBytes;
  uint64_t blocks = DivideUp(end - start, kBlockBytes);
  if (block > last_block_ && block <= last_block_ + 2 * last_blocks_) {
    const size_t most = std::min(kMostBlocksAhead, ring_.size() / kBlockBytes / 8);
    blocks = std::max(blocks, std::min(2 * last_blocks_, most));
  }
  last_block_ = block;
  last_blocks_ = blocks;

  const size_t size = std::min(blocks * kBlockBytes + kOverlapBytes, spool_->size() - start);
  if (filled_ % ring_.size() + size > ring_.size()) filled_ = RoundUp(filled_, ring_.size());
  const uint64_t position = std::exchange(filled_, filled_ + RoundUp(size, kOverlapBytes));
  const size_t offset = position % ring_.size();
  spool_->Read(start, ring_.as() + offset, size);
  for (size_t at = 0; at < std::min(size, blocks * kBlockBytes); at += kBlockBytes, ++block) {
    PlaceOf(block) = {block, position + at, static_cast<uint32_t>(offset + at),
                      static_cast<uint32_t>(size - at)};
  }
}

}  // namespace rockhop
