// Limits that more than one layer enforces.

#ifndef ROCKHOP_ENGINE_BASE_LIMITS_H_
#define ROCKHOP_ENGINE_BASE_LIMITS_H_

#include <cstdint>

namespace rockhop {

// Vertices have 32-bit numbers, and the last page of any kind must not wrap.
inline constexpr uint64_t kMaxVertices = UINT32_MAX - 255;

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_LIMITS_H_
