#include "engine/graph/graph_writer.h"

namespace rockhop {
namespace {

std::shared_ptr<const PageSource> MakeSource(
    const std::shared_ptr<const CheckpointReader>& checkpoint, const Highway& highway,
    bool outdated) {
  auto source = std::make_shared<GraphPageSource>();
  source->checkpoint = checkpoint;
  source->highway = highway;
  source->outdated = outdated;
  return source;
}

Highway HighwayOf(PageKind table, const RowFormat& format, const Meta& meta) {
  const bool used = table == kRows || (table == kReverseRows && meta.graph.options.directed);
  return used ? Highway(format, meta.highways[table - kRows]) : Highway();
}

}  // namespace

GraphWriter::GraphWriter(PageCache& cache, Versions& versions, size_t undo_bytes)
    : PagedGraph(cache, PageAccess::kForWholePages),
      cache_writer_(cache),
      transaction_(cache, versions, pages().pin(), undo_bytes) {}

void GraphWriter::Reset(const std::shared_ptr<const CheckpointReader>& checkpoint,
                        const Meta& meta) {
  transaction_.Forget();
  loan_.reset();
  stored_ = checkpoint;
  stored_info_ = meta.graph;
  stored_labels_ = meta.labels;
  state_.info = meta.graph;
  Layout layout{LandmarkSet(meta.landmarks),
                {static_cast<int>(meta.landmarks.size()), meta.row_width}};
  for (const PageKind table : kKindsInKeyOrder) {
    layout.tables[table] = NewTable(0, HighwayOf(table, layout.format, meta), Contents::kStored);
  }
  ChangeLayout(layout);
}

std::shared_ptr<PageTable> GraphWriter::NewTable(uint64_t page_count, const Highway& highway,
                                                 Contents contents) {
  auto table = std::make_shared<PageTable>(
      pages().cache(), MakeSource(stored_, highway, contents == Contents::kStaged));
  cache_writer_.Reserve(*table, page_count);
  return table;
}

void GraphWriter::Stage(PageTable& table, uint32_t number, std::span<const char> bytes) {
  ROCKHOP_ASSERT(!pages().pin().entered());
  cache_writer_.Stage({&table, number}, bytes);
}

void GraphWriter::LetQueriesIn() {
  ROCKHOP_ASSERT(!pages().pin().entered());
  const Use use(*this);
  StopKeepingQueriesWaiting();
}

void GraphWriter::StopKeepingQueriesWaiting() {
  if (!transaction_.keeps_queries_waiting()) return;
  transaction_.LetQueriesIn();
  pages().Resume();
}

void GraphWriter::ChangeLayout(const Layout& layout) {
  if (transaction_.keeps_queries_waiting()) LetQueriesIn();
  transaction_.DropTables([&](const PageTable* table) {
    return std::ranges::any_of(layout.tables,
                               [&](const auto& kept) { return kept.get() == table; });
  });
  state_.layout = std::make_shared<Layout>(layout);
  Replan();
}

void GraphWriter::Replan() {
  PageCache& cache = pages().cache();
  for (const PageKind table : kKindsInKeyOrder)
    cache_writer_.Reserve(state_.table(table), state_.pages(table));
  state_.PlanCache(cache.ring_bytes_without_loans(), stored_labels_.bytes);
  Bind(state_, std::nullopt);
}

void GraphWriter::Grown() {
  End();
  Replan();
  pages().Resume();
}

size_t GraphWriter::Borrow(size_t bytes) {
  if (bytes > 0) StopKeepingQueriesWaiting();
  End();
  loan_.reset();
  PageCache& cache = pages().cache();
  if (bytes > 0) {
    loan_.emplace(cache, std::min(bytes, cache.ring_bytes() / 2), PageCache::Loan::kWhatIsSpare);
  }
  pages().Resume();
  return loan_ ? loan_->bytes() : 0;
}

void GraphWriter::Publish() {
  transaction_.Commit(std::make_shared<GraphState>(state_));
  published_ = state_.info;
}

// With `bytes`, it replaces the page. A page of rows changes in few places, so only those are
// noted.
char* GraphWriter::Claim(PageId page, std::span<const char> bytes) {
  ROCKHOP_ASSERT(pages().pin().entered());
  ROCKHOP_COSTLY_ASSERT(page.number < state_.pages(page.kind));
  const PageTransaction::Claim claim{
      .page = pages().InCache(page),
      .in_last_version = page.number < CountPages(published_, page.kind),
      .notes_parts = HoldsRows(page.kind)};
  char* const revised = transaction_.Write(claim, bytes, [&] {
    pages().FollowMoves();
    pages().Unpacked(page);
  });
  pages().FollowMoves();
  return revised;
}

char* GraphWriter::Replace(PageId page, std::span<const char> bytes) {
  ROCKHOP_ASSERT(!bytes.empty());
  YieldToQueries();
  return Claim(page, bytes);
}

UnstoredChanges GraphWriter::Unstored() const {
  UnstoredChanges changes{stored_, stored_info_, stored_labels_};
  for (const PageKind kind : kKindsInKeyOrder) changes.dirty[kind] = state_.table(kind).dirty();
  return changes;
}

void GraphWriter::Mark() {
  for (const PageKind kind : kKindsInKeyOrder) CacheWriter::Mark(state_.table(kind));
}

void GraphWriter::Checkpointed(const std::shared_ptr<const CheckpointReader>& checkpoint,
                               const Meta& meta, const PageSet* rewritten) {
  const PageSet none;
  stored_ = checkpoint;
  stored_info_ = meta.graph;
  stored_labels_ = meta.labels;
  for (const PageKind kind : kKindsInKeyOrder) {
    PageTable& table = state_.table(kind);
    const GraphPageSource& old = state_.source(kind);
    if (old.outdated && !table.is_marked()) {
      // It was laid out anew after the mark, so the checkpoint has none of its pages.
      cache_writer_.ChangeSource(table, MakeSource(checkpoint, old.highway, true), &none);
      continue;
    }
    const Highway highway = HighwayOf(kind, pages().format(), meta);
    const PageSet* changed = &none;
    if (highway.distances() != old.highway.distances()) {
      changed = rewritten != nullptr ? &rewritten[kind - kRows] : nullptr;
    }
    cache_writer_.ChangeSource(table, MakeSource(checkpoint, highway, false), changed);
  }
}

}  // namespace rockhop
