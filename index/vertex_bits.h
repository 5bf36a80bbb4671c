#ifndef ROCKHOP_INDEX_VERTEX_BITS_H_
#define ROCKHOP_INDEX_VERTEX_BITS_H_

#include <bit>

#include "engine/base/memory.h"
#include "index/types.h"

namespace rockhop {

// A set of vertices, a bit each. Threads may add to different runs of 64 vertices at once.
class VertexBits {
 public:
  explicit VertexBits(uint64_t slots) : words_(DivideUp(slots, 64) * sizeof(uint64_t)) {}

  size_t bytes() const { return words_.size(); }
  bool Has(Vertex v) const { return (words_.as<uint64_t>()[v / 64] >> v % 64 & 1) != 0; }
  void Add(Vertex v) { words_.as<uint64_t>()[v / 64] |= uint64_t{1} << v % 64; }

  uint64_t Count() const {
    uint64_t count = 0;
    for (size_t i = 0; i < bytes() / sizeof(uint64_t); ++i) {
      count += std::popcount(words_.as<uint64_t>()[i]);
    }
    return count;
  }

 private:
  Mapping words_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_VERTEX_BITS_H_
