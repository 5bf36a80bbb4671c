// The budgeted cache of pages, each unpacked, or still packed.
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
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "engine/base/memory.h"
#include "engine/base/spool.h"

namespace rockhop {

// A page in one of the cache's tables, which GraphState assigns.
struct CacheSlot {
  uint32_t table;
  uint32_t number;
};

class PageCache {
 public:
  static constexpr uint32_t kTables = 20;

  // One page's state: absent (0), resident or packed at an address, or spilled at an offset.
  using Entry = std::atomic<uint64_t>;
  static constexpr uint64_t kResident = 1;
  static constexpr uint64_t kDirty = 2;    // It differs from the store.
  static constexpr uint64_t kUnsaved = 4;  // It differs from its spilled copy too.
  static constexpr uint64_t kPacked = 8;   // Never with another flag.
  static constexpr uint64_t kLine = 64;

  static char* Address(uint64_t entry) {
    return reinterpret_cast<char*>(entry & ~(kLine - 1));  // NOLINT(performance-no-int-to-ptr)
  }

  static std::string_view PackedBytes(uint64_t entry);
  // Where those start, without reading anything. Null if there are none.
  static const char* PackedStart(uint64_t entry) {
    return entry == kPacked ? nullptr : Address(entry) - kLine + kHeaderBytes;
  }

  // With room to grow by an eighth.
  static size_t BytesOfTable(uint64_t pages) {
    return RoundUp((pages + pages / 8) * sizeof(Entry), kLine);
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

  // Memory taken from the ring for other work. Threads may be using the cache meanwhile, but the
  // caller's pin must be left.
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

  // The ring and the tables together stay within `bytes`, and the ring keeps `least_ring`. Enlarge
  // adds `extra`.
  PageCache(size_t bytes, size_t extra, size_t least_ring, const ScratchSpace& space);
  void Enlarge();

  const Entry* table(uint32_t table) const { return tables_[table].as<Entry>(); }
  size_t ring_bytes() const { return limit_.load(std::memory_order_relaxed); }
  size_t dirty_bytes() const { return dirty_bytes_.load(std::memory_order_relaxed); }
  uint64_t pages_spilled() const { return pages_spilled_.load(std::memory_order_relaxed); }
  bool dirty(CacheSlot page) const { return (At(page).load() & kDirty) != 0; }
  // Whether a page has ever been evicted.
  bool overflowed() const { return overflowed_.load(std::memory_order_relaxed); }

  // Whether a packed page will soon be evicted. Adding it again keeps it.
  bool IsAged(uint64_t entry) const;

  // These leave `pin`, and return with it entered and the page in memory.

  // Brings back a page that is spilled. Returns null, with the pin left, if it is absent or packed.
  char* Restore(Pin& pin, CacheSlot page);
  // Adds a page as the store has it, unless it is unpacked in the cache by now. Returns its entry.
  uint64_t Add(Pin& pin, CacheSlot page, std::span<const char> bytes, bool packed);
  // Sets a page's contents and makes it dirty.
  char* Replace(Pin& pin, CacheSlot page, std::span<const char> bytes);

  // For the rest, no other thread may be using the tables concerned, and the caller's pin must
  // be left, except for MarkDirty.

  // Call it before changing a resident page in place.
  void MarkDirty(CacheSlot page);
  // Makes room for page numbers below `pages`. The table may move.
  void Reserve(uint32_t table, uint64_t pages);
  // Forgets a table's clean pages, its packed ones, or all of it.
  void DropClean(uint32_t table);
  void DropPacked(uint32_t table);
  void Drop(uint32_t table);
  // Says that the store now has every page.
  void MarkAllClean();

  // After MarkAllClean and before the next change. Other threads may be using the cache.
  void FreeSpill();

 private:
  struct Header;
  static constexpr size_t kHeaderBytes = 24;

  Entry& At(CacheSlot page) const { return tables_[page.table].as<Entry>()[page.number]; }
  std::span<Entry> Entries(uint32_t table) const {
    return {tables_[table].as<Entry>(), tables_[table].size() / sizeof(Entry)};
  }
  uint64_t Insert(Pin& pin, CacheSlot page, std::span<const char> bytes, uint64_t flags);
  size_t TableBytes() const;
  Header* Allocate(size_t bytes);
  size_t Evict(size_t from, size_t to);
  uint64_t Spill(Header& header, uint64_t entry);
  void AwaitPins() const;
  void FitRing(size_t extra_table_bytes, size_t lent);

  size_t bytes_;
  const size_t least_ring_;
  std::mutex mutex_;
  std::vector<const Pin*> pins_;
  Mapping tables_[kTables];
  size_t lent_ = 0;
  std::condition_variable repaid_;

  // Pages lie in [0, head_) and in [tail_, end_), which are the older ones.
  Mapping ring_;
  std::atomic<size_t> limit_;
  std::atomic<size_t> head_ = 0;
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
