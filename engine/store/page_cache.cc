#include "engine/store/page_cache.h"

#include <algorithm>
#include <cstring>
#include <thread>

#include "engine/base/error.h"

namespace rockhop {
namespace {

constexpr uint64_t kNeverSpilled = UINT64_MAX;
// A spilled page's entry holds its offset and its size, in lines, above the flags.
constexpr int kSizeShift = 4;
constexpr int kOffsetShift = 26;
constexpr size_t kMaxPageBytes = (PageCache::kLine << (kOffsetShift - kSizeShift)) - 1;

// This part of the ring, the next to be evicted, holds the aged pages.
constexpr size_t kAgedShare = 4;

}  // namespace

// Precedes each page in the ring and in the spill file. An unpacked page starts on the next line,
// and a packed one at once.
struct PageCache::Header {
  CacheSlot page;
  uint32_t bytes;  // This header included.
  uint32_t packed_bytes;
  uint64_t spilled_at;

  static Header& Of(uint64_t entry) { return *reinterpret_cast<Header*>(Address(entry) - kLine); }
  char* contents() { return reinterpret_cast<char*>(this) + kLine; }
  char* packed() { return reinterpret_cast<char*>(this + 1); }
  uint64_t Entry(uint64_t flags) {
    return reinterpret_cast<uint64_t>(contents()) | (flags == kPacked ? 0 : kResident) | flags;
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

PageCache::Loan::Loan(PageCache& cache, size_t bytes, Terms terms) : cache_(cache), bytes_(bytes) {
  std::unique_lock lock(cache.mutex_);
  if (terms == kExact) {
    cache.repaid_.wait(lock, [&] { return cache.lent_ == 0; });
  } else {
    bytes_ = std::min(bytes, cache.ring_bytes() - cache.least_ring_);
  }
  cache.FitRing(0, cache.lent_ + bytes_);
  cache.lent_ += bytes_;
}

PageCache::Loan::~Loan() {
  const std::lock_guard lock(cache_.mutex_);
  cache_.lent_ -= bytes_;
  cache_.FitRing(0, cache_.lent_);
  cache_.repaid_.notify_all();
}

PageCache::PageCache(size_t bytes, size_t extra, size_t least_ring, const ScratchSpace& space)
    : bytes_(bytes),
      least_ring_(least_ring),
      ring_(bytes + extra),
      limit_(bytes),
      spill_(space, 0) {}

void PageCache::Enlarge() {
  const std::lock_guard lock(mutex_);
  bytes_ = ring_.size();
  FitRing(0, lent_);
}

std::string_view PageCache::PackedBytes(uint64_t entry) {
  static_assert(sizeof(Header) == kHeaderBytes);
  if (entry == kPacked) return {};
  Header& header = Header::Of(entry);
  return {header.packed(), header.packed_bytes};
}

bool PageCache::IsAged(uint64_t entry) const {
  if (!overflowed() || entry == kPacked) return false;
  const size_t limit = ring_bytes();
  const size_t offset = Address(entry) - kLine - ring_.as();
  const size_t head = head_.load(std::memory_order_relaxed);
  const size_t ahead = offset >= head ? offset - head : offset + limit - head;
  return ahead < limit / kAgedShare;
}

char* PageCache::Restore(Pin& pin, CacheSlot page) {
  pin.Leave();
  const auto clean_and_not_resident = [](uint64_t entry) {
    return entry == 0 || (entry & kPacked) != 0;
  };
  if (clean_and_not_resident(At(page).load())) return nullptr;
  const std::lock_guard lock(mutex_);
  uint64_t entry = At(page).load();
  if (clean_and_not_resident(entry)) return nullptr;
  if ((entry & kResident) == 0) {
    const size_t bytes = (entry % (uint64_t{1} << kOffsetShift) >> kSizeShift) * kLine;
    const uint64_t offset = (entry >> kOffsetShift) * kLine;
    Header* header = Allocate(bytes);
    *header = {page, static_cast<uint32_t>(bytes), 0, offset};
    spill_.Read(offset + kLine, header->contents(), bytes - kLine);
    At(page).store(entry = header->Entry(kDirty));
  }
  pin.Enter();
  return Address(entry);
}

uint64_t PageCache::Add(Pin& pin, CacheSlot page, std::span<const char> bytes, bool packed) {
  return Insert(pin, page, bytes, packed ? kPacked : 0);
}

char* PageCache::Replace(Pin& pin, CacheSlot page, std::span<const char> bytes) {
  if (!dirty(page)) dirty_bytes_ += bytes.size();
  return Address(Insert(pin, page, bytes, kDirty | kUnsaved));
}

uint64_t PageCache::Insert(Pin& pin, CacheSlot page, std::span<const char> bytes, uint64_t flags) {
  pin.Leave();
  const std::lock_guard lock(mutex_);
  const bool packed = flags == kPacked;
  const bool superseded = (flags & kDirty) == 0 && (At(page).load() & kResident) != 0;
  if (packed && bytes.empty() && !superseded) {
    At(page).store(kPacked);  // Without an address, it takes no room.
  } else if (!superseded) {
    const size_t size = RoundUp((packed ? sizeof(Header) : kLine) + bytes.size(), kLine);
    Header* header = Allocate(size);
    *header = {page, static_cast<uint32_t>(size), static_cast<uint32_t>(bytes.size()),
               kNeverSpilled};
    std::memcpy(packed ? header->packed() : header->contents(), bytes.data(), bytes.size());
    At(page).store(header->Entry(flags));
  }
  pin.Enter();
  return At(page).load();
}

void PageCache::MarkDirty(CacheSlot page) {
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
      end_ = head_.exchange(0);
      tail_ = 0;
    }
    // Evicting a stretch at a time makes waiting for the pins rare.
    tail_ = Evict(tail_, std::min(end_, head_ + bytes + std::min(limit / 32, 4 * kMiB)));
  }
  touched_ = std::max(touched_, head_ + bytes);
  return reinterpret_cast<Header*>(ring_.as() + head_.fetch_add(bytes));
}

// Evicts the pages that start in [from, to), and returns the end of the last.
size_t PageCache::Evict(size_t from, size_t to) {
  if (from < to) overflowed_.store(true, std::memory_order_relaxed);
  while (from < to) {
    Header& header = *reinterpret_cast<Header*>(ring_.as() + from);
    from += header.bytes;
    if (header.page.number >= Entries(header.page.table).size()) continue;
    const uint64_t entry = At(header.page).load();
    const bool in_ring = (entry & (kResident | kPacked)) != 0;
    if (!in_ring || Address(entry) != header.contents()) continue;  // Replaced.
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
  return header.spilled_at / kLine << kOffsetShift | uint64_t{header.bytes} / kLine << kSizeShift |
         kDirty;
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
  const size_t bytes = BytesOfTable(pages);
  FitRing(bytes - tables_[table].size(), lent_);
  Mapping grown(bytes);
  if (tables_[table].size() > 0)
    std::memcpy(grown.as(), tables_[table].as(), tables_[table].size());
  tables_[table] = std::move(grown);
}

void PageCache::DropClean(uint32_t table) {
  const std::lock_guard lock(mutex_);
  for (Entry& entry : Entries(table)) {
    if ((entry.load(std::memory_order_relaxed) & kDirty) == 0)
      entry.store(0, std::memory_order_relaxed);
  }
}

void PageCache::DropPacked(uint32_t table) {
  const std::lock_guard lock(mutex_);
  for (Entry& entry : Entries(table)) {
    if ((entry.load(std::memory_order_relaxed) & kPacked) != 0) entry.store(0);
  }
}

void PageCache::Drop(uint32_t table) {
  const std::lock_guard lock(mutex_);
  tables_[table] = Mapping();
  FitRing(0, lent_);
}

void PageCache::MarkAllClean() {
  const std::lock_guard lock(mutex_);
  for (uint32_t table = 0; table < kTables; ++table) {
    for (Entry& entry : Entries(table)) {
      const uint64_t state = entry.load(std::memory_order_relaxed);
      if ((state & kDirty) == 0) continue;
      const bool resident = (state & kResident) != 0;
      if (resident && spill_.size() > 0) {
        Header::Of(state).spilled_at = kNeverSpilled;
      }
      entry.store(resident ? state & ~(kDirty | kUnsaved) : 0, std::memory_order_relaxed);
    }
  }
  dirty_bytes_ = 0;
}

// No page is dirty, so no other thread touches the file.
void PageCache::FreeSpill() { spill_.Clear(); }

size_t PageCache::TableBytes() const {
  size_t bytes = 0;
  for (const Mapping& table : tables_) bytes += table.size();
  return bytes;
}

// Gives the ring what the tables and the loans leave.
void PageCache::FitRing(size_t extra_table_bytes, size_t lent) {
  const size_t tables = TableBytes() + extra_table_bytes;
  if (tables + least_ring_ > bytes_) {
    Fail(Code::kMemoryBudget, "the graph has too many vertices for this budget; raise --memory");
  }
  const size_t limit = std::max(bytes_ - tables, least_ring_ + lent) - lent;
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
