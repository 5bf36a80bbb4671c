#ifndef ROCKHOP_INDEX_LABELS_LANDMARK_SET_H_
#define ROCKHOP_INDEX_LABELS_LANDMARK_SET_H_

#include <algorithm>
#include <bitset>
#include <span>
#include <utility>
#include <vector>

#include "index/types.h"

namespace rockhop {

// The landmarks in order. A landmark's place in the order is its lane in every row.
class LandmarkSet {
 public:
  LandmarkSet() = default;
  explicit LandmarkSet(std::vector<Vertex> vertices) : vertices_(std::move(vertices)) {
    for (const Vertex v : vertices_) filter_.set(v % kFilterBits);
  }

  int size() const { return static_cast<int>(vertices_.size()); }
  Vertex operator[](int lane) const { return vertices_[lane]; }
  const std::vector<Vertex>& vertices() const { return vertices_; }

  // The lane of `v`, or -1.
  int Lane(Vertex v) const {
    if (!filter_[v % kFilterBits]) return -1;
    const auto found = std::find(vertices_.begin(), vertices_.end(), v);
    return found == vertices_.end() ? -1 : static_cast<int>(found - vertices_.begin());
  }
  bool Contains(Vertex v) const { return Lane(v) >= 0; }

 private:
  static constexpr size_t kFilterBits = 8192;

  std::vector<Vertex> vertices_;
  std::bitset<kFilterBits> filter_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_LANDMARK_SET_H_
