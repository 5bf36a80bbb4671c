// The writer's side of the cache: changing pages, keeping old ones, and checkpoints.

#include "engine/store/page_cache.h"
#include "engine/store/spilled_entry.h"

namespace rockhop {

PageHistory::Era PageCache::BeginEra() {
  const std::lock_guard lock(mutex_);
  return history_.BeginEra();
}

void PageCache::EndEra(PageHistory::Era era) {
  const std::lock_guard lock(mutex_);
  PageHistory::EndEra(era);
  needs_sweep_ = true;
}

void PageCache::Sweep() {
  constexpr size_t kPagesAtOnce = 1024;
  const std::lock_guard lock(mutex_);
  needs_sweep_ = history_.Sweep(kPagesAtOnce, [&](uint32_t table, uint32_t number, uint32_t slot) {
    ReleaseOldPage(slot);
    if (!history_.Lists(table, number)) (*tables_[table])[number] &= ~kSuperseded;
  });
}

// It may evict.
CachedPage PageCache::NewOldPage() {
  if (free_slots_.empty()) {
    if (slots_ == old_pages_->capacity()) Grow(*old_pages_, slots_ + slots_ / 2 + 1);
    free_slots_.push_back(slots_++);
  }
  return {*old_pages_, free_slots_.back()};
}

// `old` is from NewOldPage, and is taken from now on.
void PageCache::Supersede(CachedPage page, CachedPage old) {
  history_.Add(page.table.id_, page.number, old.number);
  free_slots_.pop_back();
  page.table[page.number] |= kSuperseded;
}

void PageCache::ReleaseOldPage(uint32_t slot) {
  Discard({*old_pages_, slot});
  free_slots_.push_back(slot);
}

// Frees a page that no thread is using. A packed one may be, and is left to be evicted.
void PageCache::Discard(CachedPage page) {
  MarkClean(page);
  const uint64_t entry = page.table[page.number];
  if ((entry & kResident) != 0) ring_.Free(PageHeader::Of(entry));
  Set(page, 0);
}

void PageCache::MarkClean(CachedPage page) {
  const uint64_t entry = page.table[page.number];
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

char* PageCache::Revise(Pin& pin, CachedPage page, std::span<const char> bytes, bool shared) {
  pin.Leave();
  const std::lock_guard lock(mutex_);
  if (shared) NewOldPage();
  const uint64_t entry = page.table[page.number];
  if ((shared || bytes.empty()) && (entry & kResident) == 0) return nullptr;
  Buffer<char> copy;
  if (shared) {
    PageHeader& header = PageHeader::Of(entry);
    const CachedPage old = NewOldPage();
    Supersede(page, old);
    header.table = old.table.id_;
    header.number = old.number;
    const bool saved = (entry & (kDirty | kUnsaved)) == kDirty;
    Set(old, header.Entry(kResident | kDirty | (saved ? 0 : uint64_t{kUnsaved})));
    Set(page, 0);
    if (bytes.empty() && !ring_.HasRoom(header.bytes)) {
      copy.assign(header.contents().begin(), header.contents().end());
    }
    if (bytes.empty()) bytes = copy.empty() ? header.contents() : copy;
  } else if (!bytes.empty()) {
    Discard(page);
  }
  if (!bytes.empty()) Insert(page, bytes, kResident);
  page.table.dirty_.Add(page.number);
  const uint64_t revised = page.table[page.number] |= kWritable;
  pin.Enter();
  return PageHeader::Address(revised);
}

void PageCache::KeepOld(Pin& pin, CachedPage page, std::span<const char> bytes) {
  pin.Leave();
  const std::lock_guard lock(mutex_);
  const CachedPage old = NewOldPage();
  Insert(old, bytes, kResident | kDirty | kUnsaved);
  Supersede(page, old);
  pin.Enter();
}

void PageCache::Settle(std::span<const CachedPage> pages, bool alone) {
  std::unique_lock lock(mutex_, std::defer_lock);
  if (!alone) lock.lock();
  for (const CachedPage page : pages) {
    PageTable::Entry& entry = page.table[page.number];
    entry.store(entry.load(std::memory_order_relaxed) & ~kDrafted, std::memory_order_release);
  }
}

void PageCache::Stage(CachedPage page, std::span<const char> bytes) {
  const std::lock_guard lock(mutex_);
  Insert(page, bytes, kResident | kDirty | kUnsaved);
  page.table.dirty_.Add(page.number);
}

// Packed labels mean their rows only with a highway that they were stored for. So those that the
// new source restates must be out of use before any query sees its highway.
void PageCache::ChangeSource(PageTable& table, std::shared_ptr<const PageSource> source,
                             const PageSet* restated) {
  std::optional<Spool> unused_file;
  const std::lock_guard lock(mutex_);
  const auto drop_packed = [&](uint32_t number) {
    if ((table[number] & kPacked) != 0) Set({table, number}, 0);
  };
  if (restated != nullptr) {
    restated->ForEach(drop_packed);
  } else {
    for (uint32_t number = 0; number < table.capacity(); ++number) drop_packed(number);
  }
  AwaitPins();
  table.held_source_.swap(source);  // The old one goes after the lock.
  table.source_ = table.held_source_.get();
  std::exchange(table.dirty_, {}).ForEach([&](uint32_t number) { MarkClean({table, number}); });
  if (!spill_.in_use()) unused_file.emplace(spill_.Detach());
  AwaitPins();
}

}  // namespace rockhop
