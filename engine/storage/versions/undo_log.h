#ifndef ROCKHOP_ENGINE_STORAGE_VERSIONS_UNDO_LOG_H_
#define ROCKHOP_ENGINE_STORAGE_VERSIONS_UNDO_LOG_H_

#include <algorithm>
#include <cstring>
#include <span>
#include <tuple>

#include "engine/base/memory/memory.h"
#include "engine/storage/cache/page_table.h"

namespace rockhop {

// What parts of pages held before they were changed where they lie.
class UndoLog {
 public:
  static constexpr uint32_t kWholePage = UINT32_MAX;

  struct Part {
    CachedPage page;
    uint32_t offset;  // kWholePage if it is all of it, which may have another size by now.
    uint32_t size;
    uint32_t saved_at;
  };

  // It may grow beyond `usual_bytes`, but then has to move.
  explicit UndoLog(size_t usual_bytes) : usual_bytes_(usual_bytes) {}

  size_t bytes() const { return used_ + parts_.size() * sizeof(Part); }

  [[gnu::always_inline]] void Save(CachedPage page, size_t offset, std::span<const char> bytes) {
    if (used_ + bytes.size() > saved_.size()) [[unlikely]] {
      MakeRoom(bytes.size());
    }
    std::memcpy(&saved_[used_], bytes.data(), bytes.size());
    const auto size = static_cast<uint32_t>(bytes.size());
    if (Continues(page, offset)) {
      parts_.back().size += size;
    } else {
      parts_.push_back({page, static_cast<uint32_t>(offset), size, static_cast<uint32_t>(used_)});
    }
    used_ += size;
  }

  // Calls visit(parts) once for each page, with its parts in the order that undoes them.
  template <class Visit>
  void ForEachPage(Visit visit) {
    std::ranges::sort(parts_, std::greater<>(),
                      [](const Part& part) { return std::tuple(part.page, part.saved_at); });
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
    used_ = 0;
  }

 private:
  bool Continues(CachedPage page, size_t offset) const {
    return !parts_.empty() && parts_.back().page == page &&
           size_t{parts_.back().offset} + parts_.back().size == offset;
  }

  // Most commits need the first size alone. The second takes memory only as it is touched.
  void MakeRoom(size_t more) {
    constexpr size_t kFirstBytes = 64 * kKiB;
    const size_t needed = used_ + more;
    Buffer<char> larger(needed <= kFirstBytes ? kFirstBytes : needed + usual_bytes_);
    std::copy_n(saved_.begin(), used_, larger.begin());
    saved_.swap(larger);
  }

  const size_t usual_bytes_;
  Buffer<Part> parts_;
  Buffer<char> saved_;
  size_t used_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_VERSIONS_UNDO_LOG_H_
