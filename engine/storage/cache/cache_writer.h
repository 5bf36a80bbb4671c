// The writer's side of the cache: changing pages, keeping the old ones, and checkpoints.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_CACHE_WRITER_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_CACHE_WRITER_H_

#include <span>

#include "engine/storage/cache/page_cache.h"

namespace rockhop {

// The rules for pins are those of PageCache. One thread at a time changes a table's pages, and any
// may begin and end eras or collect garbage.
class CacheWriter {
 public:
  static constexpr size_t kPagesCollected = 1024;  // By a call of CollectGarbage, at most.

  // The flags of a page that the running commit may change as it lies.
  static constexpr uint64_t kWritable = kResident | kDirty | kUnsaved | kDrafted;

  enum class OldPage { kDrop, kKeep };
  // Whether other threads may be using the cache.
  enum class Company { kAlone, kWithQueries };

  explicit CacheWriter(PageCache& cache) : cache_(cache) {}

  PageHistory::Era BeginEra();
  void EndEra(PageHistory::Era era);
  bool has_garbage() const { return cache_.has_garbage_.load(std::memory_order_relaxed); }
  // Frees some old pages of the eras that have ended, in well under a millisecond.
  void CollectGarbage();

  // Makes room for page numbers below `pages`.
  void Reserve(PageTable& table, uint64_t pages);
  // Makes a page dirty and drafted, with `bytes` or else as it is, and returns where to change it.
  // OldPage::kKeep keeps it as it was for the newest era. Returns null if the page is needed for
  // either and is not resident.
  char* Revise(Pin& pin, CachedPage page, std::span<const char> bytes, OldPage old_page);
  // The same without keeping it. Requires: it is resident, and no other thread is using the cache.
  static char* ReviseAlone(CachedPage page) {
    const uint64_t entry = page.entry();
    ROCKHOP_ASSERT((entry & kResident) != 0);
    if ((entry & kDirty) == 0) page.table->dirty_.Add(page.number);
    PageCache::EntryOf(page).store(entry | kWritable, std::memory_order_relaxed);
    return PageHeader::Address(entry);
  }
  // Keeps `bytes` for the newest era, as what a page was before it was revised alone.
  void KeepOld(Pin& pin, CachedPage page, std::span<const char> bytes);
  // Says that the commit which revised these pages has ended.
  void EndDrafts(std::span<const CachedPage> pages, Company company);
  // Sets a page of a table that no version has yet.
  void Stage(CachedPage page, std::span<const char> bytes);
  // Says that a checkpoint will have the table's pages as they are now.
  static void Mark(PageTable& table) { table.changed_since_mark_.emplace(); }
  // Says that `source` has the table's pages as they were at the mark. Without a mark, all dirty
  // pages stay so. It has other bytes than the old source for the clean pages in `rewritten`, or
  // for any if that is null.
  void ChangeSource(PageTable& table, std::shared_ptr<const PageSource> source,
                    const PageSet* rewritten);

 private:
  CachedPage NewOldPage() ROCKHOP_REQUIRES(cache_.mutex_);
  void Supersede(CachedPage page, CachedPage old) ROCKHOP_REQUIRES(cache_.mutex_);

  PageCache& cache_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_CACHE_WRITER_H_
