// Landmarks by coverage: the vertices that lie on the most shortest paths.
//
// BFS trees from random roots are a sample of shortest paths. Each pick is the vertex with the
// most uncovered descendants, summed over the trees but for its best one, which mostly shows how
// near it is to that root. Invariant: scores only fall, so picks come from the vertices that score
// best at the start, and each tree is kept only as a skeleton over those.
//
// Central landmarks give good upper bounds and poor lower ones. Where the trees are deep, as on
// roads, the search depends on lower bounds, so half of the landmarks are taken from the rim.

#ifndef ROCKHOP_INDEX_COVERAGE_H_
#define ROCKHOP_INDEX_COVERAGE_H_

#include <algorithm>
#include <random>
#include <vector>

#include "engine/base/memory.h"
#include "index/landmarks.h"

namespace rockhop {

// The memory that a CoverageChooser takes.
constexpr uint64_t CoverageBytes(uint64_t slots) {
  return 24 * slots + std::min(8 * kMiB, 256 * slots);
}

// A BFS tree cut down to some candidates, with each parent before its children.
class Skeleton {
 public:
  static constexpr uint16_t kNone = UINT16_MAX;

  // `weight` is the vertices that have this candidate as their nearest one towards the root.
  struct Node {
    uint16_t candidate;
    uint16_t parent;
    uint32_t weight;
  };

  std::vector<Node> nodes;
};

// Up to `count` candidates, by number, in the order of the greedy choice.
std::vector<uint16_t> PickByCoverage(std::vector<Skeleton> trees, size_t candidates, size_t count);

template <ListGraph Graph>
class CoverageChooser {
 public:
  explicit CoverageChooser(Graph& graph) : graph_(graph), parents_(graph.slots()) {
    order_.reserve(graph.slots());
  }

  // Up to `count` landmarks. Unless that is `fixed`, it may lower `count` to as many as pay.
  std::vector<Vertex> Choose(size_t& count, bool fixed) {
    std::vector<Vertex> chosen;
    if (graph_.arc_count() > 0) {
      const std::vector<Vertex> candidates = FindCandidates();
      if (!fixed && deepest_ >= kVeryDeep) count = kVeryDeepCount;
      const size_t rim = deepest_ >= kDeep ? count / 2 : 0;
      for (const uint16_t pick :
           PickByCoverage(Skeletons(candidates), candidates.size(), count - rim)) {
        chosen.push_back(candidates[pick]);
      }
      if (rim > 0) AddRim(rim, chosen);
    }
    return chosen;
  }

 private:
  static constexpr size_t kTrees = 32;
  static constexpr size_t kCandidates = 32768;
  static constexpr Distance kDeep = 100;
  // From here a distance takes four bytes, and no two landmarks' BFSs share any work.
  static constexpr Distance kVeryDeep = 16384;
  static constexpr size_t kVeryDeepCount = 16;

  // Leaves the reached vertices in order_, and calls reach(w, depth) to ask whether to enter w.
  template <class Reach>
  void Traverse(Direction direction, Vertex root, Reach reach) {
    graph_.Poll();
    order_.assign(1, root);
    Distance depth = 1;
    for (size_t i = 0, level_end = 1; i < order_.size(); ++i) {
      if (i == level_end) {
        level_end = order_.size();
        deepest_ = std::max(deepest_, depth++);
      }
      const Vertex v = order_[i];
      graph_.ForEachArcs(direction, v, [&](Arcs arcs) {
        for (const Vertex w : arcs.heads) {
          if (reach(v, w, depth)) order_.push_back(w);
        }
        return true;
      });
    }
  }

  // Grows the same trees on every call, one at a time.
  template <class Visit>
  void ForEachTree(Visit visit) {
    std::mt19937_64 random(1);  // The same graph gets the same choice.
    for (size_t tree = 0; tree < kTrees; ++tree) {
      const Direction direction = tree % 2 == 0 ? kForward : kBackward;
      const Vertex root = SampleVertex(graph_, direction, random);
      std::fill(parents_.begin(), parents_.end(), kNoVertex);
      parents_[root] = root;
      Traverse(direction, root, [&](Vertex v, Vertex w, Distance /*depth*/) {
        if (parents_[w] != kNoVertex) return false;
        parents_[w] = v;
        return true;
      });
      visit();
    }
  }

  std::vector<Vertex> FindCandidates() {
    Buffer<uint64_t> sums(graph_.slots(), 0);
    Buffer<uint32_t> bests(graph_.slots(), 0);
    Buffer<uint32_t> sizes(graph_.slots());
    ForEachTree([&] {
      for (const Vertex v : order_) sizes[v] = 1;
      for (size_t i = order_.size(); i-- > 0;) {
        const Vertex v = order_[i];
        sums[v] += sizes[v];
        bests[v] = std::max(bests[v], sizes[v]);
        if (i > 0) sizes[parents_[v]] += sizes[v];
      }
    });
    return TopVertices(graph_, kCandidates, [&](Vertex v) { return sums[v] - bests[v]; });
  }

  std::vector<Skeleton> Skeletons(const std::vector<Vertex>& candidates) {
    Buffer<uint16_t> numbers(graph_.slots(), Skeleton::kNone);
    for (size_t i = 0; i < candidates.size(); ++i)
      numbers[candidates[i]] = static_cast<uint16_t>(i);
    Buffer<uint16_t> nearest(graph_.slots());
    std::vector<Skeleton> trees;
    ForEachTree([&] {
      std::vector<Skeleton::Node>& nodes = trees.emplace_back().nodes;
      nearest[order_[0]] = Skeleton::kNone;
      for (const Vertex v : order_) {
        nearest[v] = nearest[parents_[v]];
        if (numbers[v] != Skeleton::kNone) {
          nodes.push_back({numbers[v], nearest[v], 0});
          nearest[v] = static_cast<uint16_t>(nodes.size() - 1);
        }
        if (nearest[v] != Skeleton::kNone) ++nodes[nearest[v]].weight;
      }
    });
    return trees;
  }

  // Keeps adding the vertex that is farthest from the ones added so far.
  void AddRim(size_t count, std::vector<Vertex>& chosen) {
    Buffer<Vertex>& depths = parents_;
    std::fill(depths.begin(), depths.end(), kNoVertex);
    Vertex last = chosen.empty() ? order_[0] : chosen[0];
    for (size_t i = 0; i < count; ++i) {
      depths[last] = 0;
      Traverse(kForward, last, [&](Vertex /*v*/, Vertex w, Distance depth) {
        if (depths[w] <= depth) return false;
        depths[w] = static_cast<Vertex>(depth);
        return true;
      });
      last = TopVertices(graph_, 1,
                         [&](Vertex v) { return depths[v] == kNoVertex ? 0 : depths[v]; })[0];
      if (!std::count(chosen.begin(), chosen.end(), last)) chosen.push_back(last);
    }
  }

  Graph& graph_;
  Buffer<Vertex> parents_;
  Buffer<Vertex> order_;
  Distance deepest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_COVERAGE_H_
