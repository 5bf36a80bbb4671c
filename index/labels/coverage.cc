#include "index/labels/coverage.h"

#include <algorithm>
#include <queue>
#include <span>
#include <utility>

#include "engine/base/tuning.h"

namespace rockhop {
namespace {

class GreedyCover {
 public:
  explicit GreedyCover(std::vector<PathTree>& trees) : trees_(trees) {
    for (uint32_t tree = 0; tree < trees.size(); ++tree) {
      for (uint32_t node = 0; node < trees[tree].nodes.size(); ++node) {
        places_.push_back({trees[tree].nodes[node].vertex, tree, node});
      }
    }
    std::ranges::sort(places_, {}, &Place::vertex);
  }

  std::vector<Vertex> Pick(size_t count) {
    std::priority_queue<std::pair<uint64_t, Vertex>> best;
    for (size_t i = 0; i < places_.size(); ++i) {
      const Vertex v = places_[i].vertex;
      const bool last_of_several = i > 0 && places_[i - 1].vertex == v &&
                                   (i + 1 == places_.size() || places_[i + 1].vertex != v);
      if (last_of_several) best.emplace(Score(v, false), v);
    }
    std::vector<Vertex> picks;
    while (picks.size() < count && !best.empty()) {
      const auto [old_score, v] = best.top();
      best.pop();
      const uint64_t score = Score(v, true);
      if (score == old_score) {
        picks.push_back(v);
        Cover(v);
      } else if (score > 0) {
        best.emplace(score, v);
      }
    }
    return picks;
  }

 private:
  struct Place {
    Vertex vertex;
    uint32_t tree;
    uint32_t node;
  };

  std::span<const Place> PlacesOf(Vertex v) const {
    return {std::ranges::lower_bound(places_, v, {}, &Place::vertex),
            std::ranges::upper_bound(places_, v, {}, &Place::vertex)};
  }

  // A pick's nodes have no paths left, and so all below them have none.
  uint32_t Uncovered(Place place) const {
    const std::vector<PathTree::Node>& nodes = trees_[place.tree].nodes;
    for (uint32_t node = place.node; node != PathTree::kNone; node = nodes[node].parent) {
      if (nodes[node].paths == 0) return 0;
    }
    return nodes[place.node].paths;
  }

  uint64_t Score(Vertex v, bool after_picks) const {
    uint64_t sum = 0;
    uint64_t best = 0;
    for (const Place place : PlacesOf(v)) {
      const PathTree& tree = trees_[place.tree];
      const uint64_t paths = after_picks ? Uncovered(place) : tree.nodes[place.node].paths;
      sum += paths;
      best = std::max(best, paths);
    }
    return sum - best;
  }

  void Cover(Vertex v) {
    const std::span<const Place> places = PlacesOf(v);
    const Place best = std::ranges::max(places, {}, [&](Place place) { return Uncovered(place); });
    for (const Place place : places) {
      if (place.tree == best.tree) continue;
      std::vector<PathTree::Node>& nodes = trees_[place.tree].nodes;
      const uint32_t paths = Uncovered(place);
      for (uint32_t node = place.node; node != PathTree::kNone; node = nodes[node].parent) {
        nodes[node].paths -= paths;
      }
    }
  }

  std::vector<PathTree>& trees_;
  Buffer<Place> places_;
};

// A lower bound of the distance between two probes. kInfinite if no tree has both.
Distance Apart(const std::vector<PathTree>& trees, size_t one, size_t other) {
  int64_t most = -1;
  for (const PathTree& tree : trees) {
    const auto a = static_cast<int64_t>(tree.probe_depths[one]);
    const auto b = static_cast<int64_t>(tree.probe_depths[other]);
    if (std::max<Distance>(a, b) != kInfinite) most = std::max(most, std::abs(a - b));
  }
  return most < 0 ? kInfinite : most;
}

// Keeps adding the probe that is farthest from the ones added so far.
void AddRim(const std::vector<PathTree>& trees, const Probes& probes, size_t count,
            std::vector<Vertex>& chosen) {
  std::vector<Distance> gaps(probes.size(), 0);
  for (const PathTree& tree : trees) {
    for (size_t i = 0; i < probes.size(); ++i) {
      const Distance depth = tree.probe_depths[i];
      if (depth != kInfinite) gaps[i] = std::max(gaps[i], depth);
    }
  }
  while (chosen.size() < count) {
    const size_t farthest = std::ranges::max_element(gaps) - gaps.begin();
    if (gaps[farthest] == 0) return;
    if (std::ranges::count(chosen, probes[farthest]) == 0) chosen.push_back(probes[farthest]);
    for (size_t i = 0; i < probes.size(); ++i) {
      gaps[i] = std::min(gaps[i], Apart(trees, farthest, i));
    }
  }
}

}  // namespace

std::vector<Vertex> PickLandmarks(std::vector<PathTree> trees, uint64_t slots, size_t& count,
                                  bool fixed) {
  uint64_t reached = 0;
  uint64_t depth_sum = 0;
  for (const PathTree& tree : trees) {
    reached += tree.reached;
    depth_sum += tree.mean_depth() * tree.reached;
    if (!fixed && tree.deepest >= tuning.plan.very_deep) count = tuning.plan.very_deep_count;
  }
  const bool deep = depth_sum >= tuning.plan.deep * reached;
  return deep ? PickCentreAndRim(std::move(trees), slots, count) : GreedyCover(trees).Pick(count);
}

std::vector<Vertex> PickCentreAndRim(std::vector<PathTree> trees, uint64_t slots, size_t count) {
  std::vector<Vertex> chosen = GreedyCover(trees).Pick(count - count / 2);
  AddRim(trees, Probes(slots), count, chosen);
  return chosen;
}

}  // namespace rockhop
