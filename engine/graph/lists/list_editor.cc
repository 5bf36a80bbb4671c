#include "engine/graph/lists/list_editor.h"

#include <algorithm>

namespace rockhop {

ListEditor::Place ListEditor::Locate(Direction direction, Vertex tail, Vertex head) {
  Place place{};
  place.page = place.home = graph_.PageOf(direction, tail);
  place.slot = place.home_slot = PagedLists::Slot(tail);
  const ListPage& home = Read(place.home);
  Arcs arcs = home.ArcsOf(place.slot);
  place.hub = home.hub(place.slot);
  if (place.hub) {
    const HubDirectory directory(arcs.heads);
    place.chunk_index = directory.Find(head);
    place.page = {graph_.chunk_kind(), directory.chunk(place.chunk_index)};
    place.slot = 0;
    arcs = Read(place.page).ArcsOf(0);
  }
  place.size = arcs.size();
  place.position = arcs.PlaceOf(head);
  const bool found = place.position < place.size && arcs.heads[place.position] == head;
  place.weight = found ? arcs.weight(place.position) : kInfinite;
  return place;
}

ListPage& ListEditor::Edit(PageId page, size_t words) {
  const ListPage& old = Read(page);
  if (old.used() + words <= old.capacity())
    return *reinterpret_cast<ListPage*>(writer_.Mutable(page));
  old.CopyTo(buffer_, words + old.used() / 4);
  return *reinterpret_cast<ListPage*>(writer_.Replace(page, buffer_));
}

void ListEditor::Split(const Place& place) {
  uint64_t& chunks = writer_.info().chunks_of(graph_.kind());
  const auto chunk = static_cast<uint32_t>(chunks++);
  writer_.Grown();

  const size_t kept = place.hub ? place.size / 2 : 0;
  const Arcs all = Read(place.page).ArcsOf(place.slot);
  const Arcs moved = all.From(kept);
  const uint32_t words[] = {static_cast<uint32_t>(place.size), moved.heads[0], chunk};
  ListPage::Make(buffer_, moved.size() + 1, graph_.weighted()).Splice(0, 0, 0, moved);
  writer_.Replace({graph_.chunk_kind(), chunk}, buffer_);
  Edit(place.page).Splice(place.slot, kept, place.size - kept, {});

  ListPage& home = Edit(place.home, std::size(words));
  if (place.hub) {
    home.Splice(place.home_slot, HubDirectory::Position(place.chunk_index + 1), 0,
                {std::span(words).subspan(1)});
  } else {
    home.Splice(place.home_slot, 0, 0, {words});
    home.SetHub(place.home_slot, true);
  }
}

Distance ListEditor::Lower(Direction direction, Vertex tail, Vertex head, Distance weight) {
  ROCKHOP_ASSERT(tail != head);
  ROCKHOP_ASSERT(std::max(tail, head) < graph_.slots());
  Place place = Locate(direction, tail, head);
  if (place.weight != kInfinite) {
    if (weight < place.weight) SetWeight(place, weight);
    return place.weight;
  }
  if (place.size >= (place.hub ? ListPage::kMaxChunk : ListPage::kMaxInline)) {
    Split(place);
    place = Locate(direction, tail, head);
  }
  Edit(place.page, 1).Splice(place.slot, place.position, 0, {{&head, 1}, &weight});
  if (place.hub) ++Edit(place.home).Word(place.home_slot, 0);
  return kInfinite;
}

void ListEditor::SetWeight(Direction direction, Vertex tail, Vertex head, Distance weight) {
  SetWeight(Locate(direction, tail, head), weight);
}

void ListEditor::SetWeight(const Place& place, Distance weight) {
  ROCKHOP_ASSERT(place.weight != kInfinite);
  Edit(place.page).Weight(place.slot, place.position) = weight;
  if (place.hub) Edit(place.home);  // A checkpoint tells by this page whose edges have changed.
}

Distance ListEditor::Erase(Direction direction, Vertex tail, Vertex head) {
  const Place place = Locate(direction, tail, head);
  if (place.weight == kInfinite) return kInfinite;
  Edit(place.page).Splice(place.slot, place.position, 1, {});
  if (place.hub) {
    ListPage& home = Edit(place.home);
    const bool emptied = --home.Word(place.home_slot, 0) == 0;
    if (place.size == 1)
      home.Splice(place.home_slot, HubDirectory::Position(place.chunk_index), 2, {});
    if (emptied) {
      home.Splice(place.home_slot, 0, 1, {});
      home.SetHub(place.home_slot, false);
    }
  }
  return place.weight;
}

Vertex ListEditor::LastHead(Direction direction, Vertex tail) {
  const Place place = Locate(direction, tail, kNoVertex);
  return place.size == 0 ? kNoVertex : Read(place.page).Words(place.slot).back();
}

void ListEditor::SetPresent(Vertex v, bool present) {
  Edit(graph_.PageOf(kForward, v)).SetPresent(PagedLists::Slot(v), present);
}

}  // namespace rockhop
