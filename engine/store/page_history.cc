#include "engine/store/page_history.h"

namespace rockhop {

std::optional<uint32_t> PageHistory::Find(Era from, uint32_t table, uint32_t number) {
  for (auto era = from; era != eras_.end(); ++era) {
    const auto slots = era->find(table);
    if (slots == era->end()) continue;
    if (const uint32_t* slot = slots->second.Find(number)) return *slot;
  }
  return std::nullopt;
}

// The era before takes over the pages that did not change during it.
void PageHistory::EndEra(Era era, const Release& release) {
  const std::map<uint32_t, Slots> ended = std::move(*era);
  const auto later = eras_.erase(era);
  for (const auto& [table, slots] : ended) {
    Slots* const heir = later == eras_.begin() ? nullptr : &SlotsOf(std::prev(later), table);
    slots.ForEach([&, id = table](uint32_t number, uint32_t slot) {
      if (heir == nullptr || heir->Get(number, slot) != slot) release(id, number, slot);
    });
  }
}

void PageHistory::ForgetTable(uint32_t table, const Release& release) {
  for (auto& era : eras_) {
    const auto forgotten = era.extract(table);
    if (forgotten.empty()) continue;
    forgotten.mapped().ForEach(
        [&](uint32_t number, uint32_t slot) { release(table, number, slot); });
  }
}

}  // namespace rockhop
