#include "engine/load/labels/graph_labels.h"

#include <atomic>
#include <bit>

#include "engine/load/labels/level_store.h"
#include "index/labels/labelling.h"
#include "index/labels/scan_labelling.h"
#include "index/search/traversal.h"

namespace rockhop {
namespace {

using Cursor = ScratchGraph::Cursor;

// The memory, in sixteenths.
constexpr size_t kArrayShare = 13;  // For arrays over the vertices, and then for caching lists.
constexpr size_t kLevelShare = 2;   // For a LevelStore.
constexpr size_t kQueueShare = 1;

// One landmark's hops, as a lane of four bytes.
using Hops = int32_t;
constexpr Hops kUnreached = INT32_MAX;
constexpr uint64_t kMostHops = INT32_MAX / 2;

class GraphLabeller {
 public:
  GraphLabeller(const ScratchGraph& graph, Direction direction, std::span<const Vertex> landmarks,
                const Workspace& work, PlainBands& bands)
      : graph_(graph),
        slots_(graph.shape().slots),
        direction_(direction),
        landmarks_(landmarks),
        work_(work),
        bands_(bands) {}

  void Run() {
    if (graph_.shape().weighted) {
      if (TryScans()) return;
      InThreads(slots_ * sizeof(Distance),
                [&](Cursor& lists, size_t queue) { ByDijkstra(lists, queue); });
      return;
    }
    while (next_lane_ < landmarks_.size()) {
      if (!TryGroup()) break;
    }
    if (next_lane_ == landmarks_.size()) return;
    const uint64_t bits = VertexBits::BytesFor(slots_);
    const uint64_t column = slots_ * sizeof(Hops) + bits;
    if (column <= Share(kArrayShare) && slots_ <= kMostHops) {
      InThreads(column, [&](Cursor& lists, size_t queue) { ByColumns(lists, queue); });
    } else {
      Cursor lists(graph_, Share(kArrayShare) - std::min(bits, Share(kArrayShare)));
      BySorting(lists);
    }
  }

 private:
  size_t Share(size_t sixteenths) const { return work_.memory / 16 * sixteenths; }
  LevelStore NewLevelStore() const {
    return {slots_, work_.Without(work_.memory - Share(kLevelShare))};
  }

  // Labels for as many of the next landmarks as the masks can hold, unless the graph is deep.
  bool TryGroup() {
    const uint64_t mask_bytes = std::min<uint64_t>(
        Share(kArrayShare) / slots_, std::bit_ceil(DivideUp(landmarks_.size() - next_lane_, 8)));
    if (mask_bytes >= sizeof(uint32_t)) return TryGroupOf<uint32_t>();
    if (mask_bytes >= sizeof(uint16_t)) return TryGroupOf<uint16_t>();
    return TryGroupOf<uint8_t>();
  }

  template <class Mask>
  bool TryGroupOf() {
    const size_t count = std::min(8 * sizeof(Mask), landmarks_.size() - next_lane_);
    Cursor lists(graph_);
    LevelStore levels = NewLevelStore();
    const bool finished =
        LevelLabeller<Cursor, Mask>(lists, direction_, Share(kQueueShare), work_.threads, levels)
            .Run(landmarks_.subspan(next_lane_, count));
    if (!finished) return false;
    levels.WriteBand({static_cast<int>(next_lane_), static_cast<int>(count)}, bands_);
    next_lane_ += count;
    work_.reporter->Advance(count);
    return true;
  }

  // Runs label(lists, queue_bytes) on as many threads as can each have an array of `bytes`, and
  // as much again for a cache if the lists are in a file.
  template <class Label>
  void InThreads(uint64_t bytes, Label label) {
    const uint64_t room = Share(kArrayShare + kLevelShare);
    const uint64_t wanted = graph_.resident() ? bytes : 2 * bytes;
    const size_t threads = std::clamp<uint64_t>(room / wanted, 1, work_.threads);
    RunInParallel(threads, [&](size_t /*part*/) {
      Cursor lists(graph_, room / threads - std::min(bytes, room / threads));
      label(lists, Share(kQueueShare) / threads);
    });
  }

  template <class T>
  void WriteColumn(size_t lane, Buffer<T>& column, Distance largest) {
    const size_t band = bands_.Add({static_cast<int>(lane), 1}, largest);
    bands_.Write(band, 0, slots_, {reinterpret_cast<char*>(column.data()), sizeof(T), sizeof(T)});
    work_.reporter->Advance(1);
  }

