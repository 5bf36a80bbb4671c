// The budgeted cache of pages, each unpacked, or still packed.
//
// A hit is one load from a PageTable, with no lock. A thread may use the pages that it finds while
// its Pin is entered: evicted memory is reused only when every pin that was entered at the time has
// been left. A dirty page that is evicted goes to the spill file.
//
// The tables have the newest pages, which only the one writer changes. Before it does, it keeps a
// page as it was for the versions that need it, and flags the entry kSuperseded. A query that sees
// the flag asks Find. Old pages are evicted and spilled like any other.

#ifndef ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_
#define ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_

#include <condition_variable>
#include <mutex>
#include <span>

#include "engine/store/page_history.h"
#include "engine/store/page_ring.h"
#include "engine/store/page_table.h"
#include "engine/store/spill_file.h"

namespace rockhop {

struct CachedPage {
  PageTable& table;
  uint32_t number;
};

// A call that takes a pin leaves it, and returns with it entered. For any other that is not const,
// the caller's pin must be left.
class PageCache {
 public:
  // The era of a version, or none for the newest pages.
  using Viewpoint = std::optional<PageHistory::Era>;

  class Pin {
   public:
    explicit Pin(PageCache& cache);
    Pin(const Pin&) = delete;
    ~Pin();

    // Both do nothing if the pin is in that state already.
    void Enter() { turns_.store(turns_.load(std::memory_order_relaxed) | 1); }
    void Leave() {
      turns_.store(RoundUp(turns_.load(std::memory_order_relaxed), 2), std::memory_order_release);
    }

   private:
    friend class PageCache;
    PageCache& cache_;
    alignas(kCacheLine) std::atomic<uint64_t> turns_{0};  // Odd while entered.
  };

  // Memory taken from the ring for other work.
  class Loan {
   public:
    // kExact waits until there is no other loan. kWhatIsSpare may give less, down to nothing.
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
  uint64_t pages_spilled() const { return pages_spilled_.load(std::memory_order_relaxed); }
  // Changes whenever some table's entries have moved.
  uint64_t moves() const { return moves_.load(); }
  // Whether a packed page will soon be evicted. Adding it again keeps it.
  bool IsAged(uint64_t entry) const {
    return PageHeader::Address(entry) != nullptr && ring_.IsAged(PageHeader::Of(entry));
  }

  // Reading.

  // The page's entry as it is from `viewpoint`, after bringing it back if it is spilled.
  uint64_t Find(Pin& pin, CachedPage page, const Viewpoint& viewpoint);
  // Adds a page that was read from `source`, unless there is a better one by now, and returns what
  // Find would. Returns 0 if the table has another source by now.
  uint64_t Add(Pin& pin, CachedPage page, const Viewpoint& viewpoint, const PageSource& source,
               std::span<const char> bytes, bool packed);

  // Versions.

  PageHistory::Era BeginEra();
  void EndEra(PageHistory::Era era);
  bool needs_sweep() const { return needs_sweep_.load(std::memory_order_relaxed); }
  // Frees some old pages of the eras that have ended, in well under a millisecond.
  void Sweep();

  // Writing, for one thread.

  // Makes room for page numbers below `pages`.
  void Reserve(PageTable& table, uint64_t pages);
  // Makes a page dirty and drafted, with `bytes` or else as it is, and returns where to change it.
  // `shared` keeps it as it was for the newest era. Returns null if the page is needed for either
  // and is not resident.
  char* Revise(Pin& pin, CachedPage page, std::span<const char> bytes, bool shared);
  // The same for a resident page that is not shared, while no other thread is using the cache.
  static void ReviseAlone(CachedPage page, uint64_t entry) {
    if ((entry & kDirty) == 0) page.table.dirty_.Add(page.number);
    page.table[page.number].store(entry | kWritable, std::memory_order_relaxed);
  }
  static constexpr uint64_t kWritable = kResident | kDirty | kUnsaved | kDrafted;
  // Keeps `bytes` for the newest era, as what a page was before it was revised alone.
  void KeepOld(Pin& pin, CachedPage page, std::span<const char> bytes);
  // Ends the draft of pages, `alone` as for ReviseAlone.
  void Settle(std::span<const CachedPage> pages, bool alone);
  // Sets a page of a table that no version has yet.
  void Stage(CachedPage page, std::span<const char> bytes);

  // Says that `source` has all of the table's pages as they are. It has other bytes than the old
  // source for the clean pages in `restated`, or for any if that is null.
  void ChangeSource(PageTable& table, std::shared_ptr<const PageSource> source,
                    const PageSet* restated);

 private:
  friend class PageTable;

  void Attach(PageTable& table);
  void Detach(PageTable& table);

  // These need the mutex.
  static void Set(CachedPage page, uint64_t state);
  CachedPage Locate(CachedPage page, const Viewpoint& viewpoint);
  uint64_t BringBack(CachedPage page);
  void Insert(CachedPage page, std::span<const char> bytes, uint64_t flags);
  void MarkClean(CachedPage page);
  void Discard(CachedPage page);
  CachedPage NewOldPage();
  void ReleaseOldPage(uint32_t slot);
  void Supersede(CachedPage page, CachedPage old);
  void Evict(PageHeader* first, const char* end);
  uint64_t Spill(PageHeader& header, uint64_t entry);
  void AwaitPins() const;
  void Grow(PageTable& table, uint64_t pages);
  void FitRing(size_t extra_table_bytes, size_t lent);

  size_t bytes_;
  const size_t least_ring_;
  std::mutex mutex_;
  std::vector<const Pin*> pins_;
  std::vector<PageTable*> tables_;  // By their ids, with gaps.
  size_t lent_ = 0;
  std::condition_variable repaid_;
  PageRing ring_;
  SpillFile spill_;
  PageHistory history_;
  std::vector<uint32_t> free_slots_;
  uint32_t slots_ = 0;
  std::unique_ptr<PageTable> old_pages_;  // By slot.
  std::atomic<uint64_t> pages_spilled_ = 0;
  alignas(kCacheLine) std::atomic<uint64_t> moves_ = 0;
  std::atomic<bool> needs_sweep_ = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_
