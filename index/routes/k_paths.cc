#include "index/routes/k_paths.h"

#include <algorithm>

namespace rockhop {

KPaths::KPaths(std::span<const Vertex> shortest, Distance length, Distance limit,
               MemoryTracker* tracker)
    : limit_(limit), tracker_(tracker), routes_(tracker), queue_(tracker), taken_(tracker) {
  if (length < limit) AddRoute(shortest.first(1), shortest.subspan(1), length, kNone);
}

KPaths::Found KPaths::Next(const Searches& searches) {
  if (last_ != kNone) AddBranches(std::exchange(last_, kNone), searches);
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater<>());
    const Item item = queue_.back();
    queue_.pop_back();
    if (!item.is_branch) {
      last_ = item.route;
      return {item.key, routes_[last_].vertices};
    }
    Explore(item, searches);
  }
  return {limit_, {}};
}

void KPaths::Push(const Item& item) {
  if (item.key >= limit_) return;
  queue_.push_back(item);
  std::ranges::push_heap(queue_, std::greater<>());
}

void KPaths::AddRoute(std::span<const Vertex> root, std::span<const Vertex> rest, Distance length,
                      Index parent) {
  Buffer<Vertex> vertices(tracker_);
  vertices.reserve(root.size() + rest.size());
  vertices.insert(vertices.end(), root.begin(), root.end());
  vertices.insert(vertices.end(), rest.begin(), rest.end());
  routes_.push_back(
      {std::move(vertices), Buffer<Distance>(tracker_), length, parent, root.size() - 1});
  Push({length, /*is_branch=*/false, static_cast<Index>(routes_.size() - 1), 0});
}

// They divide the rest of the branch that the route was the shortest of.
void KPaths::AddBranches(Index index, const Searches& searches) {
  Route& route = routes_[index];
  route.distances.assign(route.vertices.size(), 0);
  for (size_t i = 1; i < route.vertices.size(); ++i) {
    const Distance weight = searches.weight(route.vertices[i - 1], route.vertices[i]);
    route.distances[i] = Extend(route.distances[i - 1], weight);
  }
  ROCKHOP_ASSERT(route.distances.back() == route.length);
  for (size_t fork = route.fork; fork + 1 < route.vertices.size(); ++fork)
    Push({route.length, /*is_branch=*/true, index, fork});
}

// A route that forks in the same place has ruled out the way that its parent takes there.
Branch KPaths::BranchOf(const Item& item) {
  taken_.clear();
  for (Index index = item.route; index != kNone; index = routes_[index].parent) {
    taken_.push_back(routes_[index].vertices[item.fork + 1]);
    if (routes_[index].fork != item.fork) break;
  }
  const Route& route = routes_[item.route];
  return {std::span(route.vertices).first(item.fork + 1), route.distances[item.fork], taken_};
}

void KPaths::Explore(Item item, const Searches& searches) {
  const Branch branch = BranchOf(item);
  if (const Distance lower = searches.lower_bound(branch); lower > item.key) {
    item.key = lower;
    return Push(item);
  }
  Buffer<Vertex> rest;
  const Distance length = searches.shortest(branch, item.key, rest);
  if (length < limit_) AddRoute(branch.root, rest, length, item.route);
}

}  // namespace rockhop
