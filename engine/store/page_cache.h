// The budgeted cache of decoded pages.
//
// Pages lie one after another in a ring, which evicts its oldest, so pages of any size leave no
// holes. Each kind of page has a table with an entry for every page number: a hit is one load,
// with no lock. A dirty page that is evicted goes to a scratch file, which recovery never reads.
//
// A thread may use the pages that it finds while its Pin is entered. Evicted memory is reused
// only when every pin that was entered at the time has been left.

#ifndef ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_
#define ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_

#include <atomic>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "engine/base/memory.h"
#include "engine/base/spool.h"

namespace rockhop {

struct PageId {
  uint32_t table;
  uint32_t number;
};

class PageCache {
 public:
  static constexpr uint32_t kTables = 7;

  // One page's state: absent (0), resident at an address, or spilled at an offset.
  using Entry = std::atomic<uint64_t>;
  static constexpr uint64_t kResident = 1;
  static constexpr uint64_t kDirty = 2;    // It differs from the store.
  static constexpr uint64_t kUnsaved = 4;  // It differs from its spilled copy too.
  static constexpr uint64_t kLine = 64;

  static char* Address(uint64_t entry) {
    return reinterpret_cast<char*>(entry & ~(kLine - 1));  // NOLINT(performance-no-int-to-ptr)
  }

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
    alignas(kLine) std::atomic<uint64_t> turns_{0};  // Odd while entered.
  };

  // The ring and the tables together stay within `bytes`, and the ring keeps `least_ring`.
  PageCache(size_t bytes, size_t least_ring, const ScratchSpace& space);

  const Entry* table(uint32_t table) const { return tables_[table].as<Entry>(); }
  size_t ring_bytes() const { return limit_.load(std::memory_order_relaxed); }
  size_t dirty_bytes() const { return dirty_bytes_.load(std::memory_order_relaxed); }
  uint64_t pages_spilled() const { return pages_spilled_.load(std::memory_order_relaxed); }
  bool dirty(PageId page) const { return (At(page).load() & kDirty) != 0; }
  // Whether a page has ever been evicted.
  bool overflowed() const { return overflowed_.load(std::memory_order_relaxed); }

  // These leave `pin`, and return with it entered and the page resident.

  // Brings back a page that is spilled. Returns null, with the pin left, if it is absent.
  char* Restore(Pin& pin, PageId page);
  // Adds a page as the store has it, unless another thread just did.
  char* Add(Pin& pin, PageId page, std::span<const char> bytes);
  // Sets a page's contents and makes it dirty.
  char* Replace(Pin& pin, PageId page, std::span<const char> bytes);

  // For the rest, no other thread may be using the tables concerned, and the caller's pin must
  // be left, except for MarkDirty.

  // Call it before changing a resident page in place.
  void MarkDirty(PageId page);
  // Makes room for page numbers below `pages`. The table may move.
  void Reserve(uint32_t table, uint64_t pages);
  // Forgets a table's clean pages, or all of it.
  void DropClean(uint32_t table);
  void Drop(uint32_t table);
  // Says that the store now has every page.
  void MarkAllClean();

  // After MarkAllClean and before the next change. Other threads may be using the cache.
  void FreeSpill();
  // Takes memory from the ring for other work, until the next call. Other threads
  // may be using the cache.
  void Lend(size_t bytes);

 private:
  struct Header;

  Entry& At(PageId page) const { return tables_[page.table].as<Entry>()[page.number]; }
  std::span<Entry> Entries(uint32_t table) const {
    return {tables_[table].as<Entry>(), tables_[table].size() / sizeof(Entry)};
  }
  char* Insert(Pin& pin, PageId page, std::span<const char> bytes, uint64_t flags);
  Header* Allocate(size_t bytes);
  size_t Evict(size_t from, size_t to);
  uint64_t Spill(Header& header, uint64_t entry);
  void AwaitPins() const;
  void FitRing(size_t extra_table_bytes);

  const size_t bytes_;
  const size_t least_ring_;
  std::mutex mutex_;
  std::vector<const Pin*> pins_;
  Mapping tables_[kTables];
  size_t lent_ = 0;

  // Pages lie in [0, head_) and in [tail_, end_), which are the older ones.
  Mapping ring_;
  std::atomic<size_t> limit_;
  size_t head_ = 0;
  size_t tail_ = 0;
  size_t end_ = 0;
  size_t touched_ = 0;

  Spool spill_;
  std::atomic<size_t> dirty_bytes_{0};
  std::atomic<uint64_t> pages_spilled_{0};
  std::atomic<bool> overflowed_{false};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGE_CACHE_H_
