// Labelling from scratch where the weights are small whole numbers and paths have few arcs, as in
// the core of a crawl: Bellman and Ford's method, for 64 landmarks at once, in a byte each.
//
// Invariant: each lane is the length of some path, or kFar. A scan that lowers no lane has found
// the shortest. The scans read the lists in order, so only the rows must be in memory.

#ifndef ROCKHOP_INDEX_LABELS_SCAN_LABELLING_H_
#define ROCKHOP_INDEX_LABELS_SCAN_LABELLING_H_

#include "index/containers/vertex_bits.h"
#include "index/graph.h"

namespace rockhop {

template <ListGraph Graph>
class ScanLabeller {
 public:
  static constexpr size_t kLanes = 64;
  static constexpr uint8_t kFar = UINT8_MAX;

  struct alignas(kLanes) Row {
    uint8_t lanes[kLanes];
  };

  ScanLabeller(Graph& graph, Direction direction)
      : graph_(graph),
        direction_(direction),
        memory_(graph.slots() * sizeof(Row)),
        rows_(memory_.as<Row>()),
        lowered_(graph.slots()),
        lowered_before_(graph.slots()) {}

  const Row& RowOf(Vertex v) const { return rows_[v]; }
  Distance largest() const { return largest_; }

  // Returns false if the distances are too long for a byte, or the paths for a few scans.
  bool Run(std::span<const Vertex> roots) {
    ROCKHOP_ASSERT(roots.size() <= kLanes);
    std::memset(rows_, kFar, memory_.size());
    lowered_.Clear();
    for (size_t lane = 0; lane < roots.size(); ++lane) {
      rows_[roots[lane]].lanes[lane] = 0;
      lowered_.Add(roots[lane]);
    }
    heaviest_ = 0;
    for (int scans = 0; Scan(); ++scans) {
      if (scans == kMostScans || heaviest_ >= kFar) return false;
    }
    largest_ = 0;
    for (const Row& row : std::span(rows_, graph_.slots())) {
      for (const uint8_t lane : row.lanes)
        largest_ = std::max<uint8_t>(largest_, lane == kFar ? 0 : lane);
    }
    return largest_ + heaviest_ < kFar;
  }

 private:
  static constexpr int kMostScans = 48;
  static constexpr Vertex kVerticesPerPoll = 4096;

  bool Scan() {
    std::swap(lowered_, lowered_before_);
    lowered_.Clear();
    bool any = false;
    for (Vertex v = 0; v < graph_.slots(); ++v) {
      if (v % kVerticesPerPoll == 0) graph_.Poll();
      const Row row = BestOffer(v);
      if (std::memcmp(&row, &rows_[v], sizeof row) == 0) continue;
      rows_[v] = row;
      lowered_.Add(v);
      lowered_before_.Add(v);
      any = true;
    }
    return any;
  }

  // A neighbour whose row is as it was in the last scan has nothing new to offer.
  Row BestOffer(Vertex v) {
    Row best = rows_[v];
    graph_.ForEachArcs(Reverse(direction_), v, [&](Arcs arcs) {
      Row least = best;
      Distance heaviest = heaviest_;
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (!lowered_before_.Has(arcs.heads[i])) continue;
        heaviest = std::max(heaviest, arcs.weight(i));
        const auto step = static_cast<uint8_t>(std::min<Distance>(arcs.weight(i), kFar));
        const auto most = static_cast<uint8_t>(kFar - step);
        const Row& base = rows_[arcs.heads[i]];
        for (size_t lane = 0; lane < kLanes; ++lane) {
          const auto offer = static_cast<uint8_t>(std::min(base.lanes[lane], most) + step);
          least.lanes[lane] = std::min(least.lanes[lane], offer);
        }
      }
      best = least;
      heaviest_ = heaviest;
      return true;
    });
    return best;
  }

  Graph& graph_;
  const Direction direction_;
  Mapping memory_;
  Row* const rows_;
  VertexBits lowered_;         // In this scan.
  VertexBits lowered_before_;  // In this scan or the last.
  Distance heaviest_ = 0;      // Of the arcs that leave a vertex that has been reached.
  uint8_t largest_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_SCAN_LABELLING_H_
