// The least depths at which a sweep has queued its vertices, in a byte for each. It suits the core
// of a graph without weights, where most arcs lead to a vertex that is known already.

#ifndef ROCKHOP_INDEX_CONTAINERS_SHALLOW_DEPTHS_H_
#define ROCKHOP_INDEX_CONTAINERS_SHALLOW_DEPTHS_H_

#include <algorithm>
#include <vector>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

class ShallowDepths {
 public:
  // A vertex at this depth or more is not noted, and is then only queued again.
  static constexpr Distance kDeep = 254;

  static uint64_t BytesFor(uint64_t slots) {
    return WithRoomToGrow(slots) + MostNoted(WithRoomToGrow(slots)) * sizeof(Vertex);
  }

  // Forgets all depths, for a graph of so many vertices.
  void Clear(uint64_t slots) {
    if (depths_.size() < slots) {
      Free(depths_);
      depths_.assign(WithRoomToGrow(slots), kUnknown);
      Free(noted_);
      noted_.reserve(MostNoted(depths_.size()));
    } else if (has_noted_all()) {
      for (const Vertex v : noted_) depths_[v] = kUnknown;
    } else {
      std::ranges::fill(depths_, kUnknown);
    }
    noted_.clear();
  }

  // As RecentDepths::Lower.
  std::span<const WeightedArc> Lower(Distance base, Arcs arcs) {
    const uint8_t* const depths = depths_.data();
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < arcs.size(); ++i) {
      const Vertex v = arcs.heads[i];
      if (std::min(base + arcs.weights[i], kDeep) < depths[v]) [[unlikely]]
        lowered_[count++] = {v, Extend(base, arcs.weights[i])};
    }
    const std::span<const WeightedArc> lowered(lowered_.data(), count);
    for (const auto [v, depth] : lowered) Note(v, depth);
    return lowered;
  }

 private:
  static constexpr uint8_t kUnknown = kDeep + 1;

  static uint64_t WithRoomToGrow(uint64_t slots) { return slots + slots / 16; }
  // Beyond so many, wiping all depths costs no more than wiping those.
  static uint64_t MostNoted(uint64_t slots) { return slots / 32; }

  bool has_noted_all() const { return noted_.size() < MostNoted(depths_.size()); }

  void Note(Vertex v, Distance depth) {
    if (depth >= kDeep) return;
    if (has_noted_all()) noted_.push_back(v);
    depths_[v] = static_cast<uint8_t>(depth);
  }

  Buffer<uint8_t> depths_;
  Buffer<Vertex> noted_;
  std::vector<WeightedArc> lowered_ = std::vector<WeightedArc>(Arcs::kMaxSize);
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_SHALLOW_DEPTHS_H_
