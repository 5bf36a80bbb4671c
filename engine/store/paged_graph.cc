#include "engine/store/paged_graph.h"

#include <algorithm>

#include "engine/base/error.h"

namespace rockhop {

void PagedGraph::Begin(const std::function<void()>* poll) {
  poll_ = poll;
  for (const Direction direction : {kForward, kBackward}) {
    list_tables_[direction] = state_.ListTable(direction);
    row_tables_[direction] = state_.RowTable(direction);
    for (const uint32_t table : {list_tables_[direction], row_tables_[direction]}) {
      tables_[table] = state_.cache.table(table);
    }
  }
  tables_[GraphState::kChunkTable] = state_.cache.table(GraphState::kChunkTable);
  row_bytes_ = state_.format.bytes();
  pin_.Enter();
}

void PagedGraph::Poll() {
  pin_.Leave();
  if (poll_ != nullptr) (*poll_)();
  pin_.Enter();
}

StoreKey PagedGraph::KeyOf(PageId page) const {
  if (page.table == GraphState::kChunkTable) return StoreKey::Chunk(page.number);
  if (page.table < GraphState::kChunkTable) {
    return StoreKey::Lists(static_cast<Direction>(page.table), page.number);
  }
  return StoreKey::Labels(page.table == row_tables_[kForward] ? kForward : kBackward, page.number);
}

const char* PagedGraph::Miss(PageId page) {
  ++misses_;
  if (const char* restored = state_.cache.Restore(pin_, page)) return restored;
  state_.stored->Get(KeyOf(page), value_);
  return AddStored(page, value_);
}

const char* PagedGraph::AddStored(PageId page, std::string_view bytes) {
  ++pages_read_;
  if (page.table <= GraphState::kChunkTable) {
    const ListPage& lists =
        ListPage::Decode(bytes, {weighted(), slots(), state_.info.chunks}, decoded_);
    if (page.table == GraphState::kChunkTable && (lists.hub(0) || lists.Words(0).empty())) {
      Fail(Code::kCorruption, "chunk {} of a long adjacency list is missing", page.number);
    }
  } else {
    labels_.Decode(bytes);
    decoded_.resize(LabelPage::kVertices * row_bytes_);
    labels_.ToRows(state_.highways[page.table - row_tables_[kForward]], decoded_.data());
  }
  return state_.cache.Add(pin_, page, decoded_);
}

void PagedGraph::FetchMissing(Direction direction, std::span<const Vertex> vertices) {
  constexpr size_t kMost = 16;
  for (const Vertex v : vertices.first(std::min(kMost, vertices.size()))) {
    const PageId page = ListPageOf(direction, v);
    if (tables_[page.table][page.number].load() == 0) Miss(page);
  }
}

void PagedGraph::Warm() {
  size_t room = state_.cache.ring_bytes() / 8 * 7;
  const auto read = [&](uint32_t table, uint64_t pages) {
    const StoreKey first = KeyOf({table, 0});
    state_.stored->Scan(first.family(), first.prefix(),
                        [&](std::string_view key, std::string_view bytes) {
                          const PageId page{table, StoreKey::NumberIn(key)};
                          if (page.number < pages && tables_[table][page.number].load() == 0) {
                            AddStored(page, bytes);
                            room -= std::min(room, decoded_.size() + PageCache::kLine);
                          }
                          return room > 0;
                        });
  };
  read(GraphState::kChunkTable, state_.info.chunks);
  for (const Direction direction : Directions(directed()))
    read(list_tables_[direction], state_.list_pages());
  for (const Direction direction : Directions(directed()))
    read(row_tables_[direction], state_.row_pages());
}

Highway PagedGraph::CurrentHighway(Direction direction) {
  std::vector<Distance> distances;
  for (const Vertex landmark : landmarks().vertices()) {
    const char* row = Row(direction, landmark);
    for (int lane = 0; lane < landmarks().size(); ++lane)
      distances.push_back(format().Get(row, lane));
  }
  return {format(), std::move(distances)};
}

void PagedGraph::Widen(Distance distance) {
  const RowFormat narrow = state_.format;
  const RowFormat wide = RowFormat::Holding(narrow.landmarks(), distance);
  PageBuffer rows(LabelPage::kVertices * wide.bytes());
  for (const Direction direction : Directions(directed())) {
    const uint32_t table = row_tables_[direction];
    for (uint32_t number = 0; number < state_.row_pages(); ++number) {
      if (!state_.cache.dirty({table, number})) continue;
      wide.Convert(rows.data(), narrow, Page({table, number}), LabelPage::kVertices);
      ReplacePage({table, number}, rows);
    }
    state_.cache.DropClean(table);
    state_.highways[direction] = Highway(wide, state_.highways[direction].distances());
  }
  state_.format = wide;
  row_bytes_ = wide.bytes();
}

void PagedGraph::Grown() {
  End();
  state_.ReserveTables();
  Begin(poll_);
}

}  // namespace rockhop
