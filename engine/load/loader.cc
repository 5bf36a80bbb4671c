#include "engine/load/loader.h"

#include "engine/load/edges/edge_collector.h"
#include "engine/load/index_builder.h"
#include "engine/load/index_plan.h"
#include "engine/load/labels/bulk_labels.h"
#include "engine/load/page_writer.h"

namespace rockhop {
namespace {

uint64_t TotalBytes(const std::vector<SstFile>& files) {
  uint64_t bytes = 0;
  for (const SstFile& file : files) bytes += file.bytes;
  return bytes;
}

// Writes pages as SST files, and describes the labels in `meta`.
class StoredPages final : public IndexPages {
 public:
  StoredPages(const Store& store, const Workspace& work, DiskCheck& disk,
              std::unique_ptr<ScratchGraph>& graph, std::vector<SstFile>& files, Meta& meta)
      : store_(store), work_(work), disk_(disk), graph_(graph), files_(files), meta_(meta) {}

  void PutNumbers(PageKind kind, uint64_t count,
                  const std::function<Vertex(Vertex)>& number_of) override {
    SstBuilder out(store_, PlaceOf(kind).family, SstBuilder::Layer::kBottom);
    std::string value;
    MakeNumberPages(count, number_of, [&](uint32_t number, const NumberPage& page) {
      value.clear();
      page.Encode(value);
      out.Put(StoreKeyOf({kind, number}).bytes(), value);
    });
    out.Finish(files_);
  }

  void Expect(uint64_t searched, size_t landmarks) override {
    const GraphShape& shape = graph_->shape();
    const uint64_t labelling = LeastLabellingDisk(shape, searched, landmarks, work_);
    disk_.Announce({TotalBytes(files_), ScratchGraph::DiskBytes(shape, work_) + labelling});
  }

  uint64_t PutLists(const ScratchGraph& lists, PageKind forward) override {
    return WriteListPages(lists, forward, store_, work_, files_);
  }

  void PutLabels(BulkLabels& labels) override {
    graph_.reset();  // Its scratch files make room for the labels.
    const bool directed = meta_.graph.options.directed;
    meta_.labels = WriteLabelPages(labels, directed, store_, files_);
    meta_.row_width = labels.format().width();
    meta_.landmarks = labels.landmarks().vertices();
    for (const Direction direction : Directions(directed)) {
      meta_.highways[direction] = labels.highway(direction).distances();
    }
  }

 private:
  const Store& store_;
  const Workspace& work_;
  DiskCheck& disk_;
  std::unique_ptr<ScratchGraph>& graph_;
  std::vector<SstFile>& files_;
  Meta& meta_;
};

}  // namespace

LoadSummary LoadStore(Store& store, const EdgeSource& edges, Meta meta, const Workspace& work,
                      DiskCheck& disk, const std::function<bool(const GraphInfo&)>& admit) {
  GraphInfo& info = meta.graph;
  const IndexOptions& options = info.options;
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
  const uint64_t graph_bytes = ScratchGraph::DiskBytes(graph->shape(), work);
  disk.Announce({TotalBytes(files) + EstimateListBytes(*graph), graph_bytes});
  StoredPages pages(store, work, disk, graph, files, meta);
  info.chunks = pages.PutLists(*graph, kLists);
  BuildIndex(*graph, room_for_core, info, pages, work);
  store.Ingest(std::move(files), meta.Encode());

  LoadSummary summary;
  summary.vertices = info.vertices;
  summary.edges = info.edges;
  summary.loops_dropped = collector.loops_read();
  summary.repeats_dropped = collector.edges_read() - collector.loops_read() - info.edges;
  return summary;
}

}  // namespace rockhop
