// What the index knows of the distances to and from the ends of a route.
//
// Invariant: taking vertices or edges away only lengthens distances. So those of the whole graph
// are lower bounds under any conditions, and serve as the potential of an A* search (Strasser and
// Zeitz, 2021). Under a hierarchy they are exact, and otherwise they are the labels' bounds.

#ifndef ROCKHOP_INDEX_ROUTES_GUIDE_H_
#define ROCKHOP_INDEX_ROUTES_GUIDE_H_

#include "index/hierarchy/distance_field.h"
#include "index/labels/label_bounds.h"

namespace rockhop {

// It does no work before the first bound is asked for.
template <Hierarchy H>
class Guide {
 public:
  // Without a hierarchy it uses only `hierarchy.core()`, which is then the whole graph.
  Guide(H& hierarchy, MemoryTracker* tracker)
      : hierarchy_(hierarchy),
        bounds_(hierarchy.core()),
        fields_{{hierarchy, tracker}, {hierarchy, tracker}} {}

  void Reset(bool has_hierarchy, Vertex source, Vertex target) {
    ready_ = false;
    has_hierarchy_ = has_hierarchy;
    ends_[kForward] = source;
    ends_[kBackward] = target;
  }
  size_t bytes() const { return fields_[kForward].bytes() + fields_[kBackward].bytes(); }
  void Release() {
    for (DistanceField<H>& field : fields_) field.Release();
    ready_ = false;
  }

  bool ready() const { return ready_; }

  // How many steps of Dijkstra cost as much as getting ready.
  uint64_t StepsToGetReady(bool sparse) const {
    if (has_hierarchy_) return hierarchy_.core().slots() / tuning.search.core_vertices_per_step;
    return sparse ? tuning.search.guide_sparse_after : tuning.search.guide_after;
  }

  // What is left at least for the search from `side` once it is at `v`.
  Distance Remaining(Direction side, Vertex v) {
    if (!ready_) GetReady();
    return has_hierarchy_ ? fields_[Reverse(side)].Of(v) : bounds_.Remaining(side, v);
  }

  void Prefetch(Vertex v) const {
    if (has_hierarchy_) return hierarchy_.PrefetchNode(v);
    bounds_.Prefetch(v);
  }

 private:
  void GetReady() {
    for (const Direction side : {kForward, kBackward}) {
      if (has_hierarchy_) {
        fields_[side].Start(side, ends_[side]);
      } else {
        bounds_.SetEnd(side, ends_[side]);
      }
    }
    ready_ = true;
  }

  H& hierarchy_;
  bool has_hierarchy_ = false;
  Vertex ends_[2] = {kNoVertex, kNoVertex};
  bool ready_ = false;
  LabelBounds<typename H::Core> bounds_;
  DistanceField<H> fields_[2];  // From the source, and to the target.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_ROUTES_GUIDE_H_
