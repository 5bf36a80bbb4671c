// A column of integers at one bit width, chosen for the column: value = base + bits * 10^scale.
// The scale keeps weights small, which are whole millionths and mostly round.

#ifndef ROCKHOP_ENGINE_STORE_PACKED_H_
#define ROCKHOP_ENGINE_STORE_PACKED_H_

#include <cstdint>
#include <span>
#include <string>

#include "engine/base/coding.h"

namespace rockhop {

// The count is not stored. An empty column takes no bytes.
void PutPacked(std::string& out, std::span<const uint32_t> values);
void PutPacked(std::string& out, std::span<const uint64_t> values);
void GetPacked(Decoder& in, std::span<uint32_t> values);
void GetPacked(Decoder& in, std::span<uint64_t> values);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_PACKED_H_
