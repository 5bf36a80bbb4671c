// Which column family and key each stored thing has.

#ifndef ROCKHOP_ENGINE_STORE_SCHEMA_H_
#define ROCKHOP_ENGINE_STORE_SCHEMA_H_

#include <cstdint>
#include <string_view>

#include "index/types.h"

namespace rockhop {

enum class Family { kAdjacency, kReverse, kLabels, kKeys, kMeta };
inline constexpr Family kAllFamilies[] = {Family::kAdjacency, Family::kReverse, Family::kLabels,
                                          Family::kKeys, Family::kMeta};
inline constexpr int kFamilies = std::size(kAllFamilies);

inline constexpr std::string_view kMetaKey = "meta";
// Followed by an encoded key. The value is the vertex's number.
inline constexpr char kNumberOfKey = 'k';

// A letter and a big-endian number, so that keys sort by number.
class StoreKey {
 public:
  static constexpr size_t kBytes = 5;

  StoreKey() = default;
  StoreKey(Family family, char letter, uint32_t number) : family_(family), bytes_{letter} {
    for (int i = 0; i < 4; ++i) bytes_[4 - i] = static_cast<char>(number >> 8 * i);
  }

  static StoreKey Lists(Direction direction, uint32_t page) {
    return {direction == kForward ? Family::kAdjacency : Family::kReverse, 'l', page};
  }
  static StoreKey Chunk(uint32_t chunk) { return {Family::kAdjacency, 'c', chunk}; }
  static StoreKey Labels(Direction direction, uint32_t page) {
    return {Family::kLabels, direction == kForward ? 'f' : 'r', page};
  }
  static StoreKey KeyOfVertex(Vertex v) { return {Family::kKeys, 'v', v}; }

  static uint32_t NumberIn(std::string_view bytes) {
    uint32_t number = 0;
    for (const char byte : bytes.substr(1)) number = number << 8 | static_cast<uint8_t>(byte);
    return number;
  }

  Family family() const { return family_; }
  std::string_view bytes() const { return {bytes_, kBytes}; }
  // What all keys of this kind start with.
  std::string_view prefix() const { return {bytes_, 1}; }

 private:
  Family family_ = Family::kMeta;
  char bytes_[kBytes] = {};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_SCHEMA_H_
