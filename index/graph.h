// What the algorithms need of a graph.
//
// A graph object belongs to one thread. Arcs and rows that it hands out stay valid only until the
// next call on it, other than a Prefetch, because any call may evict what an earlier one returned.

#ifndef ROCKHOP_INDEX_GRAPH_H_
#define ROCKHOP_INDEX_GRAPH_H_

#include <concepts>
#include <span>
#include <vector>

#include "index/labels/landmark_set.h"
#include "index/labels/row.h"
#include "index/types.h"

namespace rockhop {

template <class G>
concept ListGraph = requires(G graph, Direction direction, Vertex v, bool (*visit)(Arcs)) {
  { graph.directed() } -> std::same_as<bool>;
  { graph.weighted() } -> std::same_as<bool>;
  // Vertices are numbered below slots(). A number that is no vertex has no edges.
  { graph.slots() } -> std::same_as<uint64_t>;
  { graph.arc_count() } -> std::same_as<uint64_t>;  // In one direction's lists.
  // False if reading a degree may well cost a read from disk.
  { graph.lists_resident() } -> std::same_as<bool>;
  { graph.ListResident(direction, v) } -> std::same_as<bool>;
  // False for a part of the graph that keeps the numbers of the whole.
  { graph.has_every_vertex() } -> std::same_as<bool>;
  { graph.Contains(v) } -> std::same_as<bool>;
  { graph.Degree(direction, v) } -> std::same_as<uint64_t>;
  // Passes v's list, in pieces, until `visit` returns false. Returns false if it did.
  { graph.ForEachArcs(direction, v, visit) } -> std::same_as<bool>;
  // Hints, in the order that a list is reached: where it starts, then the list itself.
  graph.PrefetchDegree(direction, v);
  graph.PrefetchList(direction, v);
  // Announces that these lists are about to be read, in order. Returns how many it has seen to,
  // which is at least one.
  { graph.FetchLists(direction, std::span<const Vertex>()) } -> std::same_as<size_t>;
  // Called now and then. Throws to stop the work.
  graph.Poll();
};

// For work that pauses within a long list.
template <class G>
concept PiecewiseGraph = ListGraph<G> &&
    requires(G graph, Direction direction, Vertex v, size_t index) {
  // The pieces that ForEachArcs passes, from 0 to the one that says that it is the last.
  { graph.ReadPiece(direction, v, index) } -> std::same_as<ListPiece>;
};

// The graph whose vertices have labels. Rows go by its numbers.
template <class G>
concept LabelledGraph = ListGraph<G> && requires(G graph, Direction direction, Vertex v) {
  { graph.landmarks() } -> std::same_as<const LandmarkSet&>;
  { graph.format() } -> std::same_as<const RowFormat&>;
  { graph.Row(direction, v) } -> std::same_as<const char*>;
  graph.PrefetchRow(direction, v);
  // False if reading a row may well cost a read from disk.
  { graph.rows_resident() } -> std::same_as<bool>;
  // The lists of a core, which Contains only its own vertices, or null. Only Overlay asks.
  { graph.core() } -> std::same_as<typename G::Lists*>;
  { graph.core_size() } -> std::same_as<uint64_t>;  // Its vertices.
};

template <class G>
concept MutableGraph = LabelledGraph<G> &&
    requires(G graph, Direction direction, Vertex v, bool (*visit)(Arcs)) {
  // As ForEachArcs, without the pieces whose heads are all below the second vertex.
  { graph.ForEachArcsFrom(direction, v, v, visit) } -> std::same_as<bool>;
  { graph.MutableRow(direction, v) } -> std::same_as<char*>;
  // Converts all rows to a format that holds the distance.
  graph.Widen(Distance());
  // Runs work that takes long and reads no page.
  graph.Unpinned([] {});
  // Takes up to so much memory from the graph's cache, until the next call.
  { graph.Borrow(size_t()) } -> std::same_as<size_t>;
};

// Of one vertex, in both directions.
template <ListGraph Graph>
uint64_t CountEdges(Graph& graph, Vertex v) {
  return graph.Degree(kForward, v) + (graph.directed() ? graph.Degree(kBackward, v) : 0);
}

// Walks a list while the visitor reads other things, which ForEachArcs alone does not allow.
class NeighbourWalker {
 public:
  // Calls visit(head, weight) until it returns false, and prefetch(head) some steps before.
  template <ListGraph Graph, class Prefetch, class Visit>
  bool Walk(Graph& graph, Direction direction, Vertex v, Prefetch prefetch, Visit visit) {
    return graph.ForEachArcs(direction, v,
                             [&](Arcs arcs) { return WalkPiece(arcs, prefetch, visit); });
  }

