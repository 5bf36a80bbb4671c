#ifndef ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_SET_H_
#define ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_SET_H_

#include <array>
#include <bit>
#include <cstdint>
#include <map>

namespace rockhop {

// Page numbers, at a cost that follows how many there are and not how large they are.
class PageSet {
 public:
  uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  bool Has(uint32_t number) const {
    const auto block = blocks_.find(number / kBlockPages);
    return block != blocks_.end() && (block->second[WordOf(number)] & BitOf(number)) != 0;
  }

  // Returns false if it was there already.
  bool Add(uint32_t number) {
    uint64_t& word = blocks_[number / kBlockPages][WordOf(number)];
    if ((word & BitOf(number)) != 0) return false;
    word |= BitOf(number);
    ++size_;
    return true;
  }

  // In ascending order.
  template <class Visit>
  void ForEach(Visit visit) const {
    for (const auto& [block, words] : blocks_) {
      for (uint32_t i = 0; i < kBlockWords; ++i) {
        for (uint64_t bits = words[i]; bits != 0; bits &= bits - 1) {
          visit(block * kBlockPages + 64 * i + static_cast<uint32_t>(std::countr_zero(bits)));
        }
      }
    }
  }

 private:
  static constexpr uint32_t kBlockWords = 256;
  static constexpr uint32_t kBlockPages = 64 * kBlockWords;

  static uint32_t WordOf(uint32_t number) { return number / 64 % kBlockWords; }
  static uint64_t BitOf(uint32_t number) { return uint64_t{1} << number % 64; }

  std::map<uint32_t, std::array<uint64_t, kBlockWords>> blocks_;
  uint64_t size_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_CACHE_PAGE_SET_H_