  // Returns whether it has labelled for all landmarks. If not, `scanned_` has the groups that are
  // done.
  bool TryScans() {
    using Labeller = ScanLabeller<Cursor>;
    const uint64_t bytes = slots_ * Labeller::kLanes + 2 * VertexBits::BytesFor(slots_);
    if (bytes > Share(kArrayShare) || !MayHaveSmallWeights()) return false;
    const size_t groups = DivideUp(landmarks_.size(), Labeller::kLanes);
    std::atomic<size_t> next_group = 0;
    std::atomic<bool> failed = false;
    RunInParallel(
        std::min<uint64_t>(
            {Share(kArrayShare) / bytes, groups, static_cast<size_t>(work_.threads)}),
        [&](size_t /*part*/) {
          Cursor lists(graph_);
          Labeller labeller(lists, direction_);
          for (size_t group; !failed && (group = next_group++) < groups;) {
            const size_t first = group * Labeller::kLanes;
            const auto roots =
                landmarks_.subspan(first, std::min(Labeller::kLanes, landmarks_.size() - first));
            if (labeller.Run(roots)) {
              WriteScanned(labeller, {static_cast<int>(first), static_cast<int>(roots.size())});
              scanned_[group] = true;
            } else {
              failed = true;
            }
          }
        });
    return !failed;
  }

  // Weights in millionths show at the first arc.
  bool MayHaveSmallWeights() const {
    Cursor lists(graph_);
    return lists.ForEachArcs(direction_, landmarks_[0], [](Arcs arcs) {
      return arcs.size() == 0 || arcs.weight(0) < UINT8_MAX;
    });
  }

  void WriteScanned(const ScanLabeller<Cursor>& labeller, LaneRange lanes) {
    constexpr size_t kRowsAtOnce = 1024;
    const size_t band = bands_.Add(lanes, labeller.largest());
    std::vector<int16_t> rows;
    for (uint64_t first = 0; first < slots_; first += kRowsAtOnce) {
      const size_t count = std::min<uint64_t>(kRowsAtOnce, slots_ - first);
      rows.resize(count * lanes.count);
      for (size_t i = 0; i < count; ++i) {
        const uint8_t* const own = labeller.RowOf(static_cast<Vertex>(first + i)).lanes;
        std::transform(own, own + lanes.count, &rows[i * lanes.count], [](uint8_t lane) -> int16_t {
          return lane == ScanLabeller<Cursor>::kFar ? INT16_MAX : lane;
        });
      }
      bands_.Write(
          band, first, count,
          {reinterpret_cast<char*>(rows.data()), lanes.count * sizeof(int16_t), sizeof(int16_t)});
    }
    work_.reporter->Advance(lanes.count);
  }

  void ByDijkstra(Cursor& lists, size_t queue_bytes) {
    Buffer<Distance> distances(slots_);
    DistanceQueue queue(work_.space, queue_bytes);
    for (size_t lane; (lane = next_lane_++) < landmarks_.size();) {
      if (scanned_[lane / ScanLabeller<Cursor>::kLanes]) continue;
      const Distance largest = Dijkstra(lists, direction_, landmarks_[lane], queue, distances);
      WriteColumn(lane, distances, largest);
    }
  }

  void ByColumns(Cursor& lists, size_t queue_bytes) {
    Buffer<Hops> hops(slots_);
    Traversal<Cursor> traversal(lists, work_.space, queue_bytes);
    for (size_t lane; (lane = next_lane_++) < landmarks_.size();) {
      std::ranges::fill(hops, kUnreached);
      Distance largest = 0;
      traversal.Run(direction_, landmarks_[lane], [&](Distance depth, auto vertices) {
        for (const Vertex v : vertices) hops[v] = static_cast<Hops>(depth);
        largest = depth;
      });
      WriteColumn(lane, hops, largest);
    }
  }

  // For when not even one landmark's hops fit in memory.
  void BySorting(Cursor& lists) {
    Traversal<Cursor> traversal(lists, work_.space, Share(kQueueShare));
    for (size_t lane; (lane = next_lane_++) < landmarks_.size();) {
      LevelStore levels = NewLevelStore();
      traversal.Run(direction_, landmarks_[lane], [&](Distance depth, auto vertices) {
        for (const Vertex v : vertices) levels.Add(v, 1, depth);
      });
      levels.WriteBand({static_cast<int>(lane), 1}, bands_);
      work_.reporter->Advance(1);
    }
  }

  const ScratchGraph& graph_;
  const uint64_t slots_;
  const Direction direction_;
  const std::span<const Vertex> landmarks_;
  const Workspace& work_;
  PlainBands& bands_;
  std::atomic<size_t> next_lane_ = 0;
  bool scanned_[kMaxLandmarks / ScanLabeller<Cursor>::kLanes] = {};
};

}  // namespace

uint64_t LeastSearchMemory(const GraphShape& shape) {
  const uint64_t array = shape.slots * (shape.weighted ? sizeof(Distance) : sizeof(uint8_t));
  return DivideUp(array, kArrayShare) * 16;
}

void LabelGraph(const ScratchGraph& graph, Direction direction, std::span<const Vertex> landmarks,
                const Workspace& work, PlainBands& bands) {
  if (!landmarks.empty()) GraphLabeller(graph, direction, landmarks, work, bands).Run();
}

}  // namespace rockhop
