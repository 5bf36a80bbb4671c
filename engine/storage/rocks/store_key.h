// The column families of the store, and the form of its keys.

#ifndef ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_KEY_H_
#define ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_KEY_H_

#include <cstdint>
#include <iterator>
#include <string_view>

namespace rockhop {

enum class Family { kAdjacency, kReverse, kLabels, kKeys, kMeta };
inline constexpr Family kAllFamilies[] = {Family::kAdjacency, Family::kReverse, Family::kLabels,
                                          Family::kKeys, Family::kMeta};
inline constexpr int kFamilies = std::size(kAllFamilies);

inline constexpr std::string_view kMetaKey = "meta";

// A letter and a big-endian number, so that keys sort by number.
class StoreKey {
 public:
  static constexpr size_t kBytes = 5;

  StoreKey(Family family, char letter, uint32_t number) : family_(family), bytes_{letter} {
    for (int i = 0; i < 4; ++i) bytes_[4 - i] = static_cast<char>(number >> 8 * i);
  }

  static uint32_t NumberIn(std::string_view bytes) {
    uint32_t number = 0;
    for (const char byte : bytes.substr(1)) number = number << 8 | static_cast<uint8_t>(byte);
    return number;
  }

  Family family() const { return family_; }
  std::string_view bytes() const { return {bytes_, kBytes}; }
  // What all keys with this letter start with.
  std::string_view prefix() const { return {bytes_, 1}; }

 private:
  Family family_;
  char bytes_[kBytes] = {};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORAGE_ROCKS_STORE_KEY_H_
