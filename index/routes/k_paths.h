// The shortest paths that repeat no vertex, in order (Yen, 1971; Lawler, 1972).
//
// Invariant: every such path that has not been given out is in exactly one branch of the queue,
// whose key is no more than its length. A branch is searched only once its key is the least, so
// most never are.

#ifndef ROCKHOP_INDEX_ROUTES_K_PATHS_H_
#define ROCKHOP_INDEX_ROUTES_K_PATHS_H_

#include <functional>
#include <span>

#include "index/types.h"

namespace rockhop {

// The paths that begin with `root`, which is `length` long, and go on to none of `taken`.
struct Branch {
  std::span<const Vertex> root;
  Distance length;
  std::span<const Vertex> taken;
};

// All its memory is charged to its account. It holds no page between two calls.
class KPaths {
 public:
  // What it asks of the graph. A length from `limit` on means that there is no path.
  struct Searches {
    std::function<Distance(const Branch&)> lower_bound;
    // Of a branch that is at least so long. It fills what follows the root.
    std::function<Distance(const Branch&, Distance, Buffer<Vertex>&)> shortest;
    std::function<Distance(Vertex, Vertex)> weight;
  };

  struct Found {
    Distance length;
    std::span<const Vertex> vertices;  // Valid until the next call. Empty at the end.
  };

  // `shortest` is a shortest path, and is `length` long. Paths end below the length `limit`.
  KPaths(std::span<const Vertex> shortest, Distance length, Distance limit, MemoryTracker* tracker);

  Found Next(const Searches& searches);

 private:
  using Index = uint32_t;  // Of a route.
  static constexpr Index kNone = UINT32_MAX;

  // The shortest path of a branch.
  struct Route {
    Buffer<Vertex> vertices;
    Buffer<Distance> distances;  // From the source to each. Only once it has been given out.
    Distance length;
    Index parent;  // The route that it leaves,
    size_t fork;   // after the vertex in this place.
  };

  // A route that is yet to be given out, or the branch that leaves one after the place `fork`.
  struct Item {
    Distance key;
    bool is_branch;
    Index route;
    size_t fork;

    friend auto operator<=>(const Item&, const Item&) = default;
  };

  void Push(const Item& item);
  void AddRoute(std::span<const Vertex> root, std::span<const Vertex> rest, Distance length,
                Index parent);
  void AddBranches(Index index, const Searches& searches);
  Branch BranchOf(const Item& item);
  void Explore(Item item, const Searches& searches);

  Distance limit_;
  MemoryTracker* tracker_;
  Buffer<Route> routes_;
  Buffer<Item> queue_;
  Buffer<Vertex> taken_;
  Index last_ = kNone;  // It has been given out, and its branches are yet to be added.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_ROUTES_K_PATHS_H_
