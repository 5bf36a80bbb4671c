// The memory of the cache. Pages lie one after another in a ring, which evicts its oldest, so pages
// of any size fit without gaps. A page that is freed early leaves its room to the next of its size,
// so that changes do not push other pages out.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_RING_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_RING_H_

#include <atomic>
#include <functional>
#include <unordered_map>
#include <vector>

#include "engine/storage/cache/page_table.h"

namespace rockhop {

// For one thread at a time, but for its const members.
class PageRing {
 public:
  // Told of the pages in [first, end), freed ones too, before their room is used again.
  using Evict = std::function<void(PageHeader* first, const char* end)>;

  PageRing(size_t most_bytes, Evict evict) : memory_(most_bytes), evict_(std::move(evict)) {}

  size_t limit() const { return limit_.load(std::memory_order_relaxed); }
  void SetLimit(size_t limit);

  // Whether a page will soon be evicted.
  bool IsAged(const PageHeader& page) const;

  // Whether Allocate would evict nothing.
  bool HasRoom(size_t bytes) const { return head_ + bytes <= (tail_ < end_ ? tail_ : limit()); }
  // `bytes` is whole lines. The caller must fill in the header.
  PageHeader* Allocate(size_t bytes);
  // No thread may be using it.
  void Free(PageHeader& page) { freed_[page.bytes].push_back(&page); }

 private:
  size_t EvictBetween(size_t from, size_t to);

  Mapping memory_;
  Evict evict_;
  std::atomic<size_t> limit_ = 0;
  // Pages lie in [0, head_) and in [tail_, end_), which are the older ones.
  std::atomic<size_t> head_ = 0;
  size_t tail_ = 0;
  size_t end_ = 0;
  size_t touched_ = 0;
  std::atomic<bool> overflowed_ = false;
  std::unordered_map<size_t, std::vector<PageHeader*>> freed_;  // By size.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_RING_H_
