// A sample of the shortest paths from one root, found with one bit of memory for each vertex.
//
// A BFS writes its levels to a spool. They are then read backwards, and a walker from each sampled
// target climbs one level at a time. Invariant: when the walkers leave depth d, the vertices still
// marked are those of less depth, so any marked neighbour is a parent.
//
// Far from the root a target stands for a gap of many vertices. The gap halves towards the root,
// so that a graph of many regions shows the paths inside the root's own as well.

#ifndef ROCKHOP_INDEX_LABELS_PATH_SAMPLE_H_
#define ROCKHOP_INDEX_LABELS_PATH_SAMPLE_H_

#include <algorithm>
#include <bit>
#include <vector>

#include "index/labels/coverage.h"
#include "index/search/traversal.h"

namespace rockhop {

// A copy of a Graph must serve another thread.
template <ListGraph Graph>
class PathSampler {
 public:
  // The levels spill beyond `level_bytes`.
  PathSampler(const Graph& graph, const ScratchSpace& space, size_t queue_bytes, size_t level_bytes)
      : graph_(graph),
        traversal_(graph_, space, queue_bytes),
        space_(space),
        level_bytes_(level_bytes),
        probes_(graph.slots()) {}

  PathTree Sample(Direction direction, Vertex root, uint64_t seed) {
    PathTree tree;
    Spool levels(space_, level_bytes_);
    WriteLevels(direction, root, levels, tree);

    const uint64_t paths = std::max(kSteps / (tree.mean_depth() + 1), kLeastPaths);
    const uint64_t longest_gap = std::max<uint64_t>(tree.reached / paths, 1);
    const uint64_t near = std::min(kNear, paths / 8);
    uint64_t nearer = tree.reached;
    uint64_t gap = longest_gap;
    uint64_t target_limit = UINT64_MAX / gap;
    // Powers of two, so that trees which keep fewer vertices keep some of the same.
    node_limit_ = UINT64_MAX / std::bit_ceil(DivideUp(paths * (tree.mean_depth() + 1), kSteps));

    tree.probe_depths.assign(probes_.size(), kInfinite);
    Distance depth = tree.deepest;
    walkers_.clear();
    ForEachBackwards(levels, [&](Vertex v) {
      if (v == kLevelStart) {
        MergeWalkers(tree);
        if (depth-- > 0) Climb(direction);
        return;
      }
      traversal_.reached().Remove(v);
      if (--nearer < gap * near && gap > 1) {
        gap /= 2;
        target_limit = UINT64_MAX / gap;
      }
      if (Scatter(seed << 32 | v) <= target_limit) {
        walkers_.push_back({v, static_cast<uint32_t>(gap), PathTree::kNone, false});
      }
      if (probes_.Has(v)) tree.probe_depths[probes_.NumberOf(v)] = depth;
    });
    return tree;
  }

 private:
  // The paths of a tree have about so many edges in all. If the least number of them has more, only
  // some of their vertices become nodes.
  static constexpr uint64_t kSteps = 65536;
  static constexpr uint64_t kLeastPaths = 256;
  // The gap halves when no more than so many targets would be left.
  static constexpr uint64_t kNear = 512;
  static constexpr Vertex kLevelStart = kNoVertex;

  // The way of one or more targets to the root.
  struct Walker {
    Vertex vertex;
    uint32_t paths;  // The vertices that its targets stand for.
    uint32_t node;   // The last that it has passed.
    bool met;        // It has more than one target.
  };

  void WriteLevels(Direction direction, Vertex root, Spool& levels, PathTree& tree) {
    SpoolWriter<Vertex> writer(levels);
    writer.Push(kLevelStart);
    traversal_.Run(direction, root, [&](Distance depth, std::span<const Vertex> vertices) {
      if (std::exchange(tree.deepest, depth) != depth) writer.Push(kLevelStart);
      for (const Vertex v : vertices) writer.Push(v);
      tree.reached += vertices.size();
      tree.depth_sum += depth * vertices.size();
    });
    writer.Flush();
  }

  template <class Visit>
  void ForEachBackwards(const Spool& levels, Visit visit) {
    constexpr uint64_t kBlock = 16384;
    std::vector<Vertex> block;
    for (uint64_t left = levels.size() / sizeof(Vertex); left > 0;) {
      graph_.Poll();
      block.resize(std::min(left, kBlock));
      left -= block.size();
      levels.Read(left * sizeof(Vertex), block.data(), block.size() * sizeof(Vertex));
      std::for_each(block.rbegin(), block.rend(), visit);
    }
  }

  // Leaves one walker on each vertex. A vertex on one path alone is no candidate, and gets no node.
  void MergeWalkers(PathTree& tree) {
    std::ranges::sort(walkers_, {}, &Walker::vertex);
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < walkers_.size(); first = end) {
      Walker merged = walkers_[first];
      for (end = first + 1; end < walkers_.size() && walkers_[end].vertex == merged.vertex; ++end) {
        merged.paths += walkers_[end].paths;
      }
      const bool meeting = end - first > 1;
      merged.met = merged.met || meeting;
      if (meeting || (merged.met && Scatter(merged.vertex) <= node_limit_)) {
        merged.node = static_cast<uint32_t>(tree.nodes.size());
        tree.nodes.push_back({merged.vertex, merged.paths, PathTree::kNone});
        for (const Walker& walker : std::span(walkers_).subspan(first, end - first)) {
          if (walker.node != PathTree::kNone) tree.nodes[walker.node].parent = merged.node;
        }
      }
      walkers_[kept++] = merged;
    }
    walkers_.resize(kept);
  }

  // Of several parents it takes the one with the most edges, so that the trees agree on hubs.
  void Climb(Direction direction) {
    for (Walker& walker : walkers_) {
      uint64_t most = 0;
      neighbours_.Walk(
          graph_, Reverse(direction), walker.vertex, [](Vertex /*w*/) {},
          [&](Vertex w, Distance /*weight*/) {
            if (!traversal_.reached().Has(w)) return true;
            if (const uint64_t edges = CountEdges(graph_, w); edges > most) {
              most = edges;
              walker.vertex = w;
            }
            return true;
          });
    }
  }

  Graph graph_;
  Traversal<Graph> traversal_;
  ScratchSpace space_;
  size_t level_bytes_;
  Probes probes_;
  uint64_t node_limit_ = 0;  // Of the scattered number of a vertex that becomes a node.
  std::vector<Walker> walkers_;
  NeighbourWalker neighbours_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_PATH_SAMPLE_H_
