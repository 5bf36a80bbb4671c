// Applies a logged batch to the lists and labels. A live commit and a replay both come here.

#ifndef ROCKHOP_ENGINE_GRAPH_UPDATER_H_
#define ROCKHOP_ENGINE_GRAPH_UPDATER_H_

#include <string_view>

#include "engine/graph/changes.h"
#include "engine/graph/keys/dictionary_editor.h"
#include "engine/graph/lists/list_editor.h"
#include "engine/graph/overlay_editor.h"

namespace rockhop {

// Raises `info` to the most vertices and slots that there can be after a batch.
void GrowAtMost(GraphInfo& info, std::string_view payload);

// The lists change in the batch's order.
class Updater {
 public:
  // Whether a graph of this size may be labelled from scratch.
  using CanRelabel = std::function<bool(const GraphInfo&)>;
  enum class Labels { kRepaired, kAbandoned };

  // Each of a repair's queues takes up to `queue_bytes`.
  Updater(GraphWriter& graph, const ScratchSpace& space, size_t queue_bytes,
          CanRelabel can_relabel);

  uint64_t affected() const { return repair_.affected(); }

  // Requires: the graph's transaction has begun. If the labels are abandoned, the caller must make
  // them from scratch. If it throws, neither it nor the graph is of any use.
  Labels Apply(std::string_view payload);

 private:
  uint64_t MostAffected(const ChangeReader& changes, std::string_view payload) const;
  bool IsWornOut() const;
  void ApplyChange(const Change& change);
  Vertex Create(const Key& key);
  bool IsLandmark(Vertex v);
  void InsertEdge(Vertex source, Vertex target, Distance weight);
  void RemoveEdge(Vertex source, Vertex target, Vertex leaving = kNoVertex);
  void RemoveVertex(Vertex v);

  GraphWriter& graph_;
  GraphInfo& info_;
  CanRelabel can_relabel_;
  DictionaryEditor keys_;
  ListEditor lists_;
  LabelRepair repair_;
  std::unique_ptr<OverlayEditor> overlay_;
  uint64_t overlay_choice_ = 0;  // GraphInfo::choices when it was made.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_UPDATER_H_
