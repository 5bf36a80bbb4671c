// The budgeted cache of pages, each unpacked, or still packed. It does not know what they hold.
//
// A hit is one load from a PageTable, under a pin (pin.h) and with no lock. A dirty page that is
// evicted goes to the spill file.
//
// The tables have the newest pages, which only a CacheWriter changes. Before it does, it keeps a
// page as it was for the versions that need it, and flags the entry kSuperseded. A query that sees
// the flag asks Find. Old pages are evicted and spilled like any other.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_CACHE_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_CACHE_H_

#include <span>

#include "engine/base/mutex.h"
#include "engine/storage/cache/page_history.h"
#include "engine/storage/cache/page_ring.h"
#include "engine/storage/cache/page_table.h"
#include "engine/storage/cache/pin.h"
#include "engine/storage/cache/spill_file.h"

namespace rockhop {

// A call that takes a pin returns with it entered. Any other that is not const requires that the
// caller's pin is left.
class PageCache {
 public:
  // The era of a version, or none for the newest pages.
  using Viewpoint = std::optional<PageHistory::Era>;

  // Memory taken from the ring for other work.
  class Loan {
   public:
    // kExact waits until other loans leave enough. kWhatIsSpare may give less, down to nothing.
    enum Terms { kExact, kWhatIsSpare };

    Loan(PageCache& cache, size_t bytes, Terms terms);
    Loan(const Loan&) = delete;
    ~Loan();

    size_t bytes() const { return bytes_; }

   private:
    PageCache& cache_;
    size_t bytes_;
  };

  // The ring and the tables together stay within `bytes`, but the ring keeps `least_ring`. Resize
  // may raise that to `most_bytes`.
  PageCache(size_t bytes, size_t most_bytes, size_t least_ring, const ScratchSpace& space);
  ~PageCache();

  void Resize(size_t bytes);
  size_t ring_bytes() const { return ring_.limit(); }
  size_t ring_bytes_without_loans() const { return unlent_ring_.load(std::memory_order_relaxed); }
  uint64_t pages_spilled() const { return pages_spilled_.load(std::memory_order_relaxed); }
  // Changes whenever some table's entries have moved.
  uint64_t moves() const { return moves_.load(); }
  // Whether a packed page will soon be evicted. Adding it again keeps it.
  bool IsAged(uint64_t entry) const {
    return PageHeader::Address(entry) != nullptr && ring_.IsAged(PageHeader::Of(entry));
  }

  // The page's entry as it is from `viewpoint`, after bringing it back if it is spilled.
  uint64_t Find(Pin& pin, CachedPage page, const Viewpoint& viewpoint);
  // Adds a page that was read from `source`, unless there is a better one by now, and returns what
  // Find would. Returns 0 if the table has another source by now. `form` is kResident or kPacked.
  uint64_t Add(Pin& pin, CachedPage page, const Viewpoint& viewpoint, const PageSource& source,
               std::span<const char> bytes, PageFlag form);

 private:
  friend class CacheWriter;
  friend class PageTable;
  friend class Pin;

  static PageTable::Entry& EntryOf(CachedPage page) { return (*page.table)[page.number]; }
  static void Set(CachedPage page, uint64_t state);

  void Attach(PageTable& table);
  void Detach(PageTable& table);
  void DiscardAll(PageTable& table);

  CachedPage Locate(CachedPage page, const Viewpoint& viewpoint) ROCKHOP_REQUIRES(mutex_);
  uint64_t BringBack(CachedPage page) ROCKHOP_REQUIRES(mutex_);
  void Insert(CachedPage page, std::span<const char> bytes, uint64_t flags)
      ROCKHOP_REQUIRES(mutex_);
  void MarkClean(CachedPage page) ROCKHOP_REQUIRES(mutex_);
  void Discard(CachedPage page) ROCKHOP_REQUIRES(mutex_);
  void ReleaseOldPage(uint32_t slot) ROCKHOP_REQUIRES(mutex_);
  void Evict(PageHeader* first, const char* end) ROCKHOP_REQUIRES(mutex_);
  uint64_t Spill(PageHeader& header, uint64_t entry) ROCKHOP_REQUIRES(mutex_);
  void AwaitPins() const ROCKHOP_REQUIRES(mutex_);
  void Grow(PageTable& table, uint64_t pages) ROCKHOP_REQUIRES(mutex_);
  size_t RoomForRing(size_t extra_table_bytes, size_t lent) const ROCKHOP_REQUIRES(mutex_);
  void Lend(size_t bytes) ROCKHOP_REQUIRES(mutex_);
  // It evicts nothing, and so cannot fail.
  void ReturnRoomToRing() ROCKHOP_REQUIRES(mutex_);
  void FitRing(size_t extra_table_bytes, size_t lent) ROCKHOP_REQUIRES(mutex_);

  const size_t least_ring_;
  Mutex mutex_;
  size_t bytes_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<const Pin*> pins_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<PageTable*> tables_ ROCKHOP_GUARDED_BY(mutex_);  // By their ids, with gaps.
  size_t lent_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  size_t promised_ ROCKHOP_GUARDED_BY(mutex_) = 0;  // With what loans have yet to take.
  ConditionVariable repaid_;
  PageRing ring_;  // All but its const members need the mutex.
  SpillFile spill_ ROCKHOP_GUARDED_BY(mutex_);

  PageHistory history_ ROCKHOP_GUARDED_BY(mutex_);
  std::vector<uint32_t> free_slots_ ROCKHOP_GUARDED_BY(mutex_);
  uint32_t slots_ ROCKHOP_GUARDED_BY(mutex_) = 0;
  std::unique_ptr<PageTable> old_pages_;  // By slot.

  std::atomic<size_t> unlent_ring_ = 0;
  std::atomic<uint64_t> pages_spilled_ = 0;
  alignas(kCacheLine) std::atomic<uint64_t> moves_ = 0;
  std::atomic<bool> has_garbage_ = false;  // Some old pages belong to no version.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_CACHE_H_
