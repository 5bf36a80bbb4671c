#include "engine/load/subgraph.h"

#include <algorithm>

namespace rockhop {

Numbering::Numbering(const VertexBits& members, std::span<const Vertex> more)
    : members_(64 * members.words().size()), before_(members.words().size()) {
  std::ranges::copy(members.words(), members_.words().begin());
  for (const Vertex v : more) members_.Add(v);
  for (size_t word = 0; word < before_.size(); ++word) {
    before_[word] = static_cast<Vertex>(size_);
    size_ += std::popcount(members_.words()[word]);
  }
}

Vertex Numbering::MemberAt(Vertex number) const {
  const size_t word = std::ranges::upper_bound(before_, number) - before_.begin() - 1;
  uint64_t bits = members_.words()[word];
  for (Vertex skipped = before_[word]; skipped < number; ++skipped) bits &= bits - 1;
  return static_cast<Vertex>(64 * word + std::countr_zero(bits));
}

ScratchGraph BuildSubgraph(const ScratchGraph& graph, const Numbering& numbering,
                           const Workspace& work) {
  GraphShape shape = graph.shape();
  shape.slots = numbering.size();
  ScratchGraph subgraph(shape, work);
  for (Vertex v = 0; v < shape.slots; ++v) subgraph.MarkPresent(v);
  for (const Direction direction : Directions(shape.directed)) {
    ScratchGraph::Builder builder(subgraph, direction);
    ForEachArcWithin(numbering.members(), graph, direction,
                     [&](Vertex tail, Vertex head, Distance weight) {
                       builder.Add(numbering.NumberOf(tail), numbering.NumberOf(head), weight);
                     });
    builder.Finish();
  }
  return subgraph;
}

}  // namespace rockhop
