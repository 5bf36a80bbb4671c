// One thread's view of a GraphState, in the form that the algorithms take (index/graph.h).

#ifndef ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
#define ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_

#include <functional>
#include <span>
#include <string>

#include "engine/store/graph_state.h"
#include "index/graph.h"

namespace rockhop {

class PagedGraph {
 public:
  explicit PagedGraph(GraphState& state) : state_(state), pin_(state.cache) {}

  // Reading is allowed between Begin and End. A thread must not block between them, because
  // evictions wait for it. `poll`, if not null, is called now and then, and may throw.
  void Begin(const std::function<void()>* poll = nullptr);
  void End() { pin_.Leave(); }

  // Begins, and ends on leaving the scope.
  class Use {
   public:
    explicit Use(PagedGraph& graph, const std::function<void()>* poll = nullptr) : graph_(graph) {
      graph.Begin(poll);
    }
    Use(const Use&) = delete;
    ~Use() { graph_.End(); }

   private:
    PagedGraph& graph_;
  };

  GraphState& state() const { return state_; }
  uint64_t look_ups() const { return look_ups_; }
  uint64_t misses() const { return misses_; }
  uint64_t pages_read() const { return pages_read_; }

  bool directed() const { return state_.directed(); }
  bool weighted() const { return state_.info.options.weighted; }
  uint64_t slots() const { return state_.info.slots; }
  uint64_t arc_count() const { return state_.info.arcs(); }
  bool lists_resident() const { return !state_.cache.overflowed(); }
  const LandmarkSet& landmarks() const { return state_.landmarks; }
  const RowFormat& format() const { return state_.format; }

  // The vertex that has `key`, or kNoVertex.
  Vertex Find(const Key& key) {
    const Vertex v = state_.keys.Find(key);
    return v != kNoVertex && Contains(v) ? v : kNoVertex;
  }

  bool ListResident(Direction direction, Vertex v) const {
    return Peek(ListPageOf(direction, v)) != nullptr;
  }
  bool Contains(Vertex v) { return Lists(kForward, v).present(Slot(v)); }

  [[gnu::always_inline]] uint64_t Degree(Direction direction, Vertex v) {
    const ListPage& page = Lists(direction, v);
    const std::span<const uint32_t> words = page.Words(Slot(v));
    return page.hub(Slot(v)) ? HubDirectory(words).degree() : words.size();
  }

  template <class Visit>
  bool ForEachArcs(Direction direction, Vertex v, Visit visit) {
    for (size_t i = 0;; ++i) {
      const ListPage& page = Lists(direction, v);  // Anew for each chunk, which may evict it.
      Arcs arcs = page.ArcsOf(Slot(v));
      bool last = true;
      if (page.hub(Slot(v))) [[unlikely]] {
        const HubDirectory directory(arcs.heads);
        last = i + 1 == directory.chunks();
        arcs = ListsOn({GraphState::kChunkTable, directory.chunk(i)}).ArcsOf(0);
      }
      if (!visit(arcs)) return false;
      if (last) return true;
    }
  }

  [[gnu::always_inline]] const char* Row(Direction direction, Vertex v) {
    return Page(RowPage(direction, v)) + v % LabelPage::kVertices * row_bytes_;
  }

  [[gnu::always_inline]] void PrefetchDegree(Direction direction, Vertex v) const {
    if (const char* page = Peek(ListPageOf(direction, v))) {
      __builtin_prefetch(reinterpret_cast<const ListPage*>(page)->SlotAddress(Slot(v)));
    }
  }
  [[gnu::always_inline]] void PrefetchList(Direction direction, Vertex v) const {
    if (const char* page = Peek(ListPageOf(direction, v))) {
      const auto words = reinterpret_cast<const ListPage*>(page)->Words(Slot(v));
      PrefetchBytes(words.data(), std::min<size_t>(words.size_bytes(), 256));
    }
  }
  [[gnu::always_inline]] void PrefetchRow(Direction direction, Vertex v) const {
    if (const char* page = Peek(RowPage(direction, v))) {
      const char* row = page + v % LabelPage::kVertices * row_bytes_;
      for (size_t i = 0; i < row_bytes_; i += 64) __builtin_prefetch(row + i);
    }
  }
  void FetchLists(Direction direction, std::span<const Vertex> vertices) {
    for (const Vertex v : vertices) {
      if (Peek(ListPageOf(direction, v)) == nullptr) return FetchMissing(direction, vertices);
    }
  }
  void Poll();

  // Whole pages.

  static uint32_t Slot(Vertex v) { return v % ListPage::kVertices; }
  PageId ListPageOf(Direction direction, Vertex v) const {
    return {list_tables_[direction], v / ListPage::kVertices};
  }
  StoreKey KeyOf(PageId page) const;
  [[gnu::always_inline]] const char* Page(PageId page) {
    ++look_ups_;
    const char* resident = Peek(page);
    return resident != nullptr ? resident : Miss(page);
  }
  [[gnu::always_inline]] const ListPage& ListsOn(PageId page) {
    return *reinterpret_cast<const ListPage*>(Page(page));
  }
  // The landmarks' current rows.
  Highway CurrentHighway(Direction direction);
  // Reads pages in order until the cache is nearly full.
  void Warm();

  // These need the state to oneself.

  char* MutablePage(PageId page) {
    Page(page);
    const uint64_t entry = tables_[page.table][page.number].load(std::memory_order_relaxed);
    if ((entry & PageCache::kUnsaved) == 0) state_.cache.MarkDirty(page);
    return PageCache::Address(entry);
  }
  char* ReplacePage(PageId page, std::span<const char> bytes) {
    return state_.cache.Replace(pin_, page, bytes);
  }
  char* MutableRow(Direction direction, Vertex v) {
    return MutablePage(RowPage(direction, v)) + v % LabelPage::kVertices * row_bytes_;
  }
  void Widen(Distance distance);
  // Call it when GraphInfo::slots or chunks has grown.
  void Grown();

 private:
  static void PrefetchBytes(const void* start, size_t bytes) {
    for (size_t i = 0; i < bytes; i += 64) __builtin_prefetch(static_cast<const char*>(start) + i);
    __builtin_prefetch(static_cast<const char*>(start) + bytes);
  }

  PageId RowPage(Direction direction, Vertex v) const {
    return {row_tables_[direction], v / LabelPage::kVertices};
  }
  [[gnu::always_inline]] const ListPage& Lists(Direction direction, Vertex v) {
    return ListsOn(ListPageOf(direction, v));
  }
  [[gnu::always_inline]] const char* Peek(PageId page) const {
    const uint64_t entry = tables_[page.table][page.number].load();
    return (entry & PageCache::kResident) != 0 ? PageCache::Address(entry) : nullptr;
  }

  [[gnu::cold]] const char* Miss(PageId page);
  const char* AddStored(PageId page, std::string_view bytes);
  void FetchMissing(Direction direction, std::span<const Vertex> vertices);

  GraphState& state_;
  // Copies of the state's, taken by Begin, to save a load on every access.
  const PageCache::Entry* tables_[PageCache::kTables] = {};
  uint32_t list_tables_[2] = {};
  uint32_t row_tables_[2] = {};
  size_t row_bytes_ = 0;

  uint64_t look_ups_ = 0;
  uint64_t misses_ = 0;
  uint64_t pages_read_ = 0;
  const std::function<void()>* poll_ = nullptr;
  std::string value_;
  PageBuffer decoded_;
  LabelPage labels_;
  PageCache::Pin pin_;
};

static_assert(MutableGraph<PagedGraph>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
