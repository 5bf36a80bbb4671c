// The search of last resort, for a query whose usual one does not fit in memory: Dijkstra from one
// end, without landmarks. It keeps a bit for each vertex in memory, and all else can spill.
//
// Invariant: the trail lists the settled vertices in order, each after the one that it was reached
// from. So one pass backwards through it finds a path.

#ifndef ROCKHOP_INDEX_SEARCH_SPILLING_SEARCH_H_
#define ROCKHOP_INDEX_SEARCH_SPILLING_SEARCH_H_

#include <algorithm>

#include "engine/base/io/spool.h"
#include "index/containers/queues.h"
#include "index/containers/vertex_bits.h"
#include "index/graph.h"

namespace rockhop {

template <ListGraph Graph>
class SpillingSearch {
 public:
  // For one search, whose queue takes `bytes`.
  SpillingSearch(Graph& graph, const LandmarkSet& landmarks, const ScratchSpace& space,
                 size_t bytes)
      : graph_(graph),
        landmarks_(landmarks),
        done_(graph.slots()),
        queue_(space, bytes),
        trail_(space, 0) {}

  // The distance between two distinct vertices if that is below `bound`, or else `bound`. In the
  // first case it fills `path`, unless that is null.
  Distance Run(Vertex source, Vertex target, Distance bound, Buffer<Vertex>* path) {
    SpoolWriter<Step> trail(trail_);
    queue_.Start(0, source);
    if (!graph_.weighted()) done_.Add(source);
    for (std::span<const Vertex> block; !(block = queue_.Pop()).empty();) {
      graph_.Poll();
      for (const Vertex v : block) {
        if (v == target) {
          if (path == nullptr) return queue_.depth();
          trail.Flush();
          TraceBack({queue_.depth(), target}, *path);
          return queue_.depth();
        }
        if (landmarks_.Contains(v) || (graph_.weighted() && !Mark(v))) continue;
        if (path != nullptr) trail.Push({queue_.depth(), v});
        Expand(v, bound);
      }
    }
    return bound;
  }

 private:
  struct Step {
    Distance distance;
    uint64_t vertex;
  };

  // Returns false if it was marked already.
  bool Mark(Vertex v) {
    if (done_.Has(v)) return false;
    done_.Add(v);
    return true;
  }

  // Without weights the first way to a vertex is the best, so it is marked when it is queued.
  void Expand(Vertex v, Distance bound) {
    graph_.ForEachArcs(kForward, v, [&](Arcs arcs) {
      for (size_t i = 0; i < arcs.size(); ++i) {
        const Vertex w = arcs.heads[i];
        const Distance distance = Extend(queue_.depth(), arcs.weight(i));
        if (distance >= bound || done_.Has(w)) continue;
        if (!graph_.weighted()) done_.Add(w);
        queue_.Push(distance, w);
      }
      return true;
    });
  }

  bool LeadsTo(const Step& from, const Step& to) {
    if (!graph_.weighted() && from.distance + 1 != to.distance) return false;
    return !graph_.ForEachArcs(kForward, static_cast<Vertex>(from.vertex), [&](Arcs arcs) {
      const size_t at = std::ranges::lower_bound(arcs.heads, to.vertex) - arcs.heads.begin();
      const bool adjacent = at < arcs.size() && arcs.heads[at] == to.vertex;
      return !adjacent || Extend(from.distance, arcs.weight(at)) != to.distance;
    });
  }

  void TraceBack(Step last, Buffer<Vertex>& path) {
    constexpr uint64_t kStepsPerRead = 1024;
    path.assign(1, static_cast<Vertex>(last.vertex));
    std::vector<Step> steps;
    for (uint64_t left = trail_.size() / sizeof(Step); left > 0; left -= steps.size()) {
      graph_.Poll();
      steps.resize(std::min(left, kStepsPerRead));
      trail_.Read((left - steps.size()) * sizeof(Step), steps.data(), steps.size() * sizeof(Step));
      for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
        if (!LeadsTo(*step, last)) continue;
        last = *step;
        path.push_back(static_cast<Vertex>(last.vertex));
      }
    }
    std::reverse(path.begin(), path.end());
  }

  Graph& graph_;
  const LandmarkSet& landmarks_;
  VertexBits done_;
  DistanceQueue queue_;
  Spool trail_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_SEARCH_SPILLING_SEARCH_H_
