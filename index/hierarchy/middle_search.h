// Finds the triangle that a shortcut stands for, for several shortcuts that wait for memory
// together.
//
// Its middle is the highest node that the shortcut's path passes, so the highest are tried first.

#ifndef ROCKHOP_INDEX_HIERARCHY_MIDDLE_SEARCH_H_
#define ROCKHOP_INDEX_HIERARCHY_MIDDLE_SEARCH_H_

#include <array>

#include "index/hierarchy/triangles.h"

namespace rockhop {

// A search goes through its calls in the order in which they stand here.
template <Hierarchy H>
class MiddleSearch {
 public:
  static constexpr size_t kSearches = 32;

  explicit MiddleSearch(H& hierarchy) : hierarchy_(hierarchy), triangles_(hierarchy) {}

  // Asks for where the ends' downward lists start, and at stage 1 for the lists.
  void Prefetch(size_t stage, NodeArc arc) {
    for (const Direction side : {kForward, kBackward}) {
      const Vertex end = side == kForward ? arc.tail : arc.head;
      if (stage == 0) {
        hierarchy_.downward().PrefetchDegree(side, end);
      } else {
        hierarchy_.downward().PrefetchList(side, end);
      }
    }
  }

  void Begin(size_t index, NodeArc arc) {
    searches_[index].arc = arc;
    searches_[index].below = arc.lower();
    searches_[index].count = kFirstNodes;
    TakeNext(searches_[index]);
  }

  void PrefetchMiddles(size_t index) {
    for (const Vertex middle : searches_[index].middles)
      hierarchy_.upward().PrefetchList(kForward, middle);
  }

  // A triangle of that weight, if there is any.
  std::optional<Triangle> Find(size_t index, Distance weight) {
    Search& search = searches_[index];
    // At weight zero, only the lowest is sure to lead round no circle.
    for (bool more = weight > 0; more; more = TakeNext(search)) {
      for (size_t i = search.middles.size(); i-- > 0;) {
        const Triangle triangle = triangles_.Through(search.arc, search.middles[i]);
        if (triangle.weight() == weight) return triangle;
      }
    }
    return triangles_.Find(search.arc, weight);
  }

 private:
  // On roads one of the first few will do. Between two hubs, few of thousands are middles at all.
  static constexpr ptrdiff_t kFirstNodes = 8;
  static constexpr ptrdiff_t kGrowth = 4;

  struct Search {
    NodeArc arc;
    Vertex below;                 // The nodes from here on have been taken.
    ptrdiff_t count;              // Of those to take next.
    std::vector<Vertex> middles;  // Of those that were taken last, ascending.
  };

  // Takes the next few nodes of the lower end's list, which is mostly the shorter. Returns false if
  // it finds none.
  bool TakeNext(Search& search) {
    const NodeArc arc = search.arc;
    const Direction side = arc.tail < arc.head ? kForward : kBackward;
    search.middles.clear();
    if (search.below == 0) return false;
    hierarchy_.downward().ForEachArcsFrom(side, arc.lower(), search.below - 1, [&](Arcs arcs) {
      const std::span<const Vertex> heads = arcs.heads.first(arcs.PlaceOf(search.below));
      search.middles.assign(heads.end() - std::min(search.count, std::ssize(heads)), heads.end());
      return false;
    });
    if (search.middles.empty()) return false;
    search.below = search.middles[0];
    search.count = std::min<ptrdiff_t>(kGrowth * search.count, Arcs::kMaxSize);
    if (search.middles.size() > 1)
      triangles_.KeepThoseBelow(Reverse(side), std::max(arc.tail, arc.head), search.middles);
    for (const Vertex middle : search.middles) hierarchy_.upward().PrefetchDegree(kForward, middle);
    return true;
  }

  H& hierarchy_;
  Triangles<H> triangles_;
  std::array<Search, kSearches> searches_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_MIDDLE_SEARCH_H_
