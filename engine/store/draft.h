// The writer's graph: the last version, and the commit that it is making of it.
//
// Invariant: no query sees a change before Publish. A page is copied before its first change, and
// the versions keep the original. That would cost a small commit more than its work, so while no
// query is running a commit changes pages where they lie, with queries shut out. It notes what it
// overwrites, and makes the old pages from those notes once a query comes or the notes grow long.

#ifndef ROCKHOP_ENGINE_STORE_DRAFT_H_
#define ROCKHOP_ENGINE_STORE_DRAFT_H_

#include <optional>
#include <vector>

#include "engine/store/paged_graph.h"
#include "engine/store/undo_log.h"
#include "engine/store/versions.h"

namespace rockhop {

// For one thread at a time. If a change throws, only Reset makes it of use again.
class Draft : public PagedGraph {
 public:
  // The notes take up to `undo_bytes`. Reset must follow.
  Draft(PageCache& cache, Versions& versions, size_t undo_bytes);

  // These need the graph ended.

  // Starts again from a checkpoint. Publish must follow.
  void Reset(const std::shared_ptr<const Snapshot>& snapshot, const Meta& meta);
  // Until this is called, no query can come, and no old page is kept.
  void ExpectQueries(bool during_commits) {
    mode_when_idle_ = during_commits ? kInPlace : kShutOut;
  }
  // Changes come between these two.
  void Open();
  void Publish();
  // Call it before long work that does not poll.
  void LetQueriesIn();

  // Says that `snapshot` has the graph as it is. `restated` is as for PageCache::ChangeSource, by
  // direction, or null.
  void Checkpointed(const std::shared_ptr<const Snapshot>& snapshot, const Meta& meta,
                    const PageSet* restated);
  // An empty table for another layout, in which all pages will be dirty, or else all stored.
  std::shared_ptr<PageTable> NewTable(uint64_t page_count, const Highway& highway, bool stored);
  void ChangeLayout(const Layout& layout);
  // Call it when the cache has another size.
  void Replan();

  GraphInfo& info() { return state_.info; }
  const std::shared_ptr<const Snapshot>& stored() const { return stored_; }
  const LabelTotals& stored_labels() const { return stored_labels_; }
  uint64_t dirty_pages() const;

  // The rest need it begun.

  void Poll() {
    PagedGraph::Poll();
    YieldToQueries();
  }

  [[gnu::always_inline]] char* MutableRow(Direction direction, Vertex v) {
    YieldToQueries();
    const PageId page = RowPage(direction, v);
    char* const row = Writable(page) + RowOffset(v);
    if (mode_ == kInPlace) undo_.Save(page, RowOffset(v), {row, format().bytes()});
    return row;
  }
  void Widen(Distance distance);

  // For pages of lists and keys.
  char* Mutable(PageId page) {
    YieldToQueries();
    return Writable(page);
  }
  char* Replace(PageId page, std::span<const char> bytes);
  // Call it when a table has gained pages.
  void Grown();

  // Lets queries evict during `work`, which reads no page.
  template <class Work>
  void Unpinned(Work work) {
    End();
    work();
    pages().Resume();
  }
  // Memory from the cache, until the next call. It gives less than is asked for if it must.
  size_t Borrow(size_t bytes);

 private:
  enum Mode {
    kAlone,    // No query can reach the pages that change.
    kShutOut,  // Queries wait until Publish.
    kInPlace,  // Queries wait until StartCopying.
    kCopying,
  };

  bool queries_shut_out() const { return mode_ == kShutOut || mode_ == kInPlace; }

  void YieldToQueries() {
    if (mode_ == kInPlace && (versions_.wanted() || undo_.bytes() > undo_room_)) [[unlikely]] {
      StartCopying();
    }
  }
  void StartCopying();

  [[gnu::always_inline]] char* Writable(PageId page) {
    const uint64_t entry = pages().Entry(page);
    if ((entry & PageCache::kWritable) == PageCache::kWritable) return PageHeader::Address(entry);
    return Claim(page, {});
  }
  char* Claim(PageId page, std::span<const char> bytes);

  Versions& versions_;
  const size_t undo_bytes_;
  GraphState state_;
  GraphInfo published_;
  std::shared_ptr<const Snapshot> stored_;
  LabelTotals stored_labels_;
  Mode mode_when_idle_ = kAlone;  // Of a commit that begins while no query is running.
  Mode mode_ = kAlone;
  UndoLog undo_;
  size_t undo_room_ = 0;
  std::vector<CachedPage> claimed_;
  std::optional<PageCache::Loan> loan_;
};

static_assert(MutableGraph<Draft>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_DRAFT_H_
