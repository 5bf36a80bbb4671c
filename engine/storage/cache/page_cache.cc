#include "engine/storage/cache/page_cache.h"

#include <algorithm>
#include <cstring>
#include <thread>

#include "engine/base/mutex.h"
#include "engine/base/timing.h"
#include "engine/storage/cache/spilled_entry.h"

namespace rockhop {

PageTable::PageTable(PageCache& cache, std::shared_ptr<const PageSource> source)
    : cache_(cache), held_source_(std::move(source)), source_(held_source_.get()) {
  cache.Attach(*this);
}

PageTable::~PageTable() { cache_.Detach(*this); }

Pin::Pin(PageCache& cache) : cache_(cache) {
  const MutexLock lock(cache_.mutex_);
  cache_.pins_.push_back(this);
}

Pin::~Pin() {
  Leave();
  const MutexLock lock(cache_.mutex_);
  std::erase(cache_.pins_, this);
}

PageCache::Loan::Loan(PageCache& cache, size_t bytes, Terms terms) : cache_(cache), bytes_(bytes) {
  MutexLock lock(cache.mutex_);
  const auto lendable = [&] {
    cache.mutex_.AssumeHeld();
    return cache.RoomForRing(0, cache.promised_) - cache.least_ring_;
  };
  if (terms == kExact) {
    while (cache.promised_ > 0 && lendable() < bytes) cache.repaid_.WaitBriefly(cache.mutex_);
  } else {
    bytes_ = std::min(bytes, lendable());
  }
  cache.Lend(bytes_);
}

PageCache::Loan::~Loan() {
  const MutexLock lock(cache_.mutex_);
  cache_.promised_ -= bytes_;
  cache_.lent_ -= bytes_;
  cache_.ReturnRoomToRing();
  cache_.repaid_.NotifyAll();
}

PageCache::PageCache(size_t bytes, size_t most_bytes, size_t least_ring, const ScratchSpace& space)
    : least_ring_(least_ring),
      bytes_(bytes),
      ring_(most_bytes,
            [this](PageHeader* first, const char* end) {
              mutex_.AssumeHeld();
              Evict(first, end);
            }),
      spill_(space) {
  old_pages_ = std::make_unique<PageTable>(*this, nullptr);
  Resize(bytes);
}

PageCache::~PageCache() { old_pages_.reset(); }

void PageCache::Resize(size_t bytes) {
  const MutexLock lock(mutex_);
  bytes_ = bytes;
  FitRing(0, lent_);
}

void PageCache::Attach(PageTable& table) {
  const MutexLock lock(mutex_);
  table.id_ = static_cast<uint32_t>(std::ranges::find(tables_, nullptr) - tables_.begin());
  if (table.id_ == tables_.size()) tables_.emplace_back();
  tables_[table.id_] = &table;
  ++moves_;
}

// Clean pages too, or each rebuild would add to the process until its budget was full. A large
// table takes long, so other threads get the lock in between.
void PageCache::DiscardAll(PageTable& table) {
  constexpr uint32_t kPagesPerStep = 4096;
  for (uint32_t number = 0; number < table.capacity();) {
    const MutexLock lock(mutex_);
    const uint64_t end = std::min(table.capacity(), uint64_t{number} + kPagesPerStep);
    for (; number < end; ++number) {
      if (table[number] != 0) Discard({&table, number});
    }
  }
}

void PageCache::Detach(PageTable& table) {
  DiscardAll(table);
  const MutexLock lock(mutex_);
  history_.ForgetTable(table.id_, [&](uint32_t /*table*/, uint32_t /*number*/, uint32_t slot) {
    mutex_.AssumeHeld();
    ReleaseOldPage(slot);
  });
  tables_[table.id_] = nullptr;
  if (old_pages_) ReturnRoomToRing();
}

void PageCache::Grow(PageTable& table, uint64_t pages) {
  const size_t bytes = PageTable::BytesFor(pages);
  FitRing(bytes - table.memory_.size(), lent_);
  Mapping grown(bytes);
  for (uint32_t number = 0; number < table.capacity(); ++number) {
    grown.as<PageTable::Entry>()[number].store(table[number], std::memory_order_relaxed);
  }
  std::swap(table.memory_, grown);
  table.entries_ = table.memory_.as<PageTable::Entry>();
  ++moves_;
  AwaitPins();
}

// What the tables, the history and the loans leave.
size_t PageCache::RoomForRing(size_t extra_table_bytes, size_t lent) const {
  size_t taken = lent + extra_table_bytes + old_pages_->capacity() * PageHistory::kBytesPerSlot;
  for (const PageTable* table : tables_) taken += table != nullptr ? table->memory_.size() : 0;
  return std::max(bytes_, least_ring_ + taken) - taken;
}

void PageCache::FitRing(size_t extra_table_bytes, size_t lent) {
  ring_.SetLimit(RoomForRing(extra_table_bytes, lent));
  unlent_ring_ = RoomForRing(extra_table_bytes, 0);
}

// Spilling much of a cache takes long, so other threads get the lock in between.
void PageCache::Lend(size_t bytes) {
  constexpr size_t kStepBytes = 16 * kMiB;
  constexpr std::chrono::milliseconds kLongestHold{5};
  promised_ += bytes;
  size_t taken = 0;
  try {
    for (Clock::time_point held_since = Clock::now(); taken < bytes;) {
      if (Clock::now() - held_since > kLongestHold) {
        repaid_.WaitBriefly(mutex_);
        held_since = Clock::now();
      }
      const size_t step = std::min(kStepBytes, bytes - taken);
      FitRing(0, lent_ + step);
      lent_ += step;
      taken += step;
    }
  } catch (...) {
    promised_ -= bytes;
    lent_ -= taken;
    throw;
  }
}

void PageCache::ReturnRoomToRing() {
  const size_t room = RoomForRing(0, lent_);
  if (room > ring_.limit()) ring_.SetLimit(room);
  unlent_ring_ = RoomForRing(0, 0);
}

void PageCache::AwaitPins() const {
  for (const Pin* pin : pins_) pin->AwaitLeft();
}

// These two flags are about the page, wherever it is.
void PageCache::Set(CachedPage page, uint64_t state) {
  PageTable::Entry& entry = EntryOf(page);
  entry.store(state | (entry.load(std::memory_order_relaxed) & (kSuperseded | kDrafted)));
}

CachedPage PageCache::Locate(CachedPage page, const Viewpoint& viewpoint) {
  if (!viewpoint || (EntryOf(page) & kSuperseded) == 0) return page;
  const std::optional<uint32_t> slot = history_.Find(*viewpoint, page.table->id_, page.number);
  return slot ? CachedPage{old_pages_.get(), *slot} : page;
}

uint64_t PageCache::BringBack(CachedPage page) {
  const uint64_t entry = EntryOf(page);
  if (!SpilledEntry::Is(entry)) return entry;
  const SpilledEntry spilled(entry);
  PageHeader* header = ring_.Allocate(spilled.bytes);
  *header = {page.table->id_, page.number, spilled.bytes, 0, spilled.offset};
  spill_.spool().Read(spilled.offset + kCacheLine, header->unpacked(), spilled.bytes - kCacheLine);
  Set(page, header->Entry(kResident | kDirty));
  return EntryOf(page);
}

uint64_t PageCache::Find(Pin& pin, CachedPage page, const Viewpoint& viewpoint) {
  const PinnedLock lock(mutex_, pin);
  return BringBack(Locate(page, viewpoint));
}

uint64_t PageCache::Add(Pin& pin, CachedPage page, const Viewpoint& viewpoint,
                        const PageSource& source, std::span<const char> bytes, PageFlag form) {
  ROCKHOP_ASSERT(form == kResident || form == kPacked);
  const PinnedLock lock(mutex_, pin);
  uint64_t entry = BringBack(Locate(page, viewpoint));
  if ((entry & kResident) == 0) {
    entry = 0;
    if (&source == &page.table->source()) {
      Insert(page, bytes, form);
      entry = EntryOf(page);
    }
  }
  return entry;
}

void PageCache::Insert(CachedPage page, std::span<const char> bytes, uint64_t flags) {
  ROCKHOP_ASSERT(page.number < page.table->capacity());
  const bool packed = flags == kPacked;
  if (packed && bytes.empty()) return Set(page, kPacked);
  const size_t size =
      RoundUp((packed ? sizeof(PageHeader) : kCacheLine) + bytes.size(), kCacheLine);
  PageHeader* header = ring_.Allocate(size);
  *header = {page.table->id_, page.number, static_cast<uint32_t>(size),
             static_cast<uint32_t>(bytes.size()), PageHeader::kNeverSpilled};
  std::memcpy(packed ? header->packed() : header->unpacked(), bytes.data(), bytes.size());
  Set(page, header->Entry(flags));
}

void PageCache::ReleaseOldPage(uint32_t slot) {
  Discard({old_pages_.get(), slot});
  free_slots_.push_back(slot);
}

// Frees a page that no thread is using. A packed one may be, and is left to be evicted.
void PageCache::Discard(CachedPage page) {
  MarkClean(page);
  const uint64_t entry = EntryOf(page);
  if ((entry & kResident) != 0) ring_.Free(PageHeader::Of(entry));
  Set(page, 0);
}

void PageCache::MarkClean(CachedPage page) {
  const uint64_t entry = EntryOf(page);
  if (SpilledEntry::Is(entry)) {
    const SpilledEntry spilled(entry);
    spill_.Free(spilled.offset, spilled.bytes);
    return Set(page, 0);
  }
  if ((entry & kDirty) == 0) return;
  if (spill_.in_use()) {
    PageHeader& header = PageHeader::Of(entry);
    const uint64_t offset = std::exchange(header.spilled_at, PageHeader::kNeverSpilled);
    if (offset != PageHeader::kNeverSpilled) spill_.Free(offset, header.bytes);
  }
  Set(page, entry & ~(kDirty | kUnsaved));
}

// The writer may be changing a dirty page, so it is spilled only once the pins have been left.
void PageCache::Evict(PageHeader* first, const char* end) {
  std::vector<std::pair<PageHeader*, uint64_t>> dirty;
  const auto page_of = [&](const PageHeader* header) {
    mutex_.AssumeHeld();
    return CachedPage{tables_[header->table], header->number};
  };
  for (char* at = reinterpret_cast<char*>(first); at < end;) {
    auto* const header = reinterpret_cast<PageHeader*>(at);
    at += header->bytes;
    const PageTable* const table = tables_[header->table];
    if (table == nullptr || header->number >= table->capacity()) continue;
    const uint64_t entry = (*table)[header->number];
    const bool in_ring = (entry & (kResident | kPacked)) != 0;
    if (!in_ring || PageHeader::Address(entry) != header->unpacked()) continue;  // Replaced.
    if ((entry & kDirty) != 0) dirty.emplace_back(header, entry);
    Set(page_of(header), entry & kDirty);
  }
  AwaitPins();
  size_t spilled = 0;
  try {
    for (; spilled < dirty.size(); ++spilled) {
      const auto [header, entry] = dirty[spilled];
      Set(page_of(header), Spill(*header, entry));
    }
  } catch (...) {
    for (const auto& [header, entry] : std::span(dirty).subspan(spilled))
      Set(page_of(header), entry);
    throw;
  }
}

uint64_t PageCache::Spill(PageHeader& header, uint64_t entry) {
  if ((entry & kUnsaved) != 0) {
    if (header.spilled_at == PageHeader::kNeverSpilled) {
      header.spilled_at = spill_.Allocate(header.bytes);
    }
    spill_.spool().Write(header.spilled_at, &header, header.bytes);
    ++pages_spilled_;
  }
  return SpilledEntry::Make(header.spilled_at, header.bytes);
}

}  // namespace rockhop
