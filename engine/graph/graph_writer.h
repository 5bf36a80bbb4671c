// The writer's graph: the last version, and the commit that it is making of it.

#ifndef ROCKHOP_ENGINE_GRAPH_GRAPH_WRITER_H_
#define ROCKHOP_ENGINE_GRAPH_GRAPH_WRITER_H_

#include <memory>

#include "engine/graph/paged_graph.h"
#include "engine/storage/versions/page_transaction.h"

namespace rockhop {

// How a graph differs from its last checkpoint.
struct UnstoredChanges {
  std::shared_ptr<const CheckpointReader> checkpoint;
  GraphInfo stored_info;
  LabelTotals stored_labels;
  PageSet dirty[kPageKinds];
};

// For one thread at a time. If a change throws, only Reset makes it of use again.
class GraphWriter : public PagedGraph {
 public:
  // A commit's notes take up to `undo_bytes`. Reset must follow.
  GraphWriter(PageCache& cache, Versions& versions, size_t undo_bytes);

  GraphInfo& info() { return state_.info; }
  const std::shared_ptr<const CheckpointReader>& stored() const { return stored_; }
  UnstoredChanges Unstored() const;
  PageTransaction& transaction() { return transaction_; }

  // These require that the graph is not between Begin and End.

  // Starts again from a checkpoint. Publish must follow.
  void Reset(const std::shared_ptr<const CheckpointReader>& checkpoint, const Meta& meta);
  // Makes the changes since transaction().Begin() the last version.
  void Publish();
  // Call it before long work that does not poll.
  void LetQueriesIn();
  // Says that a checkpoint is being made of the graph as it is. Commits may follow.
  void Mark();
  // Says that `checkpoint` has the graph as it was at the mark. `rewritten` is as for
  // CacheWriter::ChangeSource, for the labels by direction, or null.
  void Checkpointed(const std::shared_ptr<const CheckpointReader>& checkpoint, const Meta& meta,
                    const PageSet* rewritten);

  // Whether a new table starts with the pages of the checkpoint, or will have all its pages staged.
  enum class Contents { kStored, kStaged };
  // An empty table for another layout.
  std::shared_ptr<PageTable> NewTable(uint64_t page_count, const Highway& highway,
                                      Contents contents);
  void Stage(PageTable& table, uint32_t number, std::span<const char> bytes);
  void ChangeLayout(const Layout& layout);
  // Call it when the cache has another size.
  void Replan();

  // The rest require that Begin has been called.

  void Poll() {
    PagedGraph::Poll();
    YieldToQueries();
  }
  void YieldToQueries() {
    if (transaction_.should_let_queries_in()) [[unlikely]] {
      StopKeepingQueriesWaiting();
    }
  }
  void StopKeepingQueriesWaiting();

  char* Mutable(PageId page) { return Writable(page); }
  // The same for a caller that changes only `size` bytes from `offset`, which it returns.
  [[gnu::always_inline]] char* MutablePart(PageId page, size_t offset, size_t size) {
    char* const part = Writable(page) + offset;
    if (transaction_.notes_parts())
      transaction_.NotePart(pages().InCache(page), offset, {part, size});
    return part;
  }
  char* Replace(PageId page, std::span<const char> bytes);
  // Call it when a kind has gained pages.
  void Grown();

  // Memory from the cache, until the next call. It gives less than is asked for if it must.
  size_t Borrow(size_t bytes);

 private:
  [[gnu::always_inline]] char* Writable(PageId page) {
    YieldToQueries();
    const uint64_t entry = pages().Entry(page);
    return PageTransaction::IsWritable(entry) ? PageHeader::Address(entry) : Claim(page, {});
  }
  char* Claim(PageId page, std::span<const char> bytes);

  CacheWriter cache_writer_;
  PageTransaction transaction_;
  GraphState state_;
  GraphInfo published_;
  std::shared_ptr<const CheckpointReader> stored_;
  GraphInfo stored_info_;
  LabelTotals stored_labels_;
  std::optional<PageCache::Loan> loan_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_GRAPH_WRITER_H_
