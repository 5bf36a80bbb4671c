// Which old page each version of the graph sees.
//
// Invariant: there is an era for each version that is in use, oldest first. An era lists the pages
// that were changed between its version and the next one's, with the slot that holds each as it
// was. So a version sees the first listing of a page from its era on, or else the newest page.
// An era whose version has gone stays until it has been collected, which can be done in small
// steps.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_

#include <functional>
#include <list>
#include <map>
#include <optional>
#include <vector>

#include "engine/base/memory/number_map.h"

namespace rockhop {

class PageHistory {
  // The pages of one table in one era.
  class Listings {
   public:
    bool empty() const { return numbers_.empty(); }
    std::optional<uint32_t> Find(uint32_t number);
    // Fails if the page is listed.
    bool Add(uint32_t number, uint32_t slot);
    // Removes some listing, and returns its number and slot. No Add may follow.
    std::pair<uint32_t, uint32_t> Take();

   private:
    static constexpr uint32_t kTaken = UINT32_MAX;

    NumberMap<uint32_t> slots_{nullptr};  // By page number.
    std::vector<uint32_t> numbers_;
  };

  struct Pages {
    std::map<uint32_t, Listings> tables;
    bool ended = false;
  };

 public:
  using Era = std::list<Pages>::iterator;

  // About the memory for each listing.
  static constexpr size_t kBytesPerSlot = 40;

  Era BeginEra() { return eras_.emplace(eras_.end()); }
  // Not for the newest era.
  static void EndEra(Era era) { era->ended = true; }

  // Lists a page in the newest era.
  void Add(uint32_t table, uint32_t number, uint32_t slot) {
    eras_.back().tables[table].Add(number, slot);
  }
  std::optional<uint32_t> Find(Era from, uint32_t table, uint32_t number);
  bool Lists(uint32_t table, uint32_t number) {
    return Find(eras_.begin(), table, number).has_value();
  }

  // Both pass the listings that no version needs any more to release(table, number, slot).
  using Release = std::function<void(uint32_t, uint32_t, uint32_t)>;
  // Takes up to `steps` listings out of the eras that have ended. Returns whether more are left.
  bool Collect(size_t steps, const Release& release);
  void ForgetTable(uint32_t table, const Release& release);

 private:
  std::list<Pages> eras_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_
