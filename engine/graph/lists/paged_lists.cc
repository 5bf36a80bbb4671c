#include "engine/graph/lists/paged_lists.h"

namespace rockhop {

bool PagedLists::MissedContains(Vertex v) {
  const PageAccess::View view = pages_.Missed(PageOf(kForward, v));
  if (view.unpacked != nullptr) return AsLists(view.unpacked)->present(Slot(v));
  return PackedLists::At(view.packed).present(Slot(v));
}

uint64_t PagedLists::MissedDegree(Direction direction, Vertex v) {
  const PageAccess::View view = pages_.Missed(PageOf(direction, v));
  if (view.unpacked != nullptr) return AsLists(view.unpacked)->Degree(Slot(v));
  return PackedLists::At(view.packed).Degree(Slot(v));
}

size_t PagedLists::FindPiece(Direction direction, Vertex v, Vertex head) {
  const PageAccess::View view = pages_.Find(PageOf(direction, v));
  if (view.unpacked == nullptr) {
    const PackedLists& packed = PackedLists::At(view.packed);
    return packed.hub(Slot(v)) ? packed.FindChunk(Slot(v), head) : 0;
  }
  const ListPage& lists = *AsLists(view.unpacked);
  return lists.hub(Slot(v)) ? HubDirectory(lists.Words(Slot(v))).Find(head) : 0;
}

ListPiece PagedLists::ReadPiece(Direction direction, Vertex v, size_t index) {
  const PageId page = PageOf(direction, v);
  const uint32_t slot = Slot(v);
  PageAccess::View view{pages_.Peek(page), {}};
  if (view.unpacked == nullptr) view = pages_.Missed(page);
  if (view.unpacked == nullptr) {
    const PackedLists& packed = PackedLists::At(view.packed);
    const ListPage::Limits limits = pages_.LimitsOf(forward_);
    const bool last = index + 1 == packed.size(slot) / 2;
    if (!packed.hub(slot)) return {packed.Unpack(slot, limits, buffer_), true};
    return {ReadChunk(packed.Chunk(slot, index, limits)), last};
  }
  const ListPage& lists = *AsLists(view.unpacked);
  if (!lists.hub(slot)) return {lists.ArcsOf(slot), true};
  const HubDirectory directory(lists.Words(slot));
  const bool last = index + 1 == directory.chunks();
  return {ReadChunk(directory.chunk(index)), last};
}

Arcs PagedLists::ReadChunk(uint32_t chunk) {
  const PageAccess::View view = pages_.Find({chunk_kind(), chunk});
  if (view.unpacked != nullptr) return AsLists(view.unpacked)->ArcsOf(0);
  return PackedLists::At(view.packed).Unpack(0, pages_.LimitsOf(forward_), buffer_);
}

}  // namespace rockhop
