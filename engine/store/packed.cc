#include "engine/store/packed.h"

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
    word |= uint64_t{scale == 0 ? value - base : (value - base) / kPowers[scale]} << used;
    std::memcpy(next, &word, sizeof word);
    used += width;
    next += used / 8;
    word = used == 64 ? 0 : word >> (used & ~7U);
    used %= 8;
  }
  out.resize(start + bytes);
}

template <class T>
void Get(Decoder& in, std::span<T> values) {
  if (values.empty()) return;
  const uint64_t base = in.Varint();
  const uint64_t shape = in.Varint(128 * kMaxScale + 64);
  const uint64_t width = shape % 128;
  const uint64_t factor = kPowers[shape / 128];
  in.Require(width <= kMaxPackedWidth || width == 64);
  const std::string_view bytes = in.Bytes((values.size() * width + 7) / 8);
  const uint64_t mask = width == 64 ? UINT64_MAX : (uint64_t{1} << width) - 1;

  size_t i = 0;
  uint64_t bit = 0;
  const auto unpack = [&](const char* from, size_t end) {
    for (; i < end; ++i, bit += width) {
      const uint64_t bits = LoadFixed<uint64_t>(from + bit / 8) >> bit % 8 & mask;
      values[i] = static_cast<T>(base + bits * factor);
    }
  };
  // The last loads would pass the end, so they read a padded copy.
  if (bytes.size() > 8) unpack(bytes.data(), (bytes.size() - 8) * 8 / width + 1);
  char tail[24] = {};
  bytes.copy(tail, 16, bit / 8);
  bit %= 8;
  unpack(tail, values.size());
}

}  // namespace

void PutPacked(std::string& out, std::span<const uint32_t> values) { Put(out, values); }
void PutPacked(std::string& out, std::span<const uint64_t> values) { Put(out, values); }
void GetPacked(Decoder& in, std::span<uint32_t> values) { Get(in, values); }
void GetPacked(Decoder& in, std::span<uint64_t> values) { Get(in, values); }

}  // namespace rockhop
