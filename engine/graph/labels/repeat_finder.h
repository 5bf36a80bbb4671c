// Finds the slots of a page that repeat an earlier one. In a crawl five labels in six do, so what
// is worked out from a label is worked out once.

#ifndef ROCKHOP_ENGINE_GRAPH_LABELS_REPEAT_FINDER_H_
#define ROCKHOP_ENGINE_GRAPH_LABELS_REPEAT_FINDER_H_

#include <xxhash.h>

#include <cstdint>
#include <string_view>

namespace rockhop {

template <uint8_t kSlots>
class RepeatFinder {
 public:
  // Returns an earlier slot that was added with the same bytes, or else `slot`. It may miss one.
  // The bytes must stay where they are.
  uint32_t Add(uint32_t slot, std::string_view bytes) {
    if (Matches(last_, bytes)) return last_;
    uint8_t& place = by_hash_[XXH3_64bits(bytes.data(), bytes.size()) % kPlaces];
    if (!Matches(place, bytes)) {
      place = static_cast<uint8_t>(slot);
      added_[slot] = bytes;
    }
    last_ = place;
    return last_;
  }

 private:
  static constexpr size_t kPlaces = 256;

  bool Matches(uint8_t slot, std::string_view bytes) const {
    return !bytes.empty() && added_[slot] == bytes;
  }

  std::string_view added_[kSlots];
  uint8_t by_hash_[kPlaces] = {};
  uint8_t last_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LABELS_REPEAT_FINDER_H_
