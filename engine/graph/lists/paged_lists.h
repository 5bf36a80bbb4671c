#ifndef ROCKHOP_ENGINE_GRAPH_LISTS_PAGED_LISTS_H_
#define ROCKHOP_ENGINE_GRAPH_LISTS_PAGED_LISTS_H_

#include <span>

#include "engine/graph/lists/packed_lists.h"
#include "engine/graph/page_access.h"
#include "index/graph.h"

namespace rockhop {

// The lists of the whole graph, of its core or of its hierarchy, in the form that the algorithms
// take (index/graph.h).
class PagedLists {
 public:
  // `forward` is the kind of its forward pages.
  PagedLists(PageAccess& pages, PageKind forward) : pages_(pages), forward_(forward) {}

  PageAccess& pages() const { return pages_; }
  const GraphState& state() const { return pages_.state(); }

  bool directed() const { return state().directed(); }
  bool weighted() const { return shape().weighted; }
  uint64_t slots() const { return shape().slots; }
  uint64_t arc_count() const { return shape().arcs; }
  bool has_every_vertex() const { return forward_ == state().info.labelled_lists(); }
  bool lists_resident() const { return !pages_.keeps_packed(forward_); }

  bool ListResident(Direction direction, Vertex v) const {
    return (pages_.Entry(PageOf(direction, v)) & (kResident | kPacked)) != 0;
  }

  bool Contains(Vertex v) {
    const ListPage* page = Hit(kForward, v);
    return page != nullptr ? page->present(Slot(v)) : MissedContains(v);
  }

  [[gnu::always_inline]] uint64_t Degree(Direction direction, Vertex v) {
    const ListPage* page = Hit(direction, v);
    return page != nullptr ? page->Degree(Slot(v)) : MissedDegree(direction, v);
  }

  template <class Visit>
  bool ForEachArcs(Direction direction, Vertex v, Visit visit) {
    for (size_t i = 0;; ++i) {
      const ListPage* page = Hit(direction, v);  // Anew for each chunk, which may evict it.
      const bool plain = page != nullptr && !page->hub(Slot(v));
      const ListPiece piece =
          plain ? ListPiece{page->ArcsOf(Slot(v)), true} : ReadPiece(direction, v, i);
      if (!visit(piece.arcs)) return false;
      if (piece.last) return true;
    }
  }

  // The same, without the pieces whose heads are all below `first`.
  template <class Visit>
  bool ForEachArcsFrom(Direction direction, Vertex v, Vertex first, Visit visit) {
    if (const ListPage* page = Hit(direction, v); page != nullptr && !page->hub(Slot(v)))
      return visit(page->ArcsOf(Slot(v)));
    for (size_t i = FindPiece(direction, v, first);; ++i) {
      const ListPiece piece = ReadPiece(direction, v, i);
      if (!visit(piece.arcs)) return false;
      if (piece.last) return true;
    }
  }
  // kInfinite if there is no such arc.
  Distance Weight(Direction direction, Vertex tail, Vertex head) {
    const ListPage* page = Hit(direction, tail);
    const bool plain = page != nullptr && !page->hub(Slot(tail));
    const Arcs arcs = plain ? page->ArcsOf(Slot(tail))
                            : ReadPiece(direction, tail, FindPiece(direction, tail, head)).arcs;
    const size_t at = arcs.PlaceOf(head);
    return at < arcs.size() && arcs.heads[at] == head ? arcs.weight(at) : kInfinite;
  }
  bool HasArc(Direction direction, Vertex tail, Vertex head) {
    return Weight(direction, tail, head) != kInfinite;
  }
  ListPiece ReadPiece(Direction direction, Vertex v, size_t index);

  [[gnu::always_inline]] void PrefetchDegree(Direction direction, Vertex v) const {
    const uint64_t entry = pages_.Entry(PageOf(direction, v));
    if (pages_.IsHit(entry)) {
      AsLists(PageHeader::Address(entry))->PrefetchSlot(Slot(v));
    } else if (const PackedLists* packed = PackedAt(entry)) {
      PrefetchLine(packed);
      PrefetchLine(packed->SlotAddress(Slot(v)));
    }
  }
  [[gnu::always_inline]] void PrefetchList(Direction direction, Vertex v) const {
    const uint64_t entry = pages_.Entry(PageOf(direction, v));
    if (pages_.IsHit(entry)) {
      const Arcs arcs = AsLists(PageHeader::Address(entry))->ArcsOf(Slot(v));
      PrefetchBytes(arcs.heads.data(), std::min(arcs.heads.size_bytes(), kMostPrefetched));
      if (arcs.weights != nullptr)
        PrefetchBytes(arcs.weights, std::min(arcs.size() * sizeof(Distance), kMostPrefetched));
    } else if (const PackedLists* packed = PackedAt(entry)) {
      const std::span<const char> bytes = packed->BytesOf(Slot(v));
      PrefetchBytes(bytes.data(), std::min(bytes.size(), kMostPrefetched));
    }
  }
  [[gnu::always_inline]] size_t FetchLists(Direction direction, std::span<const Vertex> vertices) {
    return pages_.Fetch(vertices.size(), [&](size_t i) { return PageOf(direction, vertices[i]); });
  }
  void Poll() { pages_.Poll(); }

  // Whole pages.

  static uint32_t Slot(Vertex v) { return v % ListPage::kVertices; }
  static const ListPage* AsLists(const char* page) {
    return reinterpret_cast<const ListPage*>(page);
  }
  PageId PageOf(Direction direction, Vertex v) const {
    return {pages_.KindFor(forward_, direction), v / ListPage::kVertices};
  }
  PageKind kind() const { return forward_; }
  PageKind chunk_kind() const { return ChunksOf(forward_); }

 protected:
  void SetKind(PageKind forward) { forward_ = forward; }

 private:
  ListShape shape() const { return state().info.lists(forward_); }

  static constexpr size_t kMostPrefetched = 4 * kCacheLine;

  static void PrefetchBytes(const void* start, size_t bytes) {
    for (size_t i = 0; i < bytes; i += kCacheLine)
      PrefetchLine(static_cast<const char*>(start) + i);
    PrefetchLine(static_cast<const char*>(start) + bytes);
  }

  [[gnu::always_inline]] const ListPage* Hit(Direction direction, Vertex v) {
    return AsLists(pages_.Hit(PageOf(direction, v)));
  }
  size_t FindPiece(Direction direction, Vertex v, Vertex head);
  bool MissedContains(Vertex v);
  uint64_t MissedDegree(Direction direction, Vertex v);
  Arcs ReadChunk(uint32_t chunk);
  static const PackedLists* PackedAt(uint64_t entry) {
    if ((entry & kPacked) == 0) return nullptr;
    return reinterpret_cast<const PackedLists*>(PageHeader::PackedStart(entry));
  }

  PageAccess& pages_;
  PageKind forward_;
  ArcsBuffer buffer_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LISTS_PAGED_LISTS_H_
