#include "index/coverage.h"

#include <utility>

namespace rockhop {

std::vector<uint16_t> PickByCoverage(std::vector<Skeleton> trees, size_t candidates, size_t count) {
  std::vector<uint16_t> picks;
  std::vector<uint32_t> sizes;
  while (picks.size() < count) {
    std::vector<uint64_t> sums(candidates);
    std::vector<uint32_t> bests(candidates);
    for (Skeleton& tree : trees) {
      // A weight of zero marks a node as covered: every other counts at least itself.
      for (Skeleton::Node& node : tree.nodes) {
        const bool picked = !picks.empty() && node.candidate == picks.back();
        if (picked || (node.parent != Skeleton::kNone && tree.nodes[node.parent].weight == 0)) {
          node.weight = 0;
        }
      }
      sizes.assign(tree.nodes.size(), 0);
      for (size_t i = tree.nodes.size(); i-- > 0;) {
        const Skeleton::Node& node = tree.nodes[i];
        sizes[i] += node.weight;
        sums[node.candidate] += sizes[i];
        bests[node.candidate] = std::max(bests[node.candidate], sizes[i]);
        if (node.parent != Skeleton::kNone) sizes[node.parent] += sizes[i];
      }
    }
    for (size_t i = 0; i < candidates; ++i) sums[i] -= bests[i];
    const auto best = std::max_element(sums.begin(), sums.end());
    if (best == sums.end() || *best == 0) break;
    picks.push_back(static_cast<uint16_t>(best - sums.begin()));
  }
  return picks;
}

}  // namespace rockhop
