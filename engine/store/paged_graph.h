// One thread's view of a GraphState, in the form that the algorithms take (index/graph.h).

#ifndef ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
#define ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_

#include <functional>
#include <span>

#include "engine/store/dictionary.h"
#include "engine/store/paged_lists.h"

namespace rockhop {

// A base, so that it is made before the lists that use it.
struct OwnPageAccess {
  PageAccess access;
};

class PagedGraph : private OwnPageAccess, public PagedLists {
 public:
  using Lists = PagedLists;

  PagedGraph(GraphState& state, PageAccess::Role role)
      : OwnPageAccess{{state, role}},
        PagedLists(access, kLists),
        state_(state),
        core_(access, kCoreLists),
        keys_(access) {}

  // As PageAccess has them.
  void Begin(const std::function<void()>* poll = nullptr) { access.Begin(poll); }
  void End() { access.End(); }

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

  const LandmarkSet& landmarks() const { return state_.landmarks; }
  const RowFormat& format() const { return state_.format; }
  PagedLists* core() { return state_.info.core.exists ? &core_ : nullptr; }
  Dictionary& keys() { return keys_; }
  bool rows_resident() const { return !access.keeps_packed(kRows); }

  // The vertex that has `key`, or kNoVertex.
  Vertex Find(const Key& key) {
    const Vertex v = keys_.Find(key);
    return v != kNoVertex && Contains(v) ? v : kNoVertex;
  }

  [[gnu::always_inline]] const char* Row(Direction direction, Vertex v) {
    const char* page = access.Hit(RowPage(direction, v));
    return page != nullptr ? page + RowOffset(v) : MissedRow(direction, v);
  }
  [[gnu::always_inline]] void PrefetchRow(Direction direction, Vertex v) const {
    if (const char* page = access.Peek(RowPage(direction, v))) {
      const char* row = page + RowOffset(v);
      for (size_t i = 0; i < format().bytes(); i += PageCache::kLine) __builtin_prefetch(row + i);
    } else if (const uint64_t entry = access.Entry(RowPage(direction, v));
               (entry & PageCache::kPacked) != 0) {
      constexpr size_t kUsualColumnLines = 4;
      const char* start = PageCache::PackedStart(entry);
      for (size_t i = 0; start != nullptr && i < kUsualColumnLines; ++i)
        __builtin_prefetch(start + i * PageCache::kLine);
    }
  }
  // Reads the pages that searches from these vertices start with, together.
  void FetchEnds(Direction side, std::span<const Vertex> vertices);

  // The landmarks' current rows.
  Highway CurrentHighway(Direction direction);

  // These need the state to oneself.

  char* MutableRow(Direction direction, Vertex v) {
    return access.Mutable(RowPage(direction, v)) + RowOffset(v);
  }
  void Widen(Distance distance);

 private:
  PageId RowPage(Direction direction, Vertex v) const {
    return {access.TableFor(kRows, direction), v / LabelPage::kVertices};
  }
  size_t RowOffset(Vertex v) const { return v % LabelPage::kVertices * format().bytes(); }
  const char* MissedRow(Direction direction, Vertex v);

  GraphState& state_;
  PagedLists core_;
  Dictionary keys_;
  RowCopy row_;
};

static_assert(MutableGraph<PagedGraph>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
