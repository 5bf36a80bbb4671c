// A hierarchy for a whole ScratchGraph, within a workspace's memory.

#ifndef ROCKHOP_ENGINE_LOAD_HIERARCHY_BULK_HIERARCHY_H_
#define ROCKHOP_ENGINE_LOAD_HIERARCHY_BULK_HIERARCHY_H_

#include "engine/load/hierarchy/contraction.h"
#include "engine/load/index_pages.h"
#include "engine/load/subgraph.h"

namespace rockhop {

class BulkHierarchy {
 public:
  // Whether the workspace has room for one with so many nodes.
  static bool Fits(const GraphShape& shape, uint64_t nodes, const Workspace& work);

  // `undominated` are the vertices of `graph` that get nodes. So do the landmarks, which stay in
  // the core.
  BulkHierarchy(const ScratchGraph& graph, const VertexBits& undominated,
                std::span<const Vertex> landmarks, const ContractionLimits& limits,
                const Workspace& work);

  uint64_t core_vertices() const { return numbering_.size() - contraction_.contracted; }
  uint64_t core_arcs() const { return contraction_.rest->shape().arcs; }

  // Makes all pages but the labels', describes them in `info`, and turns `landmarks` into numbers
  // of the core, which it returns. The hierarchy is of no use after that.
  ScratchGraph PutPages(IndexPages& pages, GraphInfo& info, std::vector<Vertex>& landmarks);

 private:
  void PutNumbers(IndexPages& pages);
  ScratchGraph BuildCore();
  void PutArcs(IndexPages& pages, GraphInfo& info);

  const GraphShape shape_;
  const Numbering numbering_;
  const Workspace work_;  // Without the memory for each vertex.
  uint64_t carried_edges_ = 0;
  Contraction contraction_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_HIERARCHY_BULK_HIERARCHY_H_
