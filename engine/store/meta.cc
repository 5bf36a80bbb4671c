#include "engine/store/meta.h"

#include <array>
#include <bit>

#include "engine/base/coding.h"
#include "index/row.h"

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
  in.Require(in.done());
  return meta;
}

}  // namespace rockhop
