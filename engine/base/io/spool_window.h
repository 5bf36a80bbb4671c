// Reading a spool as an array, whether it is in memory or in its file.

#ifndef ROCKHOP_ENGINE_BASE_IO_SPOOL_WINDOW_H_
#define ROCKHOP_ENGINE_BASE_IO_SPOOL_WINDOW_H_

#include <algorithm>
#include <optional>

#include "engine/base/io/spool.h"

namespace rockhop {

// The pieces of a spool's file that were read last, for reads that jump back and forth. Its blocks
// are small, since a search across a road network is at work in thousands of places at once.
class SpoolCache {
 public:
  static constexpr size_t kLeastBytes = 32 * kKiB;
  static constexpr size_t kMostAtOnce = 8 * kKiB;

  struct Piece {
    uint64_t begin;
    uint64_t end;
    const char* bytes;
  };

  SpoolCache(const Spool& spool, size_t bytes);

  // A piece that holds the range, valid until the next call.
  Piece Read(uint64_t begin, uint64_t end) {
    const uint64_t block = begin / kBlockBytes;
    const uint64_t start = block * kBlockBytes;
    const Place& place = PlaceOf(block);
    const bool overwritten = place.position + ring_.size() < filled_;
    if (place.block != block || overwritten || start + place.size < end) Fetch(block, end);
    return {start, start + place.size, ring_.as() + place.offset};
  }
  // Where a byte is if its block is at hand, for prefetching.
  const char* Guess(uint64_t at) const {
    return ring_.as() + PlaceOf(at / kBlockBytes).offset + at % kBlockBytes;
  }

 private:
  static constexpr size_t kBlockBytes = kKiB;

  // Where a block lies in the ring, and how many of the bytes from there on follow it in the file.
  struct Place {
    uint64_t block;
    uint64_t position;  // In all that was ever put in the ring.
    uint32_t offset;
    uint32_t size;
  };

  Place& PlaceOf(uint64_t block) const { return places_.as<Place>()[block & (place_count_ - 1)]; }
  void Fetch(uint64_t block, uint64_t end);

  const Spool* spool_;
  size_t place_count_;  // A power of two.
  Mapping places_;
  Mapping ring_;
  uint64_t filled_ = 0;
  uint64_t last_block_ = 0;  // The first of the last fetch.
  uint64_t last_blocks_ = 0;
};

// One thread's window on a spool that holds an array of T. It reads far ahead during a scan, and
// little after a jump. With `cache_bytes`, it also keeps what it has read.
template <class T>
class SpoolWindow {
 public:
  SpoolWindow(const Spool& spool, size_t scan_bytes, size_t cache_bytes = 0)
      : spool_(&spool), scan_items_(scan_bytes / sizeof(T)) {
    if (spool.memory() != nullptr) {
      items_ = reinterpret_cast<const T*>(spool.memory());
      end_ = spool.size() / sizeof(T);
    } else if (cache_bytes >= SpoolCache::kLeastBytes && spool.size() > 0) {
      cache_.emplace(spool, cache_bytes);
    }
  }

  // The items from `first`, valid until the next call.
  [[gnu::always_inline]] const T* Get(uint64_t first, size_t count) {
    if (first < begin_ || first + count > end_) [[unlikely]] {
      Move(first, count);
    }
    return items_ + (first - begin_);
  }
  // Whether reads at random mostly find their items in memory.
  bool cached() const { return cache_ || !spool_->spilled(); }
  // Needs cached().
  void Prefetch(uint64_t item) const {
    PrefetchLine(cache_ ? static_cast<const void*>(cache_->Guess(item * sizeof(T)))
                        : items_ + item);
  }

 private:
  static constexpr size_t kJumpItems = 512 / sizeof(T);

  [[gnu::noinline]] void Move(uint64_t first, size_t count) {
    if (!cache_ || count * sizeof(T) > SpoolCache::kMostAtOnce) return ReadAhead(first, count);
    begin_ = end_ = 0;  // In case the read fails.
    const SpoolCache::Piece piece = cache_->Read(first * sizeof(T), (first + count) * sizeof(T));
    items_ = reinterpret_cast<const T*>(piece.bytes);
    begin_ = piece.begin / sizeof(T);
    end_ = piece.end / sizeof(T);
  }

  [[gnu::noinline]] void ReadAhead(uint64_t first, size_t count) {
    const size_t last = end_ - begin_;
    const bool scanning = first >= begin_ && first <= end_ + last + kJumpItems;
    begin_ = end_ = 0;
    const size_t ahead = std::min(scan_items_, scanning ? 2 * last + kJumpItems : kJumpItems);
    buffer_.resize(std::min(std::max(count, ahead), spool_->size() / sizeof(T) - first));
    spool_->Read(first * sizeof(T), buffer_.data(), buffer_.size() * sizeof(T));
    items_ = buffer_.data();
    begin_ = first;
    end_ = first + buffer_.size();
  }

  const Spool* spool_;
  size_t scan_items_;
  Buffer<T> buffer_;
  std::optional<SpoolCache> cache_;
  const T* items_ = nullptr;
  uint64_t begin_ = 0;
  uint64_t end_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_SPOOL_WINDOW_H_
