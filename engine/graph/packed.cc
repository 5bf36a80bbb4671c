#include "engine/graph/packed.h"

#include <algorithm>
#include <bit>

namespace rockhop {
namespace {

constexpr int kMaxScale = 6;
constexpr uint64_t kPowers[kMaxScale + 1] = {1, 10, 100, 1000, 10000, 100000, 1000000};
// A value is read with one eight-byte load, up to seven bits before it. Wider ones take 64 bits.
constexpr unsigned kMaxPackedWidth = 56;

template <class T>
void Put(std::string& out, std::span<const T> values) {
  if (values.empty()) return;
  T base = values[0];
  T top = base;
  for (const T value : values) {
    base = std::min(base, value);
    top = std::max(top, value);
  }
  int scale = sizeof(T) == 8 && top > base ? kMaxScale : 0;
  for (size_t i = 0; i < values.size() && scale > 0; ++i) {
    while ((values[i] - base) % kPowers[scale] != 0) --scale;
  }
  auto width = static_cast<unsigned>(std::bit_width((top - base) / kPowers[scale]));
  if (width > kMaxPackedWidth) width = 64;
  PutVarint(out, base);
  PutVarint(out, width + 128 * scale);

  const size_t start = out.size();
  const size_t bytes = (values.size() * width + 7) / 8;
  out.resize(start + bytes + 8);
  char* next = &out[start];
  uint64_t word = 0;
  unsigned used = 0;
  for (const T value : values) {
    const uint64_t field = scale == 0 ? value - base : (value - base) / kPowers[scale];
    word |= field << used;
    used += width;
    if (used < 64) continue;
    std::memcpy(next, &word, sizeof word);
    next += sizeof word;
    used -= 64;
    word = used == 0 ? 0 : field >> (width - used);
  }
  std::memcpy(next, &word, sizeof word);
  out.resize(start + bytes);
}

}  // namespace

void PutPacked(std::string& out, std::span<const uint32_t> values) { Put(out, values); }
void PutPacked(std::string& out, std::span<const uint64_t> values) { Put(out, values); }

PackedColumn::PackedColumn(Decoder& in, uint64_t count) {
  if (count == 0) return;
  base_ = in.Varint();
  const uint64_t shape = in.Varint(128 * kMaxScale + 64);
  width_ = shape % 128;
  factor_ = kPowers[shape / 128];
  in.Require(width_ <= kMaxPackedWidth || width_ == 64);
  readable_end_ = in.rest().data() + in.rest().size();
  bytes_ = in.Bytes((count * width_ + 7) / 8);
}

template <class T>
void PackedColumn::UnpackAs(uint64_t first, std::span<T> values) const {
  const uint64_t base = base_;
  const uint64_t width = width_;
  const uint64_t factor = sizeof(T) == sizeof(uint64_t) ? factor_ : 1;  // Only those are scaled.
  const uint64_t mask = width == 64 ? UINT64_MAX : (uint64_t{1} << width) - 1;
  size_t i = 0;
  uint64_t bit = first * width;
  // Each load takes eight bytes, and this stops before one that would pass `end`.
  const auto unpack = [&](const char* from, const char* end) {
    const uint64_t end_bit = 8 * std::max<ptrdiff_t>(end - from - 7, 0);
    // One load has eight narrow values, such as the weights of shortcuts.
    for (; width < 8 && i + 8 <= values.size() && bit < end_bit; i += 8, bit += 8 * width) {
      const uint64_t bits = LoadBits(from, bit, UINT64_MAX);
#pragma GCC unroll 8
      for (size_t k = 0; k < 8; ++k)
        values[i + k] = static_cast<T>(base + (bits >> k * width & mask) * factor);
    }
    for (; i < values.size() && bit < end_bit; ++i, bit += width) {
      values[i] = static_cast<T>(base + LoadBits(from, bit, mask) * factor);
    }
  };
  unpack(bytes_.data(), readable_end_);
  if (i == values.size()) return;
  char padded[16] = {};
  bytes_.copy(padded, sizeof(uint64_t), bit / 8);
  bit %= 8;
  unpack(padded, std::end(padded));
}

void PackedColumn::Unpack(uint64_t first, std::span<uint32_t> values) const {
  UnpackAs(first, values);
}
void PackedColumn::Unpack(uint64_t first, std::span<uint64_t> values) const {
  UnpackAs(first, values);
}

}  // namespace rockhop
