#include "engine/graph/page_access.h"

#include <algorithm>

#include "engine/graph/hierarchy/number_page.h"
#include "engine/graph/keys/key_pages.h"
#include "engine/graph/lists/packed_lists.h"

namespace rockhop {
namespace {

PageAccess::View ViewOf(uint64_t entry) {
  if ((entry & kResident) != 0) return {PageHeader::Address(entry), {}};
  return {nullptr, PageHeader::PackedBytes(entry)};
}

// A page of a hierarchy's core has thousands of arcs, of which a repair reads one list.
std::bitset<kPageKinds> KindsThatRepairsSkim(const GraphInfo& info) {
  std::bitset<kPageKinds> kinds;
  for (const PageKind kind : {kCoreLists, kCoreReverseLists, kCoreChunks})
    kinds[kind] = info.hierarchy.exists;
  return kinds;
}

}  // namespace

// A new layout has a new table, which counts as a move. So an old one's address misleads no one.
void PageAccess::Bind(const GraphState& state, const PageCache::Viewpoint& viewpoint) {
  state_ = &state;
  viewpoint_ = viewpoint;
  hit_flags_ = viewpoint ? kResident | kSuperseded : kResident;
  packed_ = role_ == kForQueries ? state.packed : state.packed & KindsThatRepairsSkim(state.info);
  last_direction_ = Directions(state.directed()).back();
  format_ = state.layout->format;
  if (std::exchange(layout_, state.layout.get()) != state.layout.get()) moves_ = 0;
}

void PageAccess::FindTables() {
  moves_ = cache_.moves();
  for (uint32_t table = 0; table < kPageKinds; ++table)
    tables_[table] = layout_->tables[table]->entries();
}

PageAccess::View PageAccess::Load(PageId page, bool packed) {
  ROCKHOP_ASSERT(pin_.entered());
  ROCKHOP_COSTLY_ASSERT(page.number < state_->pages(page.kind));
  for (;;) {
    uint64_t entry = Entry(page);
    if ((entry & (kDirty | kSuperseded)) != 0) {
      entry = cache_.Find(pin_, InCache(page), viewpoint_);
      FollowMoves();
    }
    const bool usable = packed && (entry & kPacked) != 0;
    if ((entry & kResident) != 0 || (usable && !cache_.IsAged(entry))) return ViewOf(entry);
    // The pin has stayed entered, so no commit after that entry can have reached this source.
    std::shared_ptr<const GraphPageSource> source = SourceOf(page.kind);
    if (usable) {
      value_ = PageHeader::PackedBytes(entry);
      entry = cache_.Add(pin_, InCache(page), viewpoint_, *source, value_, kPacked);
    } else {
      End();
      value_.clear();
      if (!source->outdated) source->checkpoint->Get(StoreKeyOf(page), value_);
      ++misses_;
      ++pages_read_;
      entry = Admit(page, *source, value_, packed);
    }
    FollowMoves();
    // While the pin is entered, the table keeps a source that it has.
    if (source.get() == &state_->table(page.kind).source()) return ViewOf(entry);
    LetGo(std::move(source));
  }
}

// The last user of an old checkpoint closes it, which may block.
void PageAccess::LetGo(std::shared_ptr<const PageSource> source) {
  End();
  source.reset();
  Resume();
}

bool PageAccess::TryLoad(PageId page) {
  std::shared_ptr<const GraphPageSource> source = SourceOf(page.kind);
  End();
  value_.clear();
  const bool read = source->outdated || source->checkpoint->TryGet(StoreKeyOf(page), value_);
  if (read) {
    ++look_ups_;
    ++misses_;
    ++pages_read_;
    Admit(page, *source, value_, packed_[page.kind]);
  }
  LetGo(std::move(source));
  return read;
}

uint64_t PageAccess::Admit(PageId page, const GraphPageSource& source, std::string_view bytes,
                           bool packed) {
  const auto add = [&](std::span<const char> contents, PageFlag form) {
    return cache_.Add(pin_, InCache(page), viewpoint_, source, contents, form);
  };
  const bool weighted = HoldsLists(page.kind) && LimitsOf(page.kind).weighted;
  if (HoldsChunks(page.kind)) {
    const StoredLists chunk(bytes, weighted);
    if (chunk.hubs != 0 || chunk.starts[1] == 0) {
      Fail(Code::kCorruption, "chunk {} of a long adjacency list is missing", page.number);
    }
  }
  if (packed && (bytes.empty() || HoldsRows(page.kind))) return add(bytes, kPacked);
  if (packed && PackedLists::Make({bytes, weighted}, buffer_)) return add(buffer_, kPacked);
  Unpack(page, source, bytes);
  return add(buffer_, kResident);
}

void PageAccess::Unpack(PageId page, const GraphPageSource& source, std::string_view bytes) {
  if (HoldsLists(page.kind)) {
    ListPage::Decode(bytes, LimitsOf(page.kind), buffer_);
  } else if (HoldsRows(page.kind)) {
    labels_.Decode(bytes);
    buffer_.resize(LabelPage::kVertices * format_.bytes());
    labels_.ToRows(source.highway, buffer_.data());
  } else if (HoldsNumbers(page.kind)) {
    const GraphInfo& info = state_->info;
    NumberPage::Decode(bytes, page.kind == kNodesOfVertices ? info.nodes() : info.slots, buffer_);
  } else {
    BytePage::Make(buffer_, bytes);
  }
}

void PageAccess::Warm() {
  constexpr size_t kSpareShare = 32;
  size_t room = cache_.ring_bytes() - cache_.ring_bytes() / kSpareShare;
  const auto read = [&](PageKind table) {
    const std::shared_ptr<const GraphPageSource> source = SourceOf(table);
    if (room == 0 || state_->pages(table) == 0 || source->outdated) return;
    const StoreKey first = StoreKeyOf({table, 0});
    const auto admit = [&](std::string_view key, std::string_view bytes) {
      const PageId page{table, StoreKey::NumberIn(key)};
      if (page.number < state_->pages(table) && Entry(page) == 0) {
        Admit(page, *source, bytes, packed_[table]);
        ++pages_read_;
        room -= std::min(room, kCacheLine + (packed_[table] ? bytes.size() : buffer_.size()));
      }
      return room > 0;
    };
    source->checkpoint->Scan(first.family(), first.prefix(), admit);
  };
  const bool has_core = state_->info.core.exists;
  const std::initializer_list<PageKind> lists = {kChunks, kLists, kReverseLists};
  for (const PageKind table :
       {kKeyBuckets, kKeyNames, kCoreChunks, kCoreLists, kCoreReverseLists}) {
    read(table);
  }
  if (!has_core) std::ranges::for_each(lists, read);
  for (const PageKind table : {kRows, kReverseRows}) read(table);
  for (const PageKind kind : {kNodesOfVertices, kUpChunks, kUpLists, kUpReverseLists}) read(kind);
  if (has_core) std::ranges::for_each(lists, read);
  for (const PageKind kind : {kVerticesOfNodes, kDownChunks, kDownLists, kDownReverseLists})
    read(kind);
}

}  // namespace rockhop
