#include "engine/store/page_access.h"

#include <algorithm>

#include "engine/base/error.h"
#include "engine/store/key_pages.h"

namespace rockhop {
namespace {

PageAccess::View ViewOf(uint64_t entry) {
  if ((entry & PageCache::kResident) != 0) return {PageCache::Address(entry), {}};
  return {nullptr, PageCache::PackedBytes(entry)};
}

}  // namespace

void PageAccess::Begin(const std::function<void()>* poll) {
  poll_ = poll;
  for (uint32_t table = 0; table < kTables; ++table) {
    tables_[table] = state_.cache.table(state_.CacheTable(static_cast<Table>(table)));
  }
  if (role_ == kForQueries) packed_ = state_.packed;
  last_direction_ = Directions(state_.directed()).back();
  pin_.Enter();
}

void PageAccess::Poll() {
  pin_.Leave();
  if (poll_ != nullptr) (*poll_)();
  pin_.Enter();
}

PageAccess::View PageAccess::Missed(PageId page) {
  const uint64_t entry = Entry(page);
  const bool usable = (entry & PageCache::kPacked) != 0 && packed_[page.table];
  return usable && !state_.cache.IsAged(entry) ? ViewOf(entry) : Load(page, packed_[page.table]);
}

PageAccess::View PageAccess::Load(PageId page, bool packed) {
  if (const uint64_t entry = Entry(page); packed && (entry & PageCache::kPacked) != 0) {
    value_ = PageCache::PackedBytes(entry);
    return ViewOf(state_.cache.Add(pin_, SlotOf(page), value_, true));
  }
  ++misses_;
  if (const char* restored = state_.cache.Restore(pin_, SlotOf(page))) return {restored, {}};
  state_.stored->Get(StoreKey(page), value_);
  ++pages_read_;
  return Admit(page, value_, packed);
}

bool PageAccess::TryLoad(PageId page) {
  pin_.Leave();
  const bool read = state_.stored->TryGet(StoreKey(page), value_);
  pin_.Enter();
  if (!read) return false;
  ++look_ups_;
  ++misses_;
  ++pages_read_;
  Admit(page, value_, packed_[page.table]);
  return true;
}

PageAccess::View PageAccess::Admit(PageId page, std::string_view bytes, bool packed) {
  if (HoldsChunks(page.table)) {
    const StoredLists chunk(bytes, state_.info.options.weighted);
    if (chunk.hubs != 0 || chunk.starts[1] == 0) {
      Fail(Code::kCorruption, "chunk {} of a long adjacency list is missing", page.number);
    }
  }
  if (packed && (bytes.empty() || HoldsRows(page.table))) {
    return ViewOf(state_.cache.Add(pin_, SlotOf(page), bytes, true));
  }
  if (packed && PackedLists::Make({bytes, state_.info.options.weighted}, buffer_)) {
    return ViewOf(state_.cache.Add(pin_, SlotOf(page), buffer_, true));
  }
  Unpack(page, bytes);
  return ViewOf(state_.cache.Add(pin_, SlotOf(page), buffer_, false));
}

void PageAccess::Unpack(PageId page, std::string_view bytes) {
  if (HoldsLists(page.table)) {
    ListPage::Decode(bytes, LimitsOf(page.table), buffer_);
  } else if (HoldsRows(page.table)) {
    labels_.Decode(bytes);
    buffer_.resize(LabelPage::kVertices * state_.format.bytes());
    labels_.ToRows(state_.highways[page.table - kRows], buffer_.data());
  } else {
    BytePage::Make(buffer_, bytes);
  }
}

void PageAccess::Warm() {
  size_t room = state_.cache.ring_bytes() - state_.cache.ring_bytes() / 32;
  const auto read = [&](Table table) {
    const StoreKey first({table, 0});
    const auto admit = [&](std::string_view key, std::string_view bytes) {
      const PageId page{table, StoreKey::NumberIn(key)};
      if (page.number < state_.pages(table) && Entry(page) == 0) {
        Admit(page, bytes, packed_[table]);
        ++pages_read_;
        room -= std::min(room, PageCache::kLine + (packed_[table] ? bytes.size() : buffer_.size()));
      }
      return room > 0;
    };
    if (room > 0 && state_.pages(table) > 0)
      state_.stored->Scan(first.family(), first.prefix(), admit);
  };
  const std::initializer_list<Table> lists = {kChunks, kLists, kReverseLists};
  for (const Table table : {kKeyBuckets, kKeyNames, kCoreChunks, kCoreLists, kCoreReverseLists})
    read(table);
  if (!state_.info.core.exists) std::ranges::for_each(lists, read);
  for (const Table table : {kRows, kReverseRows}) read(table);
  if (state_.info.core.exists) std::ranges::for_each(lists, read);
}

void PageAccess::Grown() {
  End();
  state_.FitCache();
  Resume();
}

void PageAccess::Stage(PageId page, std::span<const char> bytes) {
  state_.cache.Replace(pin_, {state_.CacheTable(page.table, true), page.number}, bytes);
  End();
}

}  // namespace rockhop
