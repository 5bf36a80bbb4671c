// A column of integers at one bit width, chosen for the column: value = base + bits * 10^scale.
// The scale keeps weights small, which are whole millionths and mostly round.

#ifndef ROCKHOP_ENGINE_GRAPH_PACKED_H_
#define ROCKHOP_ENGINE_GRAPH_PACKED_H_

#include <cstdint>
#include <span>
#include <string>

#include "engine/base/coding.h"

namespace rockhop {

// The count is not stored. An empty column takes no bytes.
void PutPacked(std::string& out, std::span<const uint32_t> values);
void PutPacked(std::string& out, std::span<const uint64_t> values);

// The bits of `mask` from bit number `bit` on. It loads eight bytes.
inline uint64_t LoadBits(const char* bytes, uint64_t bit, uint64_t mask) {
  return LoadFixed<uint64_t>(bytes + bit / 8) >> bit % 8 & mask;
}

// Reads any part of a column where it lies.
class PackedColumn {
 public:
  PackedColumn() = default;
  // Takes a column of `count` values from `in`, whose bytes must outlive it.
  PackedColumn(Decoder& in, uint64_t count);

  uint64_t base() const { return base_; }
  uint64_t width() const { return width_; }
  bool scaled() const { return factor_ != 1; }
  // Whether its form alone shows that no value is above `limit`.
  bool IsSurelyWithin(uint64_t limit) const {
    return width_ <= 32 && base_ <= limit && (factor_ << width_) <= limit - base_;
  }
  std::string_view bytes() const { return bytes_; }

  // Fills `values` with those from `first` on, which must exist.
  void Unpack(uint64_t first, std::span<uint32_t> values) const;
  void Unpack(uint64_t first, std::span<uint64_t> values) const;
  uint64_t operator[](uint64_t index) const {
    const uint64_t bit = index * width_;
    if (width_ < 64 &&
        readable_end_ - bytes_.data() >= static_cast<ptrdiff_t>(bit / 8 + sizeof bit)) {
      return base_ + LoadBits(bytes_.data(), bit, (uint64_t{1} << width_) - 1) * factor_;
    }
    uint64_t value = 0;
    Unpack(index, {&value, 1});
    return value;
  }

 private:
  template <class T>
  void UnpackAs(uint64_t first, std::span<T> values) const;

  uint64_t base_ = 0;
  uint64_t width_ = 0;
  uint64_t factor_ = 1;
  std::string_view bytes_;
  const char* readable_end_ = nullptr;  // That of all the decoder's bytes.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_PACKED_H_
