// Some vertices of a graph and the edges among them, numbered from 0 in their order. Arrays over a
// core's vertices are then a fifth of the size, and have no gaps to fill the processor's cache.

#ifndef ROCKHOP_ENGINE_LOAD_SUBGRAPH_H_
#define ROCKHOP_ENGINE_LOAD_SUBGRAPH_H_

#include <bit>
#include <span>
#include <vector>

#include "engine/load/scratch_graph.h"

namespace rockhop {

// A set of vertices that knows the place of each among them.
class Numbering {
 public:
  static uint64_t BytesFor(uint64_t slots) {
    return DivideUp(slots, 64) * (sizeof(uint64_t) + sizeof(Vertex));
  }

  // Of `members` and `more`.
  Numbering(const VertexBits& members, std::span<const Vertex> more);

  const VertexBits& members() const { return members_; }
  uint64_t size() const { return size_; }
  size_t bytes() const { return members_.bytes() + before_.size() * sizeof(Vertex); }

  Vertex NumberOf(Vertex member) const {
    const uint64_t earlier = (uint64_t{1} << member % 64) - 1;
    return before_[member / 64] + std::popcount(members_.words()[member / 64] & earlier);
  }
  Vertex MemberAt(Vertex number) const;

 private:
  VertexBits members_;
  Buffer<Vertex> before_;  // For each word of the set, the members in earlier ones.
  uint64_t size_ = 0;
};

// Takes memory as a ScratchGraph does.
ScratchGraph BuildSubgraph(const ScratchGraph& graph, const Numbering& numbering,
                           const Workspace& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_SUBGRAPH_H_
