#include "engine/store/draft.h"

namespace rockhop {
namespace {

// A query that comes may wait until so much has been copied, which takes a few milliseconds.
constexpr size_t kMostBytesInPlace = 32 * kMiB;

std::shared_ptr<const PageSource> MakeSource(const std::shared_ptr<const Snapshot>& snapshot,
                                             const Highway& highway, bool outdated) {
  auto source = std::make_shared<PageSource>();
  source->snapshot = snapshot;
  source->highway = highway;
  source->outdated = outdated;
  return source;
}

Highway HighwayOf(Table table, const RowFormat& format, const Meta& meta) {
  const bool used = table == kRows || (table == kReverseRows && meta.graph.options.directed);
  return used ? Highway(format, meta.highways[table - kRows]) : Highway();
}

}  // namespace

Draft::Draft(PageCache& cache, Versions& versions, size_t undo_bytes)
    : PagedGraph(cache, PageAccess::kForWholePages),
      versions_(versions),
      undo_bytes_(undo_bytes),
      undo_(undo_bytes) {}

void Draft::Reset(const std::shared_ptr<const Snapshot>& snapshot, const Meta& meta) {
  mode_ = kAlone;
  undo_.Clear();
  claimed_.clear();
  loan_.reset();
  stored_ = snapshot;
  stored_labels_ = meta.labels;
  state_.info = meta.graph;
  Layout layout{LandmarkSet(meta.landmarks),
                {static_cast<int>(meta.landmarks.size()), meta.row_width}};
  for (const Table table : kTablesInKeyOrder) {
    layout.tables[table] = NewTable(0, HighwayOf(table, layout.format, meta), true);
  }
  ChangeLayout(layout);
}

std::shared_ptr<PageTable> Draft::NewTable(uint64_t page_count, const Highway& highway,
                                           bool stored) {
  auto table = std::make_shared<PageTable>(pages().cache(), MakeSource(stored_, highway, !stored));
  pages().cache().Reserve(*table, page_count);
  return table;
}

void Draft::LetQueriesIn() {
  if (mode_ != kInPlace) return;
  const Use use(*this);
  StartCopying();
}

void Draft::ChangeLayout(const Layout& layout) {
  LetQueriesIn();
  std::vector<CachedPage> kept;
  for (const CachedPage page : claimed_) {
    const auto has_page = [&](const auto& table) { return table.get() == &page.table; };
    if (std::ranges::any_of(layout.tables, has_page)) kept.push_back(page);
  }
  claimed_.swap(kept);
  state_.layout = std::make_shared<Layout>(layout);
  pages().Bind(state_, std::nullopt);
  Replan();
}

void Draft::Replan() {
  PageCache& cache = pages().cache();
  for (const Table table : kTablesInKeyOrder)
    cache.Reserve(state_.table(table), state_.pages(table));
  state_.PlanCache(cache.ring_bytes() + (loan_ ? loan_->bytes() : 0), stored_labels_.bytes);
}

void Draft::Grown() {
  End();
  Replan();
  pages().Resume();
}

size_t Draft::Borrow(size_t bytes) {
  if (bytes > 0 && mode_ == kInPlace) StartCopying();
  End();
  loan_.reset();
  PageCache& cache = pages().cache();
  if (bytes > 0) {
    loan_.emplace(cache, std::min(bytes, cache.ring_bytes() / 2), PageCache::Loan::kWhatIsSpare);
  }
  pages().Resume();
  return loan_ ? loan_->bytes() : 0;
}

void Draft::Open() {
  if (mode_when_idle_ == kAlone) return;
  mode_ = versions_.TryShutOut() ? mode_when_idle_ : kCopying;
  undo_room_ = undo_bytes_;
}

void Draft::Publish() {
  pages().cache().Settle(claimed_, queries_shut_out());
  versions_.Publish(state_);
  published_ = state_.info;
  mode_ = kAlone;
  undo_.Clear();
  claimed_.clear();
  constexpr size_t kUsualClaims = 4096;
  if (claimed_.capacity() > kUsualClaims) std::vector<CachedPage>().swap(claimed_);
}

// With `bytes`, it replaces the page.
char* Draft::Claim(PageId page, std::span<const char> bytes) {
  const bool existed = page.number < CountPages(published_, page.table);
  for (;;) {
    const bool first = (pages().Entry(page) & kDrafted) == 0;
    const bool needs_old = first && existed && (mode_ == kInPlace || mode_ == kCopying);
    if (needs_old || bytes.empty()) pages().Unpacked(page);
    const uint64_t entry = pages().Entry(page);
    char* revised = nullptr;
    if (mode_ == kInPlace && needs_old) {
      // Of rows, only those that change are noted.
      if (!HoldsRows(page.table)) undo_.Save(page, 0, PageHeader::Of(entry).contents());
      if (claimed_.size() * LabelPage::kVertices * format().bytes() > kMostBytesInPlace)
        undo_room_ = 0;
    }
    if (queries_shut_out() && bytes.empty()) {
      PageCache::ReviseAlone(pages().InCache(page), entry);
      revised = PageHeader::Address(entry);
    } else {
      revised = pages().cache().Revise(pages().pin(), pages().InCache(page), bytes,
                                       needs_old && mode_ == kCopying);
      pages().Resume();
    }
    if (revised == nullptr) continue;  // A query has evicted it meanwhile.
    if (first) claimed_.push_back(pages().InCache(page));
    return revised;
  }
}

char* Draft::Replace(PageId page, std::span<const char> bytes) {
  YieldToQueries();
  return Claim(page, bytes);
}

void Draft::StartCopying() {
  PageBuffer old;
  undo_.ForEachPage([&](std::span<const UndoLog::Part> parts) {
    const PageId page = parts[0].page;
    if (HoldsRows(page.table)) {
      const char* rows = pages().Unpacked(page);
      old.assign(rows, rows + LabelPage::kVertices * format().bytes());
    } else {
      old.resize(parts[0].size);
    }
    for (const UndoLog::Part& part : parts)
      std::ranges::copy(undo_.BytesOf(part), &old[part.offset]);
    pages().cache().KeepOld(pages().pin(), pages().InCache(page), old);
    pages().Resume();
  });
  undo_.Clear();
  mode_ = kCopying;
  versions_.LetIn();
}

// Clean pages are simply read again, in the new format.
void Draft::Widen(Distance distance) {
  if (mode_ == kInPlace) StartCopying();
  End();
  Layout wide = *state_.layout;
  wide.format = RowFormat::Holding(format().landmarks(), distance);
  PageBuffer rows(LabelPage::kVertices * wide.format.bytes());
  for (const Direction direction : Directions(directed())) {
    const Table kind = InDirection(kRows, direction);
    const PageSource& source = state_.table(kind).source();
    wide.tables[kind] = NewTable(
        state_.pages(kind), Highway(wide.format, source.highway.distances()), !source.outdated);
    state_.table(kind).dirty().ForEach([&](uint32_t number) {
      pages().Resume();
      wide.format.Convert(rows.data(), format(), pages().Unpacked({kind, number}),
                          LabelPage::kVertices);
      End();
      pages().cache().Stage({*wide.tables[kind], number}, rows);
    });
  }
  ChangeLayout(wide);
  pages().Resume();
}

void Draft::Checkpointed(const std::shared_ptr<const Snapshot>& snapshot, const Meta& meta,
                         const PageSet* restated) {
  const PageSet none;
  const bool converted = meta.graph.record_keys != state_.info.record_keys;
  stored_ = snapshot;
  stored_labels_ = meta.labels;
  Layout layout = *state_.layout;
  for (const Table kind : kTablesInKeyOrder) {
    if (converted && StoreKey::FamilyOf(kind) == Family::kKeys) {
      layout.tables[kind] = NewTable(0, {}, true);
      continue;
    }
    PageTable& table = state_.table(kind);
    const Highway highway = HighwayOf(kind, format(), meta);
    const PageSet* changed = &none;
    if (highway.distances() != table.source().highway.distances()) {
      changed = restated != nullptr ? &restated[kind - kRows] : nullptr;
    }
    pages().cache().ChangeSource(table, MakeSource(snapshot, highway, false), changed);
  }
  if (!converted) return;
  state_.info = meta.graph;
  ChangeLayout(layout);
  Publish();
}

uint64_t Draft::dirty_pages() const {
  uint64_t count = 0;
  for (const Table kind : kTablesInKeyOrder) count += state_.table(kind).dirty().size();
  return count;
}

}  // namespace rockhop
