// The pages that one commit changes.
//
// Invariant: no query sees a change before Commit. A page is copied before its first change, and
// the versions keep the original. That would cost a small commit more than its work, so while no
// query is running a commit changes pages where they lie, with queries shut out. It notes what it
// overwrites, and makes the old pages from those notes once a query comes or the notes grow long.

#ifndef ROCKHOP_ENGINE_STORAGE_VERSIONS_PAGE_TRANSACTION_H_
#define ROCKHOP_ENGINE_STORAGE_VERSIONS_PAGE_TRANSACTION_H_

#include <vector>

#include "engine/storage/versions/undo_log.h"
#include "engine/storage/versions/versions.h"

namespace rockhop {

// For one thread at a time. One object serves commit after commit.
class PageTransaction {
 public:
  // What a query that comes during a commit may do.
  enum class Queries { kNone, kWait, kRun };

  // What a caller knows about a page that it is about to change.
  struct Claim {
    CachedPage page;
    bool in_last_version;
    bool notes_parts;  // The caller will pass each part to NotePart before it changes it.
  };

  // The notes take up to `undo_bytes`.
  PageTransaction(PageCache& cache, Versions& versions, Pin& pin, size_t undo_bytes);

  void Expect(Queries queries) { queries_ = queries; }
  Queries expected() const { return queries_; }

  // These require that the pin is left.
  void Begin();
  void Commit(std::shared_ptr<const VersionState> state);
  // Ends changes to tables that no version has yet. They need no Begin.
  void CommitHidden();
  // After a failure. The pages stay as they are, so their tables must be replaced.
  void Forget();

  // Says that only the tables for which is_kept(table) will be in the next version.
  template <class IsKept>
  void DropTables(IsKept is_kept) {
    ROCKHOP_ASSERT(mode_ != kInPlace);
    std::erase_if(claimed_, [&](CachedPage page) { return !is_kept(page.table); });
  }

  // The rest require that the pin is entered, and may leave it meanwhile.

  bool keeps_queries_waiting() const { return mode_ == kInPlace; }
  bool should_let_queries_in() const {
    return mode_ == kInPlace && (versions_.wanted() || undo_.bytes() > undo_room_);
  }
  // Requires: keeps_queries_waiting().
  void LetQueriesIn();

  static bool IsWritable(uint64_t entry) {
    return (entry & CacheWriter::kWritable) == CacheWriter::kWritable;
  }
  // Makes the page writable, with `bytes` unless they are empty, and returns where it is. load()
  // must make it resident.
  template <class Load>
  char* Write(const Claim& claim, std::span<const char> bytes, Load load) {
    for (;;) {
      if (bytes.empty() || NeedsOldPage(claim)) load();
      // A query may have evicted it meanwhile.
      if (char* const page = TryWrite(claim, bytes)) return page;
    }
  }
  [[gnu::always_inline]] void NotePart(CachedPage page, size_t offset,
                                       std::span<const char> bytes) {
    if (mode_ == kInPlace) undo_.Save(page, offset, bytes);
  }
  bool notes_parts() const { return mode_ == kInPlace; }

 private:
  enum Mode {
    kAlone,    // No query can reach the pages that change.
    kShutOut,  // Queries wait until Commit.
    kInPlace,  // Queries wait until LetQueriesIn.
    kCopying,
  };

  bool queries_shut_out() const { return mode_ == kShutOut || mode_ == kInPlace; }
  bool NeedsOldPage(const Claim& claim) const {
    const bool first = (claim.page.entry() & kDrafted) == 0;
    return first && claim.in_last_version && (mode_ == kInPlace || mode_ == kCopying);
  }
  char* TryWrite(const Claim& claim, std::span<const char> bytes);

  PageCache& cache_;
  CacheWriter writer_;
  Versions& versions_;
  Pin& pin_;
  const size_t undo_bytes_;
  Queries queries_ = Queries::kNone;
  Mode mode_ = kAlone;
  UndoLog undo_;
  size_t undo_room_ = 0;
  size_t bytes_in_place_ = 0;
  std::vector<CachedPage> claimed_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_VERSIONS_PAGE_TRANSACTION_H_
