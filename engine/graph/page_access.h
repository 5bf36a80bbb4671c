#ifndef ROCKHOP_ENGINE_GRAPH_PAGE_ACCESS_H_
#define ROCKHOP_ENGINE_GRAPH_PAGE_ACCESS_H_

#include <bitset>
#include <functional>

#include "engine/graph/graph_state.h"
#include "engine/graph/labels/label_page.h"
#include "engine/graph/lists/list_page.h"
#include "engine/storage/cache/page_cache.h"

namespace rockhop {

// One thread's way to the pages of a GraphState: through the cache, and from the store if need be.
// What it returns is valid until its next call that may read a page.
class PageAccess {
 public:
  // Queries want a list here and a row there, and so leave pages packed where GraphState says.
  // Changes and whole-graph reads unpack every page, but for those of a hierarchy's core.
  enum Role { kForQueries, kForWholePages };

  // A page in either form.
  struct View {
    const char* unpacked;  // Null if it is packed.
    std::string_view packed;
  };

  PageAccess(PageCache& cache, Role role) : cache_(cache), role_(role), pin_(cache) {}

  // Chooses the state to read, which must outlast the reading. Call it again when its layout has
  // changed.
  void Bind(const GraphState& state, const PageCache::Viewpoint& viewpoint);

  // Reading is allowed between Begin and End. A thread must not block between them, because
  // evictions wait for it. `poll`, if not null, is called now and then, and may throw.
  void Begin(const std::function<void()>* poll = nullptr) {
    poll_ = poll;
    Resume();
  }
  void Resume() {
    pin_.Enter();
    FollowMoves();
  }
  void End() { pin_.Leave(); }
  void Poll() {
    End();
    if (poll_ != nullptr) (*poll_)();
    Resume();
  }

  PageCache& cache() const { return cache_; }
  const GraphState& state() const { return *state_; }
  const RowFormat& format() const { return format_; }
  uint64_t look_ups() const { return look_ups_; }
  uint64_t misses() const { return misses_; }
  uint64_t pages_read() const { return pages_read_; }

  // An undirected graph has only the forward table.
  PageKind KindFor(PageKind forward, Direction direction) const {
    return InDirection(forward, static_cast<Direction>(direction & last_direction_));
  }
  bool keeps_packed(PageKind table) const { return packed_[table]; }
  ListPage::Limits LimitsOf(PageKind kind) const {
    const ListShape lists = state_->info.lists(ListsOf(kind));
    const bool of_hierarchy = ListsOf(kind) != kLists && state_->info.hierarchy.exists;
    return {lists.weighted, lists.slots, lists.chunks, of_hierarchy ? kClosed : kTooFar - 1};
  }

  [[gnu::always_inline]] uint64_t Entry(PageId page) const {
    return tables_[page.kind][page.number].load();
  }
  // Whether an entry has the page unpacked, and as it is in this state.
  [[gnu::always_inline]] bool IsHit(uint64_t entry) const {
    return (entry & hit_flags_) == kResident;
  }
  // The page if it is unpacked in the cache, or null.
  [[gnu::always_inline]] const char* Peek(PageId page) const {
    const uint64_t entry = Entry(page);
    return IsHit(entry) ? PageHeader::Address(entry) : nullptr;
  }
  // The same, counted as a look-up.
  [[gnu::always_inline]] const char* Hit(PageId page) {
    ++look_ups_;
    return Peek(page);
  }
  // After Hit has returned null.
  View Missed(PageId page) { return Load(page, packed_[page.kind]); }
  View Find(PageId page) {
    const char* unpacked = Hit(page);
    return unpacked != nullptr ? View{unpacked, {}} : Missed(page);
  }
  [[gnu::always_inline]] const char* Unpacked(PageId page) {
    const char* unpacked = Hit(page);
    return unpacked != nullptr ? unpacked : Load(page, false).unpacked;
  }

  // Announces the pages page_of(0) ... page_of(count - 1), and returns how many it has seen to.
  // If the first must come from the device, it starts the reads of a round of them together.
  template <class PageOf>
  [[gnu::always_inline]] size_t Fetch(size_t count, PageOf page_of) {
    if (Entry(page_of(0)) != 0 || TryLoad(page_of(0))) return 1;
    count = std::min(count, kPagesPerRound);
    for (size_t i = 1; i < count; ++i) {
      if (Entry(page_of(i)) == 0 && page_of(i) != page_of(i - 1)) TryLoad(page_of(i));
    }
    return count;
  }
  template <class PageOf>
  void FetchAll(size_t count, PageOf page_of) {
    for (size_t done = 0; done < count;) {
      done += Fetch(count - done, [&](size_t i) { return page_of(done + i); });
    }
  }

  // Reads pages in order until the cache is nearly full, those that searches need first.
  void Warm();

  // For calls on the cache. FollowMoves must follow each.
  void FollowMoves() {
    if (cache_.moves() != moves_) [[unlikely]] {
      FindTables();
    }
  }
  Pin& pin() { return pin_; }
  CachedPage InCache(PageId page) const { return {&state_->table(page.kind), page.number}; }

 private:
  static constexpr size_t kPagesPerRound = 32;

  void FindTables();
  std::shared_ptr<const GraphPageSource> SourceOf(PageKind table) const {
    return std::static_pointer_cast<const GraphPageSource>(
        state_->source(table).shared_from_this());
  }
  View Load(PageId page, bool packed);
  // Returns false if the page has to come from the device, and is now on its way.
  bool TryLoad(PageId page);
  uint64_t Admit(PageId page, const GraphPageSource& source, std::string_view bytes, bool packed);
  void Unpack(PageId page, const GraphPageSource& source, std::string_view bytes);
  void LetGo(std::shared_ptr<const PageSource> source);

  // Copies of the state's, to save a load on every access.
  const PageTable::Entry* tables_[kPageKinds] = {};
  uint64_t hit_flags_ = kResident;
  std::bitset<kPageKinds> packed_;
  Direction last_direction_ = kForward;
  RowFormat format_;

  PageCache& cache_;
  Role role_;
  const GraphState* state_ = nullptr;
  PageCache::Viewpoint viewpoint_;
  const Layout* layout_ = nullptr;  // The one that tables_ is for,
  uint64_t moves_ = 0;              // as of so many moves.
  uint64_t look_ups_ = 0;
  uint64_t misses_ = 0;
  uint64_t pages_read_ = 0;
  const std::function<void()>* poll_ = nullptr;
  std::string value_;
  PageBuffer buffer_;
  LabelPage labels_;
  Pin pin_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_PAGE_ACCESS_H_
