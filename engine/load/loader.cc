#include "engine/load/loader.h"

#include "engine/load/bulk_labels.h"
#include "engine/load/choice.h"
#include "engine/load/edge_collector.h"
#include "engine/load/page_writer.h"

namespace rockhop {
namespace {

uint64_t TotalBytes(const std::vector<SstFile>& files) {
  uint64_t bytes = 0;
  for (const SstFile& file : files) bytes += file.bytes;
  return bytes;
}

}  // namespace

LoadSummary LoadStore(Store& store, const EdgeSource& edges, const LoadOptions& options,
                      const Workspace& work, DiskCheck& disk,
                      const std::function<bool(const GraphInfo&)>& admit) {
  Meta meta;
  GraphInfo& info = meta.graph;
  info.options = static_cast<const IndexOptions&>(options);
  info.position = options.position;
  std::vector<SstFile> files;

  work.reporter->Begin("reading edges", 0);
  EdgeCollector collector(options, work, disk, [&](uint64_t vertices) {
    GraphInfo declared = info;
    declared.slots = declared.direct_keys = vertices;
    admit(declared);
  });
  Check(edges(collector));
  Check(collector.status());
  collector.SetShareRead(1);
  disk.Announce(collector.ExpectedNeed());
  collector.NumberVertices(store, info, files);
  const bool room_for_core = admit(info);

  std::unique_ptr<ScratchGraph> graph = collector.BuildGraph(info.slots);
  info.vertices = graph->CountVertices();
  info.edges = graph->shape().arcs / (options.directed ? 1 : 2);
  info.size_at_choice = info.vertices + info.edges;
  const uint64_t graph_bytes = ScratchGraph::DiskBytes(graph->shape(), work);
  disk.Announce({TotalBytes(files) + EstimateListBytes(*graph), graph_bytes});
  info.chunks = WriteListPages(*graph, kLists, store, work, files);

  Choice choice = Choose(*graph, options.landmarks, room_for_core, work);
  info.core = choice.DescribeCore();
  const uint64_t searched = choice.core ? info.core.vertices : info.slots;
  disk.Announce(
      {TotalBytes(files),
       graph_bytes + LeastLabellingDisk(graph->shape(), searched, choice.landmarks.size(), work)});
  if (choice.core) info.core.chunks = WriteListPages(*choice.core, kCoreLists, store, work, files);

  BulkLabels labels(*graph, choice.ReduceCore(), std::move(choice.landmarks), work);
  graph.reset();
  work.reporter->Begin("writing labels", info.slots * Directions(options.directed).size());
  meta.labels = WriteLabelPages(labels, options.directed, store, files);
  meta.row_width = labels.format().width();
  meta.landmarks = labels.landmarks().vertices();
  for (const Direction direction : Directions(options.directed)) {
    meta.highways[direction] = labels.highway(direction).distances();
  }
  store.Ingest(std::move(files), meta);

  LoadSummary summary;
  summary.vertices = info.vertices;
  summary.edges = info.edges;
  summary.loops_dropped = collector.loops_read();
  summary.repeats_dropped = collector.edges_read() - collector.loops_read() - info.edges;
  return summary;
}

}  // namespace rockhop
