// The instantaneous codes of WebGraph, read from bytes with the highest bit first.

#ifndef ROCKHOP_ENGINE_FORMATS_PARSERS_BIT_READER_H_
#define ROCKHOP_ENGINE_FORMATS_PARSERS_BIT_READER_H_

#include <cstdint>
#include <string>

#include "engine/formats/containers/source.h"
#include "engine/formats/place.h"

namespace rockhop {

// Each call refuses `place` if the bytes end, or if the number has more than kWidestCode bits.
class BitReader {
 public:
  static constexpr unsigned kWidestCode = 48;

  BitReader(ByteSource& source, const Place& place);

  // So many zeros, and a one.
  uint64_t Unary();
  // Elias's code of the number plus one.
  uint64_t Gamma();
  // Boldi and Vigna's code with the shrinking factor k, of the number plus one.
  uint64_t Zeta(unsigned k);
  // Reads to the end, and says whether it was only the zeros that pad a file.
  bool OnlyZerosRemain();

 private:
  uint64_t Bits(uint64_t count);
  // Returns whether any bits came.
  bool Refill();
  void RefillOrRefuse();

  ByteSource& source_;
  const Place& place_;
  std::string bytes_;
  size_t next_ = 0;
  size_t end_ = 0;
  uint64_t word_ = 0;  // The next bits, from the top, and zeros below them.
  unsigned held_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_PARSERS_BIT_READER_H_
