#ifndef ROCKHOP_ENGINE_STORE_UNDO_LOG_H_
#define ROCKHOP_ENGINE_STORE_UNDO_LOG_H_

#include <algorithm>
#include <cstring>
#include <span>
#include <tuple>

#include "engine/base/memory.h"
#include "engine/store/schema.h"

namespace rockhop {

// What parts of pages held before they were changed where they lie.
class UndoLog {
 public:
  struct Part {
    PageId page;
    uint32_t offset;
    uint32_t size;
    uint32_t saved_at;
  };

  size_t bytes() const { return saved_.size() + parts_.size() * sizeof(Part); }

  void Save(PageId page, size_t offset, std::span<const char> bytes) {
    const size_t at = saved_.size();
    parts_.push_back({page, static_cast<uint32_t>(offset), static_cast<uint32_t>(bytes.size()),
                      static_cast<uint32_t>(at)});
    saved_.resize(at + bytes.size());
    std::memcpy(&saved_[at], bytes.data(), bytes.size());
  }

  // Calls visit(parts) once for each page, with its parts in the order that undoes them.
  template <class Visit>
  void ForEachPage(Visit visit) {
    std::ranges::sort(parts_, std::greater<>(), [](const Part& part) {
      return std::tuple(part.page.table, part.page.number, part.saved_at);
    });
    for (auto first = parts_.begin(); first != parts_.end();) {
      const auto end = std::find_if(first, parts_.end(),
                                    [&](const Part& part) { return part.page != first->page; });
      visit(std::span<const Part>(std::exchange(first, end), end));
    }
  }
  std::span<const char> BytesOf(const Part& part) const {
    return {&saved_[part.saved_at], part.size};
  }

  void Clear() {
    parts_.clear();
    saved_.clear();
  }

 private:
  Buffer<Part> parts_;
  Buffer<char> saved_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_UNDO_LOG_H_
