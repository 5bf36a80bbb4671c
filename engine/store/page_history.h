// Which old page each version of the graph sees.
//
// Invariant: there is an era for each version that is in use, oldest first. An era lists the pages
// that were changed between its version and the next one's, with the slot that holds each as it
// was. So a version sees the first listing of a page from its era on, or else the newest page.

#ifndef ROCKHOP_ENGINE_STORE_PAGE_HISTORY_H_
#define ROCKHOP_ENGINE_STORE_PAGE_HISTORY_H_

#include <functional>
#include <list>
#include <map>
#include <optional>

#include "index/vertex_map.h"

namespace rockhop {

class PageHistory {
 public:
  using Slots = VertexMap<uint32_t>;                  // By page number.
  using Eras = std::list<std::map<uint32_t, Slots>>;  // By table.
  using Era = Eras::iterator;

  // About the memory for each listing.
  static constexpr size_t kBytesPerSlot = 32;

  Era BeginEra() { return eras_.emplace(eras_.end()); }

  // Lists a page in the newest era.
  void Add(uint32_t table, uint32_t number, uint32_t slot) {
    SlotsOf(std::prev(eras_.end()), table).Get(number, slot);
  }
  std::optional<uint32_t> Find(Era from, uint32_t table, uint32_t number);
  bool Lists(uint32_t table, uint32_t number) {
    return Find(eras_.begin(), table, number).has_value();
  }

  // Both pass the listings that no version needs any more to release(table, number, slot).
  using Release = std::function<void(uint32_t, uint32_t, uint32_t)>;
  void EndEra(Era era, const Release& release);
  void ForgetTable(uint32_t table, const Release& release);

 private:
  static Slots& SlotsOf(Era era, uint32_t table) {
    return era->try_emplace(table, nullptr).first->second;
  }

  Eras eras_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PAGE_HISTORY_H_
