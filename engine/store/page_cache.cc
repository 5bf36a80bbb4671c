#include "engine/store/page_cache.h"

#include <algorithm>
#include <cstring>
#include <thread>

#include "engine/base/error.h"

namespace rockhop {
namespace {

constexpr uint64_t kNeverSpilled = UINT64_MAX;
// A spilled page's entry holds its offset and its size, in lines, above the flags.
constexpr int kSizeShift = 3;
constexpr int kOffsetShift = 25;
constexpr size_t kMaxPageBytes = (PageCache::kLine << (kOffsetShift - kSizeShift)) - 1;

}  // namespace

// Precedes each page in the ring and in the spill file.
struct alignas(PageCache::kLine) PageCache::Header {
  PageId page;
  uint64_t bytes;  // This header included.
  uint64_t spilled_at;

  char* contents() { return reinterpret_cast<char*>(this + 1); }
  uint64_t Entry(uint64_t flags) {
    return reinterpret_cast<uint64_t>(contents()) | kResident | flags;
  }
};

PageCache::Pin::Pin(PageCache& cache) : cache_(cache) {
  const std::lock_guard lock(cache_.mutex_);
  cache_.pins_.push_back(this);
}

PageCache::Pin::~Pin() {
  Leave();
  const std::lock_guard lock(cache_.mutex_);
  std::erase(cache_.pins_, this);
}

PageCache::PageCache(size_t bytes, size_t least_ring, const ScratchSpace& space)
    : bytes_(bytes), least_ring_(least_ring), ring_(bytes), limit_(bytes), spill_(space, 0) {}

char* PageCache::Restore(Pin& pin, PageId page) {
  pin.Leave();
  if (At(page).load() == 0) return nullptr;
  const std::lock_guard lock(mutex_);
  uint64_t entry = At(page).load();
  if (entry == 0) return nullptr;
  if ((entry & kResident) == 0) {
    const size_t bytes = (entry % (uint64_t{1} << kOffsetShift) >> kSizeShift) * kLine;
    const uint64_t offset = (entry >> kOffsetShift) * kLine;
    Header* header = Allocate(bytes);
    *header = {page, bytes, offset};
    spill_.Read(offset + sizeof(Header), header->contents(), bytes - sizeof(Header));
    At(page).store(entry = header->Entry(kDirty));
  }
  pin.Enter();
  return Address(entry);
}

char* PageCache::Add(Pin& pin, PageId page, std::span<const char> bytes) {
  return Insert(pin, page, bytes, 0);
}

char* PageCache::Replace(Pin& pin, PageId page, std::span<const char> bytes) {
  if (!dirty(page)) dirty_bytes_ += bytes.size();
  return Insert(pin, page, bytes, kDirty | kUnsaved);
}

char* PageCache::Insert(Pin& pin, PageId page, std::span<const char> bytes, uint64_t flags) {
  pin.Leave();
  const std::lock_guard lock(mutex_);
  if (flags != 0 || At(page).load() == 0) {
    const size_t size = sizeof(Header) + RoundUp(bytes.size(), kLine);
    Header* header = Allocate(size);
    *header = {page, size, kNeverSpilled};
    std::memcpy(header->contents(), bytes.data(), bytes.size());
    At(page).store(header->Entry(flags));
  }
  pin.Enter();
  return Address(At(page).load());
}

void PageCache::MarkDirty(PageId page) {
  const uint64_t entry = At(page).load(std::memory_order_relaxed);
  // An estimate: reading the true size would cost a cache miss.
  constexpr size_t kUsualPageBytes = 2 * kKiB;
  if ((entry & kDirty) == 0)
    dirty_bytes_.store(dirty_bytes() + kUsualPageBytes, std::memory_order_relaxed);
  At(page).store(entry | kDirty | kUnsaved, std::memory_order_relaxed);
}

PageCache::Header* PageCache::Allocate(size_t bytes) {
  const size_t limit = ring_bytes();
  if (bytes > std::min(limit / 2, kMaxPageBytes)) {
    Fail(Code::kMemoryBudget, "a page of {} does not fit in the cache; raise --memory",
         SizeOption(bytes));
  }
  while (head_ + bytes > (tail_ < end_ ? tail_ : limit)) {
    if (tail_ >= end_) {
      end_ = std::exchange(head_, 0);
      tail_ = 0;
    }
    // Evicting a stretch at a time makes waiting for the pins rare.
    tail_ = Evict(tail_, std::min(end_, head_ + bytes + std::min(limit / 32, 4 * kMiB)));
  }
  touched_ = std::max(touched_, head_ + bytes);
  return reinterpret_cast<Header*>(ring_.as() + std::exchange(head_, head_ + bytes));
}

// Evicts the pages that start in [from, to), and returns the end of the last.
size_t PageCache::Evict(size_t from, size_t to) {
  if (from < to) overflowed_.store(true, std::memory_order_relaxed);
  while (from < to) {
    Header& header = *reinterpret_cast<Header*>(ring_.as() + from);
    from += header.bytes;
    if (header.page.number >= Entries(header.page.table).size()) continue;
    const uint64_t entry = At(header.page).load();
    if ((entry & kResident) == 0 || Address(entry) != header.contents()) continue;  // Replaced.
    At(header.page).store((entry & kDirty) != 0 ? Spill(header, entry) : 0);
  }
  AwaitPins();
  return from;
}

uint64_t PageCache::Spill(Header& header, uint64_t entry) {
  if ((entry & kUnsaved) != 0) {
    if (header.spilled_at == kNeverSpilled) header.spilled_at = spill_.Extend(header.bytes);
    spill_.Write(header.spilled_at, &header, header.bytes);
    ++pages_spilled_;
  }
  return header.spilled_at / kLine << kOffsetShift | header.bytes / kLine << kSizeShift | kDirty;
}

void PageCache::AwaitPins() const {
  for (const Pin* pin : pins_) {
    const uint64_t turns = pin->turns_.load();
    while (turns % 2 == 1 && pin->turns_.load() == turns) std::this_thread::yield();
  }
}

void PageCache::Reserve(uint32_t table, uint64_t pages) {
  if (pages <= Entries(table).size()) return;
  const std::lock_guard lock(mutex_);
  const size_t bytes = RoundUp((pages + pages / 8) * sizeof(Entry), kLine);
  FitRing(bytes - tables_[table].size());
  Mapping grown(bytes);
  if (tables_[table].size() > 0)
    std::memcpy(grown.as(), tables_[table].as(), tables_[table].size());
  tables_[table] = std::move(grown);
}

void PageCache::DropClean(uint32_t table) {
  const std::lock_guard lock(mutex_);
  for (Entry& entry : Entries(table)) {
    if ((entry.load(std::memory_order_relaxed) & (kResident | kDirty)) == kResident) entry.store(0);
  }
}

void PageCache::Drop(uint32_t table) {
  const std::lock_guard lock(mutex_);
  tables_[table] = Mapping();
  FitRing(0);
}

void PageCache::MarkAllClean() {
  const std::lock_guard lock(mutex_);
  for (uint32_t table = 0; table < kTables; ++table) {
    for (Entry& entry : Entries(table)) {
      const uint64_t state = entry.load(std::memory_order_relaxed);
      if ((state & kDirty) == 0) continue;
      const bool resident = (state & kResident) != 0;
      if (resident && spill_.size() > 0) {
        (reinterpret_cast<Header*>(Address(state)) - 1)->spilled_at = kNeverSpilled;
      }
      entry.store(resident ? state & ~(kDirty | kUnsaved) : 0, std::memory_order_relaxed);
    }
  }
  dirty_bytes_ = 0;
}

// No page is dirty, so no other thread touches the file.
void PageCache::FreeSpill() { spill_.Clear(); }

void PageCache::Lend(size_t bytes) {
  const std::lock_guard lock(mutex_);
  lent_ = bytes;
  FitRing(0);
}

// Gives the ring what the tables and the loan leave.
void PageCache::FitRing(size_t extra_table_bytes) {
  size_t others = lent_ + extra_table_bytes;
  for (const Mapping& table : tables_) others += table.size();
  if (others + least_ring_ > bytes_) {
    Fail(Code::kMemoryBudget, "the graph has too many vertices for this budget; raise --memory");
  }
  const size_t limit = bytes_ - others;
  if (tail_ < end_ && end_ > limit) tail_ = Evict(tail_, end_);
  if (head_ > limit) {
    Evict(0, head_);
    head_ = 0;
  }
  if (touched_ > limit) {
    ReleaseMemory(ring_.as() + limit, touched_ - limit);
    touched_ = limit;
  }
  limit_.store(limit, std::memory_order_relaxed);
}

}  // namespace rockhop
