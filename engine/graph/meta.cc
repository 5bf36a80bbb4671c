#include "engine/graph/meta.h"

#include <array>
#include <bit>

#include "engine/base/coding.h"
#include "index/labels/row.h"

namespace rockhop {
namespace {

// The counters, in their stored order.
template <class M>
auto Counters(M& meta) {
  auto& graph = meta.graph;
  return std::array{&graph.sequence,    &graph.position,       &graph.slots,
                    &graph.direct_keys, &graph.chunks,         &graph.vertices,
                    &graph.edges,       &graph.size_at_choice, &graph.landmarks_removed,
                    &meta.segment,      &meta.labels.entries,  &meta.labels.bytes};
}

// Those that format version 2 adds at the end.
template <class Info>
auto LaterCounters(Info& graph) {
  return std::array{&graph.record_keys, &graph.key_buckets, &graph.core.vertices,
                    &graph.core.edges,  &graph.core.chunks, &graph.core.edges_at_choice,
                    &graph.choices};
}

// Those that format version 3 adds, if there is a hierarchy.
template <class Info>
auto HierarchyCounters(Info& hierarchy) {
  return std::array{&hierarchy.contracted,    &hierarchy.upward_arcs,
                    &hierarchy.upward_chunks, &hierarchy.downward_chunks,
                    &hierarchy.carried_edges, &hierarchy.arcs_at_choice};
}

void DecodeVersion3(Decoder& in, Meta& meta) {
  if (in.done()) return;
  GraphInfo& graph = meta.graph;
  graph.removed_vertices = in.Varint(graph.slots);
  meta.wasted_steps = in.Varint();
  if (in.done()) return;
  graph.hierarchy.exists = true;
  for (uint64_t* counter : HierarchyCounters(graph.hierarchy)) *counter = in.Varint();
  in.Require(graph.core.exists && graph.hierarchy.contracted <= graph.slots &&
             graph.core.vertices <= graph.slots && graph.nodes() <= kMaxVertices &&
             graph.hierarchy.upward_chunks <= UINT32_MAX &&
             graph.hierarchy.downward_chunks <= UINT32_MAX);
  for (const Vertex landmark : meta.landmarks) in.Require(landmark < graph.core.vertices);
}

void DecodeLaterFields(Decoder& in, GraphInfo& graph) {
  if (in.done()) {
    graph.record_keys = graph.slots - graph.direct_keys;
    return;
  }
  graph.options.landmarks.core = static_cast<CoreUse>(in.Varint(2));
  graph.core.exists = in.Varint(1) != 0;
  for (uint64_t* counter : LaterCounters(graph)) *counter = in.Varint();
  in.Require(graph.record_keys <= graph.slots - graph.direct_keys &&
             graph.key_buckets <= graph.paged_keys() &&
             (graph.key_buckets > 0 || graph.paged_keys() == 0) && graph.core.chunks <= UINT32_MAX);
}

}  // namespace

std::string Meta::Encode() const {
  std::string out;
  PutVarint(out, (graph.options.directed ? 1 : 0) | (graph.options.weighted ? 2 : 0));
  PutVarint(out, graph.options.landmarks.count);
  PutVarint(out, static_cast<uint64_t>(graph.options.landmarks.selection));
  for (const uint64_t* counter : Counters(*this)) PutVarint(out, *counter);
  PutVarint(out, row_width);
  PutVarint(out, landmarks.size());
  for (const Vertex landmark : landmarks) PutVarint(out, landmark);
  for (const Direction direction : Directions(graph.options.directed)) {
    for (const Distance distance : highways[direction]) {
      PutVarint(out, distance == kInfinite ? 0 : distance + 1);
    }
  }
  PutVarint(out, static_cast<uint64_t>(graph.options.landmarks.core));
  PutVarint(out, graph.core.exists ? 1 : 0);
  for (const uint64_t* counter : LaterCounters(graph)) PutVarint(out, *counter);
  PutVarint(out, graph.removed_vertices);
  PutVarint(out, wasted_steps);
  if (!graph.hierarchy.exists) return out;
  for (const uint64_t* counter : HierarchyCounters(graph.hierarchy)) PutVarint(out, *counter);
  return out;
}

Meta Meta::Decode(std::string_view bytes) {
  Decoder in(bytes, "the index's description");
  Meta meta;
  GraphInfo& graph = meta.graph;
  const uint64_t kind = in.Varint(3);
  graph.options.directed = (kind & 1) != 0;
  graph.options.weighted = (kind & 2) != 0;
  graph.options.landmarks.count = static_cast<int>(in.Varint(kMaxLandmarks));
  graph.options.landmarks.selection = static_cast<Selection>(in.Varint(2));
  for (uint64_t* counter : Counters(meta)) *counter = in.Varint();
  in.Require(graph.slots <= kMaxVertices && graph.direct_keys <= graph.slots &&
             graph.chunks <= UINT32_MAX);
  meta.row_width = static_cast<int>(in.Varint(8));
  in.Require(std::has_single_bit(static_cast<unsigned>(meta.row_width)));
  meta.landmarks.resize(in.Varint(std::min<uint64_t>(kMaxLandmarks, graph.slots)));
  for (Vertex& landmark : meta.landmarks)
    landmark = static_cast<Vertex>(in.Varint(graph.slots - 1));
  const Distance limit = RowFormat(0, meta.row_width).limit();
  for (const Direction direction : Directions(graph.options.directed)) {
    meta.highways[direction].resize(meta.landmarks.size() * meta.landmarks.size());
    for (Distance& distance : meta.highways[direction]) {
      const uint64_t stored = in.Varint(limit + 1);
      distance = stored == 0 ? kInfinite : stored - 1;
    }
  }
  DecodeLaterFields(in, graph);
  DecodeVersion3(in, meta);
  in.Require(in.done());
  return meta;
}

}  // namespace rockhop
