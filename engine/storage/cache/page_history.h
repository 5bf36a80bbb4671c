// Which old page each version of the graph sees.
//
// Each version has an era, and eras are numbered as they begin. A listing says which slot holds a
// page as it was during a run of eras. A version that no listing covers sees the newest page.
//
// Invariant: each listing is either in the care of one era of its run that has not ended, or waits
// to be looked at. So the cost of an era's end follows its own listings, however many eras there
// are.

#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace rockhop {

class PageHistory {
 public:
  using Era = uint64_t;
  // About the memory for each listing.
  static constexpr size_t kBytesPerSlot = 96;

  Era BeginEra();
  // Requires: it is not the newest era.
  void EndEra(Era era);

  // Lists a page as it has been up to the newest era.
  void Add(uint32_t table, uint32_t number, uint32_t slot);
  std::optional<uint32_t> Find(Era era, uint32_t table, uint32_t number) const;
  bool Lists(uint32_t table, uint32_t number) const { return Find(0, table, number).has_value(); }

  // Both pass the listings that no version needs any more to release(table, number, slot).
  using Release = std::function<void(uint32_t, uint32_t, uint32_t)>;
  // Looks at up to `steps` listings of the eras that have ended. Returns whether more are left.
  bool Collect(size_t steps, const Release& release);
  void ForgetTable(uint32_t table, const Release& release);

 private:
  struct Place {
    friend auto operator<=>(const Place&, const Place&) = default;

    uint32_t table;
    uint32_t number;
    Era last;
  };
  struct Listing {
    Era first;
    uint32_t slot;
  };
  using Places = std::vector<Place>;

  // Those of an era of that run which has not ended, or null.
  Places* FindCarer(Era first, Era last);

  std::map<Place, Listing> listings_;
  std::map<Era, Places> cared_for_;
  std::vector<Places> waiting_;  // None is empty.
  Era newest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_HISTORY_H_
