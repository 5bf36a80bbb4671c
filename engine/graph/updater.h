// Applies a logged batch to the lists and labels. A live commit and a replay both come here.

#ifndef ROCKHOP_ENGINE_GRAPH_UPDATER_H_
#define ROCKHOP_ENGINE_GRAPH_UPDATER_H_

#include <string_view>

#include "engine/graph/changes.h"
#include "engine/graph/core_editor.h"
#include "engine/graph/keys/dictionary_editor.h"
#include "engine/graph/labels/mutable_labels.h"
#include "engine/graph/lists/list_editor.h"
#include "index/labels/removal.h"

namespace rockhop {

// Raises `info` to the most vertices and slots that there can be after a batch.
void GrowAtMost(GraphInfo& info, std::string_view payload);

// The lists change in the batch's order. A removal erases the distances that depended on it at
// once; all other repair waits for the end of the batch, when every new edge is there to be used.
class Updater {
 public:
  // Whether a graph of this size may be labelled from scratch.
  using CanRelabel = std::function<bool(const GraphInfo&)>;
  enum class Labels { kRepaired, kAbandoned };

  // Each of a repair's queues takes up to `queue_bytes`.
  Updater(GraphWriter& graph, const ScratchSpace& space, size_t queue_bytes,
          CanRelabel can_relabel);

  uint64_t affected() const { return sweeper_.affected(); }

  // Requires: the graph's transaction has begun. If the labels are abandoned, the caller must make
  // them from scratch. If it throws, neither it nor the graph is of any use.
  Labels Apply(std::string_view payload);

 private:
  struct Edge {
    Vertex source;
    Vertex target;
  };

  void ApplyChange(const Change& change);
  Vertex Create(const Key& key);
  void InsertEdge(Vertex source, Vertex target, Distance weight);
  void RemoveEdge(Vertex source, Vertex target, Vertex leaving = kNoVertex);
  void RemoveVertex(Vertex v);
  void Repair();
  bool Abandoned() const { return affected() >= give_up_at_; }

  GraphWriter& graph_;
  GraphInfo& info_;
  CanRelabel can_relabel_;
  MutableLabels labels_;
  DictionaryEditor keys_;
  ListEditor lists_;
  CoreEditor core_;
  Sweeper<MutableLabels> sweeper_;
  RemovalRepair<MutableLabels> removals_;
  Buffer<Edge> inserted_;    // Awaiting repair.
  bool lightened_ = false;   // One of them was there before, with a greater weight.
  uint64_t give_up_at_ = 0;  // Affected vertices at which labelling from scratch is cheaper.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_UPDATER_H_
