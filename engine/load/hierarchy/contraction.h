// Takes the vertices of least degree out of a graph, and joins the neighbours of each by shortcuts.
// It looks for no witness that would make a shortcut needless, so the arcs suit any later weights.
//
// Contracting a vertex needs only its own list. So a pass takes the vertices in windows that fit in
// memory, without the hubs and without the neighbours of vertices that earlier windows have
// contracted. The shortcuts go through the sorter, and join what is left in the graph of the
// next pass.

#ifndef ROCKHOP_ENGINE_LOAD_HIERARCHY_CONTRACTION_H_
#define ROCKHOP_ENGINE_LOAD_HIERARCHY_CONTRACTION_H_

#include <memory>

#include "engine/load/scratch_graph.h"

namespace rockhop {

struct Contraction {
  uint64_t contracted = 0;
  Buffer<Vertex> nodes;  // For each vertex its place in the order, or kNoVertex if it is left.
  // For each contracted vertex in turn, and each direction: its degree, and then the other end and
  // the weight of each arc that it had. All are eight bytes.
  Spool arcs;
  std::unique_ptr<ScratchGraph> rest;  // With the same numbers.
};

struct ContractionLimits {
  uint32_t most_degree;  // Vertices with more arcs are left,
  uint64_t least_left;   // and so many in all.
};

// The vertices `kept` are left too.
Contraction Contract(std::unique_ptr<ScratchGraph> graph, std::span<const Vertex> kept,
                     const ContractionLimits& limits, const Workspace& work);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_HIERARCHY_CONTRACTION_H_
