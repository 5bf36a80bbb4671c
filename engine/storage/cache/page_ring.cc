#include "engine/storage/cache/page_ring.h"

#include "engine/base/error.h"

namespace rockhop {
namespace {

constexpr size_t kMaxPageBytes = 255 * kMiB;
// This part of the ring, the next to be evicted, holds the aged pages.
constexpr size_t kAgedShare = 4;
// Evicting a stretch at a time makes waiting for the pins rare.
constexpr size_t kStretchShare = 32;
constexpr size_t kLongestStretch = 4 * kMiB;

}  // namespace

bool PageRing::IsAged(const PageHeader& page) const {
  if (!overflowed_.load(std::memory_order_relaxed)) return false;
  const size_t offset = reinterpret_cast<const char*>(&page) - memory_.as();
  const size_t head = head_.load(std::memory_order_relaxed);
  const size_t ahead = offset >= head ? offset - head : offset + limit() - head;
  return ahead < limit() / kAgedShare;
}

PageHeader* PageRing::Allocate(size_t bytes) {
  if (const auto freed = freed_.find(bytes); freed != freed_.end() && !freed->second.empty()) {
    PageHeader* const page = freed->second.back();
    freed->second.pop_back();
    return page;
  }
  if (bytes > std::min(limit() / 2, kMaxPageBytes)) {
    Fail(Code::kMemoryBudget, "a page of {} does not fit in the cache; raise --memory",
         SizeOption(bytes));
  }
  while (!HasRoom(bytes)) {
    if (tail_ >= end_) {
      end_ = head_.exchange(0);
      tail_ = 0;
    }
    const size_t stretch = std::min(limit() / kStretchShare, kLongestStretch);
    tail_ = EvictBetween(tail_, std::min(end_, head_ + bytes + stretch));
  }
  touched_ = std::max(touched_, head_ + bytes);
  return reinterpret_cast<PageHeader*>(memory_.as() + head_.fetch_add(bytes));
}

// Evicts the pages that start in [from, to), and returns the end of the last.
size_t PageRing::EvictBetween(size_t from, size_t to) {
  if (from >= to) return from;
  overflowed_.store(true, std::memory_order_relaxed);
  freed_.clear();
  const auto at = [&](size_t offset) {
    return reinterpret_cast<PageHeader*>(memory_.as() + offset);
  };
  size_t end = from;
  while (end < to) end += at(end)->bytes;
  evict_(at(from), memory_.as() + end);
  return end;
}

// Only the pages that reach beyond the new limit go.
void PageRing::SetLimit(size_t limit) {
  const auto evict_beyond = [&](size_t from, size_t to) {
    while (from < to) {
      const size_t next = from + reinterpret_cast<PageHeader*>(memory_.as() + from)->bytes;
      if (next > limit) break;
      from = next;
    }
    EvictBetween(from, to);
    return from;
  };
  if (tail_ < end_ && end_ > limit) end_ = evict_beyond(tail_, end_);
  if (head_ > limit) head_ = evict_beyond(0, head_);
  if (touched_ > limit) {
    ReleaseMemory(memory_.as() + limit, touched_ - limit);
    touched_ = limit;
  }
  limit_.store(limit, std::memory_order_relaxed);
}

}  // namespace rockhop
