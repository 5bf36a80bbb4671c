#include "index/labels/row.h"

namespace rockhop {

RowFormat::RowFormat(int landmarks, int width)
    : landmarks_(landmarks),
      width_(width),
      lanes_(std::max(1, (landmarks + 31) / 32) * size_t{32}),
      limit_((Distance{1} << (8 * width - 2)) - 1),
      kernels_(&KernelsFor(width)) {}

RowFormat RowFormat::Holding(int landmarks, Distance distance) {
  int width = 1;
  while (width < 8 && distance >> (8 * width - 2) != 0) width *= 2;
  return {landmarks, width};
}

void RowFormat::Clear(char* rows, size_t count) const {
  uint64_t word = 0;
  for (int bit = 0; bit < 64; bit += 8 * width_) word |= (2 * limit_ + 1) << bit;
  for (size_t i = 0, end = count * bytes(); i < end; i += sizeof word) {
    std::memcpy(rows + i, &word, sizeof word);
  }
}

void RowFormat::Convert(char* rows, const RowFormat& from, const char* source, size_t count) const {
  for (size_t lane = 0; lane < count * lanes_; ++lane) Set(rows, lane, from.Get(source, lane));
}

}  // namespace rockhop
