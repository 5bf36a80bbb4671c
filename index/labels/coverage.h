// Landmarks by coverage: the vertices that lie on the most shortest paths.
//
// Trees of paths from random roots are the sample (path_sample.h). Each pick is the vertex on the
// most uncovered paths, summed over the trees but for its best one, which mostly shows how near it
// is to that root. It covers nothing in that tree either, which one pick beside the root would use
// up. Invariant: scores only fall, so only the best is ever worked out again.
//
// Central landmarks give good upper bounds and poor lower ones. Where the trees are deep, as on
// roads, the search depends on lower bounds, so half of the landmarks are taken from the rim.

#ifndef ROCKHOP_INDEX_LABELS_COVERAGE_H_
#define ROCKHOP_INDEX_LABELS_COVERAGE_H_

#include <bit>
#include <vector>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// A number that looks random, for sampling by a rule that any thread can apply in any order.
constexpr uint64_t Scatter(uint64_t value) {
  constexpr uint64_t kOdd = 0x9E3779B97F4A7C15;
  value = (value + 1) * kOdd;
  return (value ^ value >> 32) * kOdd;
}

// A few thousand vertices whose depth every tree notes: one from each run of vertex numbers. The
// rim is chosen among them.
class Probes {
 public:
  explicit Probes(uint64_t slots)
      : run_bits_(static_cast<int>(std::bit_width(slots / kMost))),
        size_((slots >> run_bits_) + 1) {}

  size_t size() const { return size_; }
  // The last may be no vertex.
  Vertex operator[](size_t number) const {
    const uint64_t in_run = Scatter(number) >> 32 & ((uint64_t{1} << run_bits_) - 1);
    return static_cast<Vertex>(number << run_bits_ | in_run);
  }
  size_t NumberOf(Vertex v) const { return v >> run_bits_; }
  bool Has(Vertex v) const { return (*this)[NumberOf(v)] == v; }

 private:
  static constexpr uint64_t kMost = 8192;

  int run_bits_;
  size_t size_;
};

// Some shortest paths from one root.
struct PathTree {
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Node {
    Vertex vertex;
    uint32_t paths;   // An estimate of all from the root that pass through it.
    uint32_t parent;  // The next node towards the root.
  };

  Distance mean_depth() const { return depth_sum / reached; }

  std::vector<Node> nodes;
  std::vector<Distance> probe_depths;  // kInfinite for one that it does not reach.
  // Of the whole BFS.
  uint64_t reached = 0;
  uint64_t depth_sum = 0;
  Distance deepest = 0;
};

// Up to `count` landmarks for a graph of `slots`. Unless that is `fixed`, it may lower `count` to
// as many as pay.
std::vector<Vertex> PickLandmarks(std::vector<PathTree> trees, uint64_t slots, size_t& count,
                                  bool fixed);

// The same for a graph that is known to be deep. It needs only the trees' nodes and probes.
std::vector<Vertex> PickCentreAndRim(std::vector<PathTree> trees, uint64_t slots, size_t count);

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_COVERAGE_H_
