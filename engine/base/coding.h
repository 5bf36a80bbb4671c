// Little-endian integers, varints and checksums, as docs/format.md uses them.

#ifndef ROCKHOP_ENGINE_BASE_CODING_H_
#define ROCKHOP_ENGINE_BASE_CODING_H_

#include <xxhash.h>

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "engine/base/error.h"

namespace rockhop {

static_assert(std::endian::native == std::endian::little, "the codecs copy integers as they are");

template <class T>
T LoadFixed(const void* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
void PutFixed(std::string& out, T value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

inline void PutVarint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

inline uint64_t Hash(std::string_view bytes, uint64_t seed = 0) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

// Reads stored bytes from the front, and throws Code::kCorruption if they make no sense.
class Decoder {
 public:
  // `what` names the thing in errors, and must outlive the decoder.
  Decoder(std::string_view bytes, const char* what) : rest_(bytes), what_(what) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  void Require(bool condition) const {
    if (!condition) Fail(Code::kCorruption, "{} is malformed", what_);
  }

  std::string_view Bytes(uint64_t count) {
    Require(count <= rest_.size());
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }

  template <class T>
  T Fixed() {
    return LoadFixed<T>(Bytes(sizeof(T)).data());
  }

  [[gnu::always_inline]] uint64_t Varint(uint64_t most = UINT64_MAX) {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      Require(shift < 64 && !rest_.empty());
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    Require(value <= most);
    return value;
  }

 private:
  std::string_view rest_;
  const char* what_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_CODING_H_
