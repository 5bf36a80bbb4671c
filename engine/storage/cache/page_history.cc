#include "engine/storage/cache/page_history.h"

#include <numeric>

#include "engine/base/check.h"

namespace rockhop {

PageHistory::Era PageHistory::BeginEra() {
  cared_for_.try_emplace(cared_for_.end(), ++newest_);
  return newest_;
}

void PageHistory::EndEra(Era era) {
  auto ended = cared_for_.extract(era);
  if (!ended.mapped().empty()) waiting_.push_back(std::move(ended.mapped()));
}

void PageHistory::Add(uint32_t table, uint32_t number, uint32_t slot) {
  const Place place{table, number, newest_};
  const auto after = listings_.lower_bound(place);
  ROCKHOP_ASSERT(after == listings_.end() || after->first != place);
  Era first = 0;
  if (after != listings_.begin()) {
    const Place& before = std::prev(after)->first;
    if (before.table == table && before.number == number) first = before.last + 1;
  }
  listings_.emplace_hint(after, place, Listing{first, slot});
  cared_for_.rbegin()->second.push_back(place);
}

std::optional<uint32_t> PageHistory::Find(Era era, uint32_t table, uint32_t number) const {
  const auto found = listings_.lower_bound({table, number, era});
  if (found == listings_.end() || found->first.table != table || found->first.number != number)
    return std::nullopt;
  return found->second.slot;
}

// Eras mostly end in their order or against it. With a carer in the middle, a listing then changes
// hands only as often as its run can be halved.
PageHistory::Places* PageHistory::FindCarer(Era first, Era last) {
  const auto oldest = cared_for_.lower_bound(first);
  if (oldest == cared_for_.end() || oldest->first > last) return nullptr;
  const Era youngest = std::prev(cared_for_.upper_bound(last))->first;
  return &cared_for_.lower_bound(std::midpoint(oldest->first, youngest))->second;
}

bool PageHistory::Collect(size_t steps, const Release& release) {
  for (size_t step = 0; step < steps && !waiting_.empty(); ++step) {
    const Place place = waiting_.back().back();
    waiting_.back().pop_back();
    if (waiting_.back().empty()) waiting_.pop_back();
    const auto listing = listings_.find(place);
    if (listing == listings_.end()) continue;  // Its table has gone.
    if (Places* const heir = FindCarer(listing->second.first, place.last)) {
      heir->push_back(place);
      continue;
    }
    const uint32_t slot = listing->second.slot;
    listings_.erase(listing);
    release(place.table, place.number, slot);
  }
  return !waiting_.empty();
}

void PageHistory::ForgetTable(uint32_t table, const Release& release) {
  auto listing = listings_.lower_bound({table, 0, 0});
  while (listing != listings_.end() && listing->first.table == table) {
    release(table, listing->first.number, listing->second.slot);
    listing = listings_.erase(listing);
  }
}

}  // namespace rockhop
