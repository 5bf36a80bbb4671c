#include "engine/db/read/inspect.h"

#include "engine/db/read/edge_cursor.h"
#include "engine/db/upkeep/current_labels.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"

namespace rockhop {
namespace {

// A landmark has an entry for itself, and for none other unless edges of weight zero tie them.
uint64_t LandmarkEntries(const Highway& highway) {
  const RowFormat& format = highway.format();
  uint64_t count = 0;
  for (int q = 0; q < format.landmarks(); ++q) {
    RowCopy entries;
    highway.Minimise(highway.Row(q), entries.data());
    for (int r = 0; r < format.landmarks(); ++r)
      count += format.Get(entries.data(), r) != kInfinite ? 1 : 0;
  }
  return count;
}

}  // namespace

Stats DescribeGraph(GraphWriter& graph) {
  const GraphState& state = graph.state();
  Stats stats;
  stats.vertices = state.info.vertices;
  stats.edges = state.info.edges;
  stats.directed = graph.directed();
  stats.weighted = graph.weighted();
  stats.core_vertices = state.info.core.vertices;
  stats.core_edges = state.info.core.edges;
  stats.shortcuts = state.info.hierarchy.exists ? state.info.shortcuts() : 0;
  stats.position = state.info.position;

  const PagedGraph::Use use(graph);
  for (const Vertex landmark : graph.labels().landmarks().vertices()) {
    const Vertex v = VertexOfLabelled(graph, landmark);
    if (graph.Contains(v)) stats.landmarks.push_back(graph.keys().KeyOf(v));
  }
  const UnstoredChanges changes = graph.Unstored();
  LabelTotals totals = changes.stored_labels;
  for (const Direction direction : Directions(graph.directed())) {
    CurrentLabels labels(graph, changes, direction);
    labels.Compare(totals, nullptr);
    totals.entries -= LandmarkEntries(labels.highway());
  }
  stats.label_entries = totals.entries;
  stats.label_bytes = totals.bytes;
  return stats;
}

// The sink may block, or query, so it is called with the graph ended.
void ExportGraph(PagedGraph& graph, EdgeSink& sink) {
  EdgeCursor cursor;
  std::vector<KeyEdge> edges;
  for (bool more = true; more; edges.clear()) {
    {
      const PagedGraph::Use use(graph);
      more = cursor.Read(graph, true, edges);
    }
    for (const auto& [source, target, weight] : edges) {
      Check(source == target ? sink.AddVertex(source) : sink.AddEdge(source, target, weight));
    }
  }
}

}  // namespace rockhop
