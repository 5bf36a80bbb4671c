#ifndef ROCKHOP_INDEX_CONTAINERS_VERTEX_BITS_H_
#define ROCKHOP_INDEX_CONTAINERS_VERTEX_BITS_H_

#include <bit>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// A set of vertices, a bit each. Threads may add to different runs of 64 vertices at once.
class VertexBits {
 public:
  static uint64_t BytesFor(uint64_t slots) { return DivideUp(slots, 64) * sizeof(uint64_t); }

  explicit VertexBits(uint64_t slots) : words_(BytesFor(slots)) {}

  size_t bytes() const { return words_.size(); }
  bool Has(Vertex v) const { return (words_.as<uint64_t>()[v / 64] >> v % 64 & 1) != 0; }
  void Add(Vertex v) { words_.as<uint64_t>()[v / 64] |= uint64_t{1} << v % 64; }
  void Remove(Vertex v) { words_.as<uint64_t>()[v / 64] &= ~(uint64_t{1} << v % 64); }
  void Clear() { std::ranges::fill(words(), 0); }
  // Vertex v is bit v % 64 of word v / 64.
  std::span<uint64_t> words() const { return {words_.as<uint64_t>(), bytes() / sizeof(uint64_t)}; }

  // Adds `vertices`, and writes those that are new to `fresh`, which has room for all. Returns how
  // many they are.
  size_t AddAll(std::span<const Vertex> vertices, Vertex* fresh) {
    uint64_t* const words = words_.as<uint64_t>();
    size_t count = 0;
    for (const Vertex v : vertices) {
      const uint64_t word = words[v / 64];
      words[v / 64] = word | uint64_t{1} << v % 64;
      fresh[count] = v;
      count += ~word >> v % 64 & 1;
    }
    return count;
  }

  uint64_t Count() const {
    uint64_t count = 0;
    for (const uint64_t word : words()) count += std::popcount(word);
    return count;
  }

 private:
  Mapping words_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_VERTEX_BITS_H_
