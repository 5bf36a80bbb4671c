#ifndef ROCKHOP_ENGINE_GRAPH_LISTS_LIST_EDITOR_H_
#define ROCKHOP_ENGINE_GRAPH_LISTS_LIST_EDITOR_H_

#include <vector>

#include "engine/graph/graph_writer.h"

namespace rockhop {

// Changes adjacency lists in the cache, one arc at a time, and keeps hubs cut into chunks.
// A weight of kInfinite stands for an arc that is absent.
class ListEditor {
 public:
  // `graph` is one of the writer's sets of lists.
  ListEditor(GraphWriter& writer, PagedLists& graph) : writer_(writer), graph_(graph) {}

  // Adds the arc or lowers its weight. Returns the weight before, as Erase does.
  Distance Lower(Direction direction, Vertex tail, Vertex head, Distance weight);
  Distance Erase(Direction direction, Vertex tail, Vertex head);
  // Requires: the arc exists.
  void SetWeight(Direction direction, Vertex tail, Vertex head, Distance weight);
  // The highest head in the list, or kNoVertex.
  Vertex LastHead(Direction direction, Vertex tail);
  void SetPresent(Vertex v, bool present);

 private:
  // Where an arc is or belongs.
  struct Place {
    PageId home;  // The page and slot of the tail.
    uint32_t home_slot;
    bool hub;
    size_t chunk_index;
    PageId page;  // Those of the arc: the same, or a chunk's.
    uint32_t slot;
    size_t size;
    size_t position;
    Distance weight;
  };

  const ListPage& Read(PageId page) { return *PagedLists::AsLists(writer_.pages().Unpacked(page)); }
  Place Locate(Direction direction, Vertex tail, Vertex head);
  // The page, dirty and with room for `words` more.
  ListPage& Edit(PageId page, size_t words = 0);
  void SetWeight(const Place& place, Distance weight);
  // Moves the end of a full list into a new chunk.
  void Split(const Place& place);

  GraphWriter& writer_;
  PagedLists& graph_;
  PageBuffer buffer_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LISTS_LIST_EDITOR_H_
