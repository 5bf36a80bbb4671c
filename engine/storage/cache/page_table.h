// The cache's record of one kind of page: an entry for every page number.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_TABLE_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_TABLE_H_

#include <atomic>
#include <memory>
#include <optional>
#include <string_view>

#include "engine/base/memory/memory.h"
#include "engine/storage/cache/page_set.h"
#include "engine/storage/rocks/checkpoint_reader.h"

namespace rockhop {

class PageCache;

inline constexpr uint64_t kCacheLine = 64;

// An entry is these flags, below the address of a page in memory or the place of a spilled one.
enum PageFlag : uint64_t {
  kResident = 1,     // It is unpacked in memory.
  kPacked = 2,       // It is in memory as the store has it.
  kDirty = 4,        // It differs from the store. Unless it is resident, it is spilled.
  kUnsaved = 8,      // It differs from its spilled copy too.
  kSuperseded = 16,  // Some version of the graph has other contents for it.
  kDrafted = 32,     // The commit that is under way has made it its own.
};

// Precedes each page in memory and in the spill file. An unpacked page starts on the next line, and
// a packed one at once.
struct PageHeader {
  static constexpr uint64_t kNeverSpilled = UINT64_MAX;

  // Null for a packed page without bytes, which takes no room.
  static char* Address(uint64_t entry) {
    return reinterpret_cast<char*>(entry & ~(kCacheLine - 1));  // NOLINT(performance-no-int-to-ptr)
  }
  static PageHeader& Of(uint64_t entry) {
    return *reinterpret_cast<PageHeader*>(Address(entry) - kCacheLine);
  }
  // Reads nothing.
  static const char* PackedStart(uint64_t entry) {
    return Address(entry) == nullptr ? nullptr : Of(entry).packed();
  }
  static std::string_view PackedBytes(uint64_t entry) {
    if (Address(entry) == nullptr) return {};
    return {Of(entry).packed(), Of(entry).packed_bytes};
  }

  char* packed() { return reinterpret_cast<char*>(this + 1); }
  char* unpacked() { return reinterpret_cast<char*>(this) + kCacheLine; }
  std::span<const char> contents() { return {unpacked(), bytes - kCacheLine}; }
  uint64_t Entry(uint64_t flags) { return reinterpret_cast<uint64_t>(unpacked()) | flags; }

  uint32_t table;
  uint32_t number;
  uint32_t bytes;  // This header included.
  uint32_t packed_bytes;
  uint64_t spilled_at;
};

// Where a table's clean pages come from. The layer above adds what it needs to decode them.
struct PageSource : std::enable_shared_from_this<PageSource> {
  std::shared_ptr<const CheckpointReader> checkpoint;
  bool outdated = false;  // The table was laid out anew, and none of its pages is stored yet.
};

// Only the cache changes it, and it leaves the cache at its end, when no pin may be entered on this
// thread.
class PageTable {
 public:
  using Entry = std::atomic<uint64_t>;

  // With room to grow by an eighth.
  static size_t BytesFor(uint64_t pages) {
    return RoundUp((pages + pages / 8) * sizeof(Entry), kCacheLine);
  }

  PageTable(PageCache& cache, std::shared_ptr<const PageSource> source);
  PageTable(const PageTable&) = delete;
  ~PageTable();

  // What these two give lasts while the caller's pin stays entered.
  const Entry* entries() const { return entries_; }
  const PageSource& source() const { return *source_; }

  // For the writer.
  const PageSet& dirty() const { return dirty_; }
  bool is_marked() const { return changed_since_mark_.has_value(); }

 private:
  friend class CacheWriter;
  friend class PageCache;

  uint64_t capacity() const { return memory_.size() / sizeof(Entry); }
  Entry& operator[](uint32_t number) const { return memory_.as<Entry>()[number]; }

  PageCache& cache_;
  uint32_t id_ = 0;
  Mapping memory_;
  std::shared_ptr<const PageSource> held_source_;
  std::atomic<const Entry*> entries_ = nullptr;
  std::atomic<const PageSource*> source_;
  PageSet dirty_;
  std::optional<PageSet> changed_since_mark_;  // Nothing unless it has been marked.
};

struct CachedPage {
  uint64_t entry() const { return table->entries()[number]; }

  friend auto operator<=>(const CachedPage&, const CachedPage&) = default;

  PageTable* table;
  uint32_t number;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_TABLE_H_
