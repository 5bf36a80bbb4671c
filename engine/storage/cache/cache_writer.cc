#include "engine/storage/cache/cache_writer.h"

namespace rockhop {

PageHistory::Era CacheWriter::BeginEra() {
  const MutexLock lock(cache_.mutex_);
  return cache_.history_.BeginEra();
}

void CacheWriter::EndEra(PageHistory::Era era) {
  const MutexLock lock(cache_.mutex_);
  cache_.history_.EndEra(era);
  cache_.has_garbage_ = true;
}

void CacheWriter::CollectGarbage() {
  const auto release = [&](uint32_t table, uint32_t number, uint32_t slot) {
    cache_.mutex_.AssumeHeld();
    cache_.ReleaseOldPage(slot);
    if (!cache_.history_.Lists(table, number)) (*cache_.tables_[table])[number] &= ~kSuperseded;
  };
  const MutexLock lock(cache_.mutex_);
  cache_.has_garbage_ = cache_.history_.Collect(kPagesCollected, release);
}

void CacheWriter::Reserve(PageTable& table, uint64_t pages) {
  if (pages <= table.capacity()) return;
  const MutexLock lock(cache_.mutex_);
  cache_.Grow(table, pages);
}

// It may evict.
CachedPage CacheWriter::NewOldPage() {
  if (cache_.free_slots_.empty()) {
    const uint32_t slots = cache_.slots_;
    if (slots == cache_.old_pages_->capacity())
      cache_.Grow(*cache_.old_pages_, slots + slots / 2 + 1);
    cache_.free_slots_.push_back(cache_.slots_++);
  }
  return {cache_.old_pages_.get(), cache_.free_slots_.back()};
}

// `old` is from NewOldPage, and is taken from now on.
void CacheWriter::Supersede(CachedPage page, CachedPage old) {
  ROCKHOP_ASSERT(old.number == cache_.free_slots_.back());
  cache_.history_.Add(page.table->id_, page.number, old.number);
  cache_.free_slots_.pop_back();
  PageCache::EntryOf(page) |= kSuperseded;
}

char* CacheWriter::Revise(Pin& pin, CachedPage page, std::span<const char> bytes,
                          OldPage old_page) {
  const bool keeps_old = old_page == OldPage::kKeep;
  const PinnedLock lock(cache_.mutex_, pin);
  if (keeps_old) NewOldPage();
  const uint64_t entry = page.entry();
  if ((keeps_old || bytes.empty()) && (entry & kResident) == 0) return nullptr;

  Buffer<char> copy;
  if (keeps_old) {
    PageHeader& header = PageHeader::Of(entry);
    const CachedPage old = NewOldPage();
    Supersede(page, old);
    header.table = old.table->id_;
    header.number = old.number;
    const bool saved = (entry & (kDirty | kUnsaved)) == kDirty;
    PageCache::Set(old, header.Entry(kResident | kDirty | (saved ? 0 : uint64_t{kUnsaved})));
    PageCache::Set(page, 0);
    // Making room for the new page may evict the old one.
    if (bytes.empty() && !cache_.ring_.HasRoom(header.bytes)) {
      copy.assign(header.contents().begin(), header.contents().end());
    }
    if (bytes.empty()) bytes = copy.empty() ? header.contents() : copy;
  } else if (!bytes.empty()) {
    cache_.Discard(page);
  }
  if (!bytes.empty()) cache_.Insert(page, bytes, kResident);
  page.table->dirty_.Add(page.number);
  PageCache::EntryOf(page) |= kWritable;
  return PageHeader::Address(page.entry());
}

void CacheWriter::KeepOld(Pin& pin, CachedPage page, std::span<const char> bytes) {
  const PinnedLock lock(cache_.mutex_, pin);
  const CachedPage old = NewOldPage();
  cache_.Insert(old, bytes, kResident | kDirty | kUnsaved);
  Supersede(page, old);
}

void CacheWriter::EndDrafts(std::span<const CachedPage> pages, Company company) {
  const auto clear_flags = [&] {
    for (const CachedPage page : pages) {
      if (auto& changed = page.table->changed_since_mark_) changed->Add(page.number);
      PageTable::Entry& entry = PageCache::EntryOf(page);
      entry.store(entry.load(std::memory_order_relaxed) & ~kDrafted, std::memory_order_release);
    }
  };
  if (company == Company::kAlone) return clear_flags();
  const MutexLock lock(cache_.mutex_);
  clear_flags();
}

void CacheWriter::Stage(CachedPage page, std::span<const char> bytes) {
  const MutexLock lock(cache_.mutex_);
  cache_.Insert(page, bytes, kResident | kDirty | kUnsaved);
  page.table->dirty_.Add(page.number);
}

// A packed page may have its meaning only with the source that it was stored for. So those that the
// new source rewrites must be out of use before any query sees it.
void CacheWriter::ChangeSource(PageTable& table, std::shared_ptr<const PageSource> source,
                               const PageSet* rewritten) {
  std::optional<Spool> unused_file;
  const MutexLock lock(cache_.mutex_);
  const auto drop_packed = [&](uint32_t number) {
    if ((table[number] & kPacked) != 0) PageCache::Set({&table, number}, 0);
  };
  if (rewritten != nullptr) {
    rewritten->ForEach(drop_packed);
  } else {
    for (uint32_t number = 0; number < table.capacity(); ++number) drop_packed(number);
  }
  cache_.AwaitPins();

  table.held_source_.swap(source);  // The old one goes after the lock.
  table.source_ = table.held_source_.get();
  if (std::optional<PageSet> changed = std::exchange(table.changed_since_mark_, std::nullopt)) {
    std::exchange(table.dirty_, std::move(*changed)).ForEach([&](uint32_t number) {
      cache_.mutex_.AssumeHeld();
      if (!table.dirty_.Has(number)) cache_.MarkClean({&table, number});
    });
  }
  if (!cache_.spill_.in_use()) unused_file.emplace(cache_.spill_.Detach());
  cache_.AwaitPins();
}

}  // namespace rockhop