  template <class Prefetch, class Visit>
  [[gnu::always_inline]] bool WalkPiece(Arcs arcs, Prefetch& prefetch, Visit& visit) {
    heads_.assign(arcs.heads.begin(), arcs.heads.end());
    const bool weighted = arcs.weights != nullptr;
    if (weighted) weights_.assign(arcs.weights, arcs.weights + arcs.size());
    const size_t count = heads_.size();
    for (size_t i = 0; i < std::min(kAhead, count); ++i) prefetch(heads_[i]);
    for (size_t i = 0; i < count; ++i) {
      if (i + kAhead < count) prefetch(heads_[i + kAhead]);
      if (!visit(heads_[i], weighted ? weights_[i] : 1)) return false;
    }
    return true;
  }

  // The same, for a visitor that reads the neighbours' rows in `rows`.
  template <LabelledGraph Graph, class Visit>
  bool WalkRows(Graph& graph, Direction direction, Vertex v, Direction rows, Visit visit) {
    return Walk(
        graph, direction, v, [&](Vertex w) { graph.PrefetchRow(rows, w); }, visit);
  }

 private:
  static constexpr size_t kAhead = 16;

  std::vector<Vertex> heads_;
  std::vector<Distance> weights_;
};

// Calls visit(v) for each of `vertices`, with their rows in `rows` requested ahead.
template <LabelledGraph Graph, class Visit>
void ForEachWithRow(Graph& graph, Direction rows, std::span<const Vertex> vertices, Visit visit) {
  constexpr size_t kAhead = 16;
  constexpr size_t kRowsPerPoll = 256;
  const size_t count = vertices.size();
  for (size_t i = 0; i < std::min(kAhead, count); ++i) graph.PrefetchRow(rows, vertices[i]);
  for (size_t i = 0; i < count; ++i) {
    if ((i + 1) % kRowsPerPoll == 0) graph.Poll();
    if (i + kAhead < count) graph.PrefetchRow(rows, vertices[i + kAhead]);
    visit(vertices[i]);
  }
}

// Passes the lists of `vertices` to `visit` until it returns false, with their memory and their
// pages requested ahead. Returns false if `visit` did, and adds the lists it read to `expanded`.
template <ListGraph Graph, class Visit>
bool ExpandAll(Graph& graph, Direction direction, std::span<const Vertex> vertices,
               uint64_t& expanded, Visit visit) {
  constexpr size_t kWindow = 8;
  constexpr size_t kListsPerPoll = 256;
  const size_t count = vertices.size();
  for (size_t i = 0; i < std::min(count, 2 * kWindow); ++i) {
    graph.PrefetchDegree(direction, vertices[i]);
  }
  for (size_t i = 0; i < std::min(count, kWindow); ++i) graph.PrefetchList(direction, vertices[i]);
  for (size_t i = 0, fetched = 0; i < count; ++i) {
    if (i % kListsPerPoll == 0) graph.Poll();
    if (i == fetched) fetched += graph.FetchLists(direction, vertices.subspan(i));
    if (i + 2 * kWindow < count) graph.PrefetchDegree(direction, vertices[i + 2 * kWindow]);
    if (i + kWindow < count) graph.PrefetchList(direction, vertices[i + kWindow]);
    ++expanded;
    if (!graph.ForEachArcs(direction, vertices[i], visit)) return false;
  }
  return true;
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_GRAPH_H_
