#include "engine/storage/cache/page_history.h"

#include <algorithm>
#include <utility>

namespace rockhop {

std::optional<uint32_t> PageHistory::Listings::Find(uint32_t number) {
  const uint32_t* slot = slots_.Find(number);
  if (slot == nullptr || *slot == kTaken) return std::nullopt;
  return *slot;
}

bool PageHistory::Listings::Add(uint32_t number, uint32_t slot) {
  if (slots_.Get(number, slot) != slot) return false;
  numbers_.push_back(number);
  return true;
}

std::pair<uint32_t, uint32_t> PageHistory::Listings::Take() {
  const uint32_t number = numbers_.back();
  numbers_.pop_back();
  return {number, std::exchange(*slots_.Find(number), kTaken)};
}

std::optional<uint32_t> PageHistory::Find(Era from, uint32_t table, uint32_t number) {
  for (auto era = from; era != eras_.end(); ++era) {
    const auto listings = era->tables.find(table);
    if (listings == era->tables.end()) continue;
    if (const std::optional<uint32_t> slot = listings->second.Find(number)) return slot;
  }
  return std::nullopt;
}

// The oldest goes first, so the era before it, if any, is in use. That one takes over the pages
// that did not change during it.
bool PageHistory::Collect(size_t steps, const Release& release) {
  for (size_t step = 0; step < steps; ++step) {
    const auto era = std::ranges::find_if(eras_, &Pages::ended);
    if (era == eras_.end()) return false;
    if (era->tables.empty()) {
      eras_.erase(era);
      continue;
    }
    auto& [table, listings] = *era->tables.begin();
    if (listings.empty()) {
      era->tables.erase(era->tables.begin());
      continue;
    }
    const auto [number, slot] = listings.Take();
    const bool inherited = era != eras_.begin() && std::prev(era)->tables[table].Add(number, slot);
    if (!inherited) release(table, number, slot);
  }
  return true;
}

void PageHistory::ForgetTable(uint32_t table, const Release& release) {
  for (Pages& era : eras_) {
    const auto forgotten = era.tables.extract(table);
    while (!forgotten.empty() && !forgotten.mapped().empty()) {
      const auto [number, slot] = forgotten.mapped().Take();
      release(table, number, slot);
    }
  }
}

}  // namespace rockhop
