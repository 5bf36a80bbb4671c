// The vocabulary of the algorithms. They know vertices by number, and nothing of keys or files.

#ifndef ROCKHOP_INDEX_TYPES_H_
#define ROCKHOP_INDEX_TYPES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/base/check.h"
#include "engine/base/limits.h"
#include "engine/base/memory/number_map.h"

namespace rockhop {

using Vertex = uint32_t;
inline constexpr Vertex kNoVertex = UINT32_MAX;
template <class Value>
using VertexMap = NumberMap<Value>;

inline constexpr int kMaxLandmarks = 256;

// Hops, or millionths of a unit in a weighted graph.
using Distance = uint64_t;
inline constexpr Distance kInfinite = (Distance{1} << 63) - 1;
// Sums stop growing here: "reachable, but past the limit". Two finite distances therefore add up
// to less than kInfinite, and no sum of two distances wraps.
inline constexpr Distance kTooFar = (Distance{1} << 62) - 1;

// The weight of an arc of the hierarchy that no path may use.
inline constexpr Distance kClosed = kTooFar + 1;

// Adds two finite distances.
constexpr Distance Extend(Distance a, Distance b) { return std::min(a + b, kTooFar); }

// Chooses both lists and rows. Forward lists hold the heads of a vertex's edges, and forward rows
// its distances from the landmarks. Backward is the same on the reversed graph. An undirected
// graph gives the same lists and rows for both.
enum Direction : uint8_t { kForward = 0, kBackward = 1 };

constexpr Direction Reverse(Direction direction) {
  return direction == kForward ? kBackward : kForward;
}

// The directions that a graph stores.
inline std::span<const Direction> Directions(bool directed) {
  static constexpr Direction kBoth[] = {kForward, kBackward};
  return {kBoth, directed ? size_t{2} : size_t{1}};
}

// Some or all of one vertex's edges, in ascending order of the other end.
struct Arcs {
  static constexpr size_t kMaxSize = 1024;

  std::span<const Vertex> heads;
  const Distance* weights = nullptr;  // Null in an unweighted graph.

  size_t size() const { return heads.size(); }
  Distance weight(size_t i) const { return weights != nullptr ? weights[i] : 1; }

  Arcs From(size_t first) const {
    return {heads.subspan(first), weights != nullptr ? weights + first : nullptr};
  }
  Arcs Before(size_t end) const { return {heads.first(end), weights}; }

  // Where `head` is or belongs. A new vertex belongs at the end, so that is tried first. The
  // halving has no branch that could be mispredicted.
  size_t PlaceOf(Vertex head) const {
    if (heads.empty() || heads.back() < head) return size();
    size_t first = 0;
    for (size_t left = size(); left > 1; left -= left / 2) {
      first += heads[first + left / 2 - 1] < head ? left / 2 : 0;
    }
    return first;
  }
};

struct WeightedArc {
  Vertex head;
  Distance weight;
};

struct ListPiece {
  Arcs arcs;
  bool last;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_TYPES_H_
