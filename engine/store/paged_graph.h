// One thread's view of a GraphState, in the form that the algorithms take (index/graph.h).

#ifndef ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
#define ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_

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

  // PageAccess::Bind must follow.
  PagedGraph(PageCache& cache, PageAccess::Role role)
      : OwnPageAccess{{cache, role}},
        PagedLists(access, kLists),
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

  const LandmarkSet& landmarks() const { return state().layout->landmarks; }
  const RowFormat& format() const { return access.format(); }
  PagedLists* core() { return state().info.core.exists ? &core_ : nullptr; }
  uint64_t core_size() const { return state().info.core.vertices; }
  Dictionary& keys() { return keys_; }
  bool rows_resident() const { return !state().packed[kRows]; }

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
    const uint64_t entry = access.Entry(RowPage(direction, v));
    if ((entry & kResident) != 0) {
      const char* row = PageHeader::Address(entry) + RowOffset(v);
      PrefetchLine(row);
      for (size_t i = kCacheLine; i < format().bytes(); i += kCacheLine) PrefetchLine(row + i);
    } else if ((entry & kPacked) != 0 && PageHeader::Address(entry) != nullptr) {
      constexpr size_t kUsualColumnLines = 4;
      for (size_t i = 0; i < kUsualColumnLines; ++i) {
        PrefetchLine(PageHeader::PackedStart(entry) + i * kCacheLine);
      }
    }
  }

  // Reads the pages that searches from these vertices start with, together.
  void FetchEnds(Direction side, std::span<const Vertex> vertices);

  // The landmarks' current rows.
  Highway CurrentHighway(Direction direction);

 protected:
  PageId RowPage(Direction direction, Vertex v) const {
    return {access.TableFor(kRows, direction), v / LabelPage::kVertices};
  }
  size_t RowOffset(Vertex v) const { return v % LabelPage::kVertices * format().bytes(); }

 private:
  const char* MissedRow(Direction direction, Vertex v);

  PagedLists core_;
  Dictionary keys_;
  RowCopy row_;
};

static_assert(LabelledGraph<PagedGraph>);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGED_GRAPH_H_
