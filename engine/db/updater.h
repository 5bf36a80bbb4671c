// Applies a logged batch to the lists and labels. A live commit and a replay both come here.

#ifndef ROCKHOP_ENGINE_DB_UPDATER_H_
#define ROCKHOP_ENGINE_DB_UPDATER_H_

#include <string_view>

#include "engine/db/changes.h"
#include "engine/db/environment.h"
#include "engine/store/core_editor.h"
#include "engine/store/dictionary_editor.h"
#include "engine/store/list_editor.h"
#include "index/removal.h"

namespace rockhop {

// Raises `info` to the most vertices and slots that there can be after a batch.
void GrowAtMost(GraphInfo& info, std::string_view payload);

// The lists change in the batch's order. A removal erases the distances that depended on it at
// once; all other repair waits for the end of the batch, when every new edge is there to be used.
class Updater {
 public:
  Updater(Draft& graph, const Environment& environment, const ScratchSpace& space);

  uint64_t affected() const { return sweeper_.affected(); }
  uint64_t relabellings() const { return relabellings_; }

  // The draft must be open. If it throws, neither is of any use.
  void Apply(std::string_view payload);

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

  Draft& graph_;
  GraphInfo& info_;
  const Environment& environment_;
  ScratchSpace space_;
  DictionaryEditor keys_;
  ListEditor lists_;
  CoreEditor core_;
  Sweeper<Draft> sweeper_;
  RemovalRepair<Draft> removals_;
  Buffer<Edge> inserted_;    // Awaiting repair.
  bool lightened_ = false;   // One of them was there before, with a greater weight.
  uint64_t give_up_at_ = 0;  // Affected vertices at which labelling from scratch is cheaper.
  uint64_t relabellings_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPDATER_H_
