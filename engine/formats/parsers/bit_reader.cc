#include "engine/formats/parsers/bit_reader.h"

#include <bit>

#include "engine/base/memory/memory.h"

namespace rockhop {
namespace {

constexpr unsigned kWordBits = 64;
constexpr unsigned kByteBits = 8;

}  // namespace

BitReader::BitReader(ByteSource& source, const Place& place)
    : source_(source), place_(place), bytes_(64 * kKiB, '\0') {}

// It never fills the whole word, so that no shift is by 64.
bool BitReader::Refill() {
  const unsigned before = held_;
  while (held_ + kByteBits < kWordBits) {
    if (next_ == end_) {
      next_ = 0;
      end_ = source_.Read(bytes_);
      if (end_ == 0) break;
    }
    held_ += kByteBits;
    word_ |= uint64_t{static_cast<uint8_t>(bytes_[next_++])} << (kWordBits - held_);
  }
  return held_ > before;
}

void BitReader::RefillOrRefuse() {
  if (!Refill()) place_.Refuse("the file is truncated; get it again");
}

uint64_t BitReader::Bits(uint64_t count) {
  if (count > kWidestCode) place_.Refuse("the file is damaged: a number has {} bits", count);
  if (count == 0) return 0;
  while (held_ < count) RefillOrRefuse();
  const uint64_t bits = word_ >> (kWordBits - count);
  word_ <<= count;
  held_ -= count;
  return bits;
}

uint64_t BitReader::Unary() {
  uint64_t zeros = 0;
  while (word_ == 0) {
    zeros += held_;
    held_ = 0;
    RefillOrRefuse();
  }
  const unsigned leading = std::countl_zero(word_);
  word_ <<= leading + 1;
  held_ -= leading + 1;
  return zeros + leading;
}

uint64_t BitReader::Gamma() {
  const uint64_t width = Unary();
  const uint64_t low_bits = Bits(width);
  return (uint64_t{1} << width) + low_bits - 1;
}

// The unary part h says that the number is from 2^(hk) up to 2^(hk + k). Its place there has a
// minimal binary code: the first 2^(hk) places take one bit fewer than the others.
uint64_t BitReader::Zeta(unsigned k) {
  const uint64_t low_width = Unary() * k;
  const uint64_t short_code = Bits(low_width + k - 1);
  const uint64_t least = uint64_t{1} << low_width;
  if (short_code < least) return least + short_code - 1;
  return 2 * short_code + Bits(1) - 1;
}

bool BitReader::OnlyZerosRemain() {
  while (word_ == 0) {
    held_ = 0;
    if (!Refill()) return true;
  }
  return false;
}

}  // namespace rockhop
