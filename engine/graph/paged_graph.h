// One thread's view of a GraphState, as the whole graph's lists, its keys and its labels.

#ifndef ROCKHOP_ENGINE_GRAPH_PAGED_GRAPH_H_
#define ROCKHOP_ENGINE_GRAPH_PAGED_GRAPH_H_

#include "engine/graph/keys/dictionary.h"
#include "engine/graph/labels/paged_labels.h"
#include "engine/graph/lists/paged_lists.h"

namespace rockhop {

// A base, so that it is made before the lists that use it.
struct OwnPageAccess {
  PageAccess access;
};

class PagedGraph : private OwnPageAccess, public PagedLists {
 public:
  // Bind must follow.
  PagedGraph(PageCache& cache, PageAccess::Role role)
      : OwnPageAccess{{cache, role}}, PagedLists(access, kLists), labels_(access), keys_(access) {}

  // As PageAccess has them.
  void Bind(const GraphState& state, const PageCache::Viewpoint& viewpoint) {
    access.Bind(state, viewpoint);
    labels_.Rebind();
  }
  void Begin(const std::function<void()>* poll = nullptr) { access.Begin(poll); }
  void End() { access.End(); }

  // Begins, and ends on leaving the scope.
  class Use {
   public:
    explicit Use(PagedGraph& graph, const std::function<void()>* poll = nullptr) : graph_(graph) {
      graph.Begin(poll);
    }
    Use(const Use&) = delete;
    ~Use() { graph_.End(); }

   private:
    PagedGraph& graph_;
  };

  // Lets other threads evict during `work`, which reads no page.
  template <class Work>
  void Unpinned(Work work) {
    End();
    work();
    access.Resume();
  }

  PagedLabels& labels() { return labels_; }
  Dictionary& keys() { return keys_; }

  // The vertex that has `key`, or kNoVertex.
  Vertex Find(const Key& key) {
    const Vertex v = keys_.Find(key);
    return v != kNoVertex && Contains(v) ? v : kNoVertex;
  }

  // Reads the pages that searches from these vertices start with, together.
  void FetchEnds(Direction side, std::span<const Vertex> vertices);

 private:
  PagedLabels labels_;
  Dictionary keys_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_PAGED_GRAPH_H_
