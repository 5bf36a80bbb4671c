#include "engine/db/checkpoint.h"

namespace rockhop {

CurrentLabels::CurrentLabels(PagedGraph& graph, Direction direction)
    : graph_(graph),
      direction_(direction),
      table_(graph.state().RowTable(direction)),
      highway_(graph.CurrentHighway(direction)),
      moved_(highway_.distances() != graph.state().highways[direction].distances()) {}

const LabelPage& CurrentLabels::ReadStored(uint32_t number) {
  graph_.End();
  graph_.state().stored->Get(StoreKey::Labels(direction_, number), stored_);
  graph_.Begin();
  page_.Decode(stored_);
  return page_;
}

const LabelPage& CurrentLabels::Read(uint32_t number) {
  if (!MayDiffer(number)) return ReadStored(number);
  page_.FromRows(highway_, graph_.Page({table_, number}));
  return page_;
}

void CurrentLabels::Compare(LabelTotals& totals, SstBuilder* out) {
  std::string current;
  for (uint32_t number = 0; number < graph_.state().row_pages(); ++number) {
    if (!MayDiffer(number)) continue;
    totals.entries -= ReadStored(number).entries();
    current.clear();
    Read(number).Encode(current);
    totals.entries += page_.entries();
    totals.bytes += current.size() - stored_.size();
    if (out == nullptr || current == stored_) continue;
    graph_.End();
    out->Put(StoreKey::Labels(direction_, number).bytes(), current);
    graph_.Begin();
  }
}

Checkpoint::Checkpoint(PagedGraph& graph, Store& store, uint64_t segment) : graph_(graph) {
  GraphState& state = graph.state();
  meta_.graph = state.info;
  meta_.segment = segment;
  meta_.labels = state.labels;
  meta_.row_width = state.format.width();
  meta_.landmarks = state.landmarks.vertices();

  const auto builder = [&](Family family) {
    return SstBuilder(store, family, SstBuilder::Layer::kUpper);
  };
  SstBuilder lists[] = {builder(Family::kAdjacency), builder(Family::kReverse)};
  SstBuilder labels = builder(Family::kLabels);
  WriteLists(GraphState::kChunkTable, state.info.chunks, lists[kForward]);
  for (const Direction direction : Directions(state.directed())) {
    WriteLists(state.ListTable(direction), state.list_pages(), lists[direction]);
    const PagedGraph::Use use(graph);
    CurrentLabels current(graph, direction);
    current.Compare(meta_.labels, &labels);
    highways_[direction] = current.highway();
    meta_.highways[direction] = current.highway().distances();
  }

  std::vector<SstFile> files;
  for (SstBuilder* family : {&lists[kForward], &lists[kBackward], &labels}) family->Finish(files);
  state.keys.WriteRecent(store, files);
  for (const SstFile& file : files) bytes_ += file.bytes;
  store.Ingest(std::move(files), meta_);
  snapshot_ = store.OpenSnapshot();
}

// A reader that evicts waits for every thread between Begin and End, so no write happens there.
void Checkpoint::WriteLists(uint32_t table, uint64_t pages, SstBuilder& out) {
  std::string value;
  for (uint32_t number = 0; number < pages; ++number) {
    if (!graph_.state().cache.dirty({table, number})) continue;
    value.clear();
    {
      const PagedGraph::Use use(graph_);
      graph_.ListsOn({table, number}).Encode(value);
    }
    out.Put(graph_.KeyOf({table, number}).bytes(), value);
  }
}

void Checkpoint::Publish() {
  GraphState& state = graph_.state();
  state.stored.swap(snapshot_);
  std::copy_n(highways_, 2, state.highways);
  state.labels = meta_.labels;
  state.cache.MarkAllClean();
  state.keys.ForgetRecent();
}

}  // namespace rockhop
