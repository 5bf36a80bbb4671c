// The k nearest of a set of targets.
//
// Where targets are many, some are close, and a small ball around the source holds k of them. If it
// does not, the labels take over.
//
// Invariant: a target is searched for only while its lower bound is below the k-th least distance
// or upper bound that is known, and that search stops there.

#ifndef ROCKHOP_INDEX_SEARCH_NEAREST_H_
#define ROCKHOP_INDEX_SEARCH_NEAREST_H_

#include <algorithm>
#include <vector>

#include "engine/base/tuning.h"
#include "index/labels/label_bounds.h"
#include "index/search/ball.h"

namespace rockhop {

struct VertexAt {
  Distance distance;
  Vertex vertex;

  friend auto operator<=>(const VertexAt&, const VertexAt&) = default;
};

template <PiecewiseGraph Graph>
class NearestTargets {
 public:
  // For one search, of targets below the distance `limit`. `k` is positive. Its memory goes with
  // the number of targets, which are the caller's, and is not charged.
  NearestTargets(Graph& graph, std::span<const Vertex> targets, size_t k, Distance limit)
      : graph_(graph), limit_(limit), is_target_(nullptr, 0) {
    ROCKHOP_ASSERT(k > 0);
    is_target_.Prepare(graph.slots(), targets.size());
    is_target_.Add(targets, targets_);
    k_ = std::min(k, targets_.size());
  }

  // Returns whether that has found them. It may be given up at any time, also by an exception.
  bool SearchBall(Ball& ball) {
    while (nearest_.size() < k_) {
      if (ball.arcs_read() > tuning.search.arcs_per_target * targets_.size()) return false;
      const std::span<const Vertex> found = ball.Next(graph_);
      if (found.empty()) break;
      radius_ = ball.distance();
      for (const Vertex v : found) {
        if (nearest_.size() < k_ && is_target_.Has(v)) nearest_.push_back({radius_, v});
      }
    }
    return true;
  }

  // Finds the rest. for_each_bounds(targets, visit) calls visit(target, lower, upper) for each, and
  // search(target, limit) gives the least of its distance and `limit`.
  template <class ForEachBounds, class Search>
  void SearchByBounds(ForEachBounds for_each_bounds, Search search) {
    std::vector<VertexAt> candidates = BoundCandidates(for_each_bounds);
    std::ranges::sort(candidates);
    std::ranges::make_heap(nearest_);
    for (const auto [lower, target] : candidates) {
      if (nearest_.size() == k_) limit_ = nearest_.front().distance;
      if (lower >= limit_) break;
      graph_.Poll();
      const Distance distance = search(target, limit_);
      if (distance >= limit_) continue;
      nearest_.push_back({distance, target});
      std::ranges::push_heap(nearest_);
      if (nearest_.size() <= k_) continue;
      std::ranges::pop_heap(nearest_);
      nearest_.pop_back();
    }
    std::ranges::sort_heap(nearest_);
  }

  // Nearest first.
  const std::vector<VertexAt>& nearest() const { return nearest_; }

 private:
  // The targets that the ball has not given, each with its lower bound. It lowers the limit too.
  template <class ForEachBounds>
  std::vector<VertexAt> BoundCandidates(ForEachBounds& for_each_bounds) {
    VertexMap<bool> given(nullptr);
    std::vector<Distance> uppers;
    for (const auto [distance, v] : nearest_) {
      given.Get(v, true);
      uppers.push_back(distance);
    }
    std::vector<VertexAt> candidates;
    for_each_bounds(std::span<const Vertex>(targets_),
                    [&](Vertex v, Distance lower, Distance upper) {
                      if (given.Find(v) != nullptr) return;
                      uppers.push_back(upper);
                      candidates.push_back({std::max(lower, radius_), v});
                    });
    const auto kth = uppers.begin() + static_cast<ptrdiff_t>(k_ - 1);
    std::ranges::nth_element(uppers, kth);
    if (*kth < limit_) limit_ = *kth + 1;
    std::erase_if(candidates, [&](VertexAt candidate) { return candidate.distance >= limit_; });
    return candidates;
  }

  Graph& graph_;
  Distance limit_;
  size_t k_ = 0;
  Marks is_target_;
  Buffer<Vertex> targets_;  // Each once.
  Distance radius_ = 0;     // Every nearer target has been found.
  std::vector<VertexAt> nearest_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_NEAREST_H_
