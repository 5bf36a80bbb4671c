#include "engine/load/hierarchy/bulk_hierarchy.h"

#include <deque>

#include "engine/base/io/sorter.h"
#include "engine/load/hierarchy/window_lists.h"

namespace rockhop {

namespace {

// A window must hold the lists of a vertex and of its neighbours.
constexpr size_t kLeastWorkingBytes = 512 * kKiB;

// Each node's place, its vertex, and some sets of nodes.
uint64_t FixedBytes(const GraphShape& shape, uint64_t nodes) {
  return Numbering::BytesFor(shape.slots) + 2 * nodes * sizeof(Vertex) +
         4 * VertexBits::BytesFor(nodes);
}

Workspace ForArcs(const GraphShape& shape, uint64_t nodes, Workspace work) {
  const uint64_t fixed = FixedBytes(shape, nodes);
  work.memory = std::max<uint64_t>(work.memory, fixed + kLeastWorkingBytes) - fixed;
  return work;
}

Workspace HalfOf(const Workspace& work) { return work.Without(work.memory / 2); }

}  // namespace

// A twin for every vertex must still have a number.
bool BulkHierarchy::Fits(const GraphShape& shape, uint64_t nodes, const Workspace& work) {
  return shape.slots <= kMaxVertices / 2 &&
         2 * FixedBytes(shape, nodes) + kLeastWorkingBytes <= work.memory;
}

BulkHierarchy::BulkHierarchy(const ScratchGraph& graph, const VertexBits& undominated,
                             std::span<const Vertex> landmarks, const ContractionLimits& limits,
                             const Workspace& work)
    : shape_(graph.shape()),
      numbering_(undominated, landmarks),
      work_(ForArcs(shape_, numbering_.size(), work)),
      contraction_{.arcs = Spool(work.space, 0)} {
  auto dense = std::make_unique<ScratchGraph>(BuildSubgraph(graph, numbering_, HalfOf(work_)));
  carried_edges_ = dense->shape().arcs / (shape_.directed ? 1 : 2);
  std::vector<Vertex> kept;
  for (const Vertex v : landmarks) kept.push_back(numbering_.NumberOf(v));
  contraction_ = Contract(std::move(dense), kept, limits, work_);
}

ScratchGraph BulkHierarchy::PutPages(IndexPages& pages, GraphInfo& info,
                                     std::vector<Vertex>& landmarks) {
  const uint64_t contracted = contraction_.contracted;
  auto next = static_cast<Vertex>(contracted);
  for (Vertex& node : contraction_.nodes) {
    if (node == kNoVertex) node = next++;
  }
  for (Vertex& v : landmarks)
    v = static_cast<Vertex>(contraction_.nodes[numbering_.NumberOf(v)] - contracted);
  info.hierarchy = {.exists = true, .contracted = contracted, .carried_edges = carried_edges_};
  PutNumbers(pages);
  PutArcs(pages, info);

  ScratchGraph core = BuildCore();
  const uint64_t edges = core.shape().arcs / (shape_.directed ? 1 : 2);
  info.core = {.exists = true,
               .vertices = core_vertices(),
               .edges = edges,
               .chunks = pages.PutLists(core, kCoreLists),
               .edges_at_choice = edges};
  info.hierarchy.arcs_at_choice = info.hierarchy_arcs();
  return core;
}

void BulkHierarchy::PutNumbers(IndexPages& pages) {
  Buffer<Vertex> vertices(numbering_.size());
  size_t member = 0;
  pages.PutNumbers(kNodesOfVertices, shape_.slots, [&](Vertex v) {
    if (!numbering_.members().Has(v)) return kNoVertex;
    const Vertex node = contraction_.nodes[member++];
    vertices[node] = v;
    return node;
  });
  pages.PutNumbers(kVerticesOfNodes, vertices.size(), [&](Vertex node) { return vertices[node]; });
}

void BulkHierarchy::PutArcs(IndexPages& pages, GraphInfo& info) {
  constexpr Vertex kNodesPerPoll = 65536;
  const std::span<const Direction> directions = Directions(shape_.directed);
  const uint64_t words = contraction_.arcs.size() / sizeof(uint64_t);
  const uint64_t arcs = (words - contraction_.contracted * directions.size()) / 2;
  info.hierarchy.upward_arcs = arcs;

  // By the direction of the upward lists: the upper end above the lower one.
  std::deque<Sorter<uint64_t>> mirrored;
  {
    ScratchGraph upward({shape_.directed, true, contraction_.contracted, arcs}, HalfOf(work_));
    std::deque<ScratchGraph::Builder> builders;
    for (const Direction direction : directions) {
      builders.emplace_back(upward, direction);
      mirrored.emplace_back(work_.space, work_.memory / 4 / directions.size(), work_.threads,
                            work_.Poller());
    }
    SpoolWindow<uint64_t> stored(contraction_.arcs, 64 * kKiB);
    std::vector<WeightedArc> list;
    uint64_t at = 0;
    for (Vertex node = 0; node < contraction_.contracted; ++node) {
      if (node % kNodesPerPoll == 0) work_.reporter->Poll();
      for (const Direction direction : directions) {
        list.resize(*stored.Get(at++, 1));
        for (WeightedArc& arc : list) {
          const uint64_t* const pair = stored.Get(std::exchange(at, at + 2), 2);
          arc = {contraction_.nodes[pair[0]], pair[1]};
        }
        std::ranges::sort(list, {}, &WeightedArc::head);
        for (const auto [head, weight] : list) {
          builders[direction].Add(node, head, weight);
          mirrored[direction].Push(uint64_t{head} << 32 | node);
        }
      }
    }
    for (ScratchGraph::Builder& builder : builders) builder.Flush();
    for (ScratchGraph::Builder& builder : builders) builder.Finish();
    contraction_.arcs.Clear();
    info.hierarchy.upward_chunks = pages.PutLists(upward, kUpLists);
  }

  ScratchGraph downward({shape_.directed, false, numbering_.size(), arcs}, HalfOf(work_));
  for (const Direction direction : directions) {
    ScratchGraph::Builder builder(downward, direction);
    for (SortedCursor arc(mirrored[shape_.directed ? Reverse(direction) : kForward]); !arc.done();
         arc.Advance()) {
      builder.Add(static_cast<Vertex>(*arc >> 32), static_cast<Vertex>(*arc), 1);
    }
    builder.Finish();
  }
  info.hierarchy.downward_chunks = pages.PutLists(downward, kDownLists);
}

ScratchGraph BulkHierarchy::BuildCore() {
  const auto number_of = [&](Vertex v) {
    return static_cast<Vertex>(contraction_.nodes[v] - contraction_.contracted);
  };
  ScratchGraph core({shape_.directed, true, core_vertices(), core_arcs()}, HalfOf(work_));
  for (Vertex c = 0; c < core_vertices(); ++c) core.MarkPresent(c);
  for (const Direction direction : Directions(shape_.directed)) {
    ScratchGraph::Builder builder(core, direction);
    ForEachArcWithin(contraction_.rest->present(), *contraction_.rest, direction,
                     [&](Vertex tail, Vertex head, Distance weight) {
                       builder.Add(number_of(tail), number_of(head), weight);
                     });
    builder.Finish();
  }
  return core;
}

}  // namespace rockhop
