// Labelling from scratch: the distance from every landmark to every vertex.
//
// Unweighted graphs run up to 32 BFSs together, one bit each (Then et al., VLDB 2014). Invariant:
// after level d, bit r of reached[v] says that d(r, v) <= d. A small frontier pushes along its
// edges. A large one lets every unfinished vertex pull, which is a sequential scan of the lists
// (Beamer et al., SC 2012). Only `reached` is read at random, so only it must be in memory, and
// under a tight budget the landmarks go in groups of 16 or 8.
//
// Weighted graphs run Dijkstra from each landmark.

#ifndef ROCKHOP_INDEX_LABELLING_H_
#define ROCKHOP_INDEX_LABELLING_H_

#include <atomic>
#include <bit>
#include <mutex>
#include <span>

#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "index/graph.h"
#include "index/queues.h"

namespace rockhop {

// Receives distances in the order that they are found. A mask's bit b means lane first_lane + b.
class LevelSink {
 public:
  virtual ~LevelSink() = default;

  // For the lanes of one vertex. `first_lane` is a multiple of 8.
  virtual void Add(Vertex v, int first_lane, uint32_t mask, Distance distance) = 0;
  // Opens a level with a mask for every vertex. Threads write and read its parts at once.
  virtual void BeginDense(int first_lane, Distance distance) = 0;
  virtual void WriteDense(uint64_t first, std::span<const uint32_t> masks) = 0;
  virtual void ReadDense(uint64_t first, std::span<uint32_t> masks) = 0;
  // `lanes` more landmarks are finished.
  virtual void Finished(int lanes) = 0;
};

struct LabellingLimits {
  size_t vertex_bytes;    // For the array over all vertices.
  size_t frontier_bytes;  // For the queues.
  int threads;
  ScratchSpace space;
};

// The least LabellingLimits::vertex_bytes.
constexpr uint64_t LabellingFloor(uint64_t slots, bool weighted) {
  return slots * (weighted ? sizeof(Distance) : 1);
}

// The BFSs of one group of landmarks. A copy of a Graph must serve another thread.
template <ListGraph Graph, class Mask>
class LevelLabeller {
 public:
  LevelLabeller(Graph& graph, Direction direction, int first_lane, const LabellingLimits& limits,
                LevelSink& sink)
      : graph_(graph),
        direction_(direction),
        first_lane_(first_lane),
        threads_(limits.threads),
        push_limit_(
            std::min<uint64_t>(limits.frontier_bytes / 4 / sizeof(Item), graph.arc_count() / 8) +
            1),
        sink_(sink),
        memory_(graph.slots() * sizeof(Mask)),
        reached_(memory_.as<Mask>()) {}

  void Run(std::span<const Vertex> roots) {
    for (size_t i = 0; i < roots.size(); ++i) {
      reached_[roots[i]] = static_cast<Mask>(uint32_t{1} << i);
      next_.push_back({roots[i], reached_[roots[i]]});
    }
    for (Record(0); active_ != 0;) {
      ++depth_;
      if (edges_ <= push_limit_) {
        Push();
      } else {
        Pull();
      }
    }
  }

 private:
  static constexpr size_t kBlock = 16384;

  struct Item {
    Vertex vertex;
    Mask mask;
  };

  void BeginFrontier() {
    frontier_.clear();
    edges_ = 0;
    active_ = 0;
  }

  // The frontier is listed only while it is small enough to push.
  void AddToFrontier(Vertex v, Mask mask) {
    active_ |= mask;
    if (edges_ > push_limit_) return;
    edges_ += 1 + graph_.Degree(direction_, v);
    frontier_.push_back({v, mask});
  }

  // Makes `next_` the frontier, in order, with one item for each vertex.
  void Record(Distance depth) {
    std::sort(next_.begin(), next_.end(), [](Item a, Item b) { return a.vertex < b.vertex; });
    BeginFrontier();
    for (size_t i = 0; i < next_.size();) {
      Item item = next_[i];
      while (++i < next_.size() && next_[i].vertex == item.vertex) item.mask |= next_[i].mask;
      sink_.Add(item.vertex, first_lane_, item.mask, depth);
      AddToFrontier(item.vertex, item.mask);
    }
    next_.clear();
  }

  void Push() {
    graph_.Poll();
    for (const Item item : frontier_) {
      graph_.ForEachArcs(direction_, item.vertex, [&](Arcs arcs) {
        for (const Vertex w : arcs.heads) {
          const auto fresh = static_cast<Mask>(item.mask & ~reached_[w]);
          if (fresh == 0) continue;
          reached_[w] |= fresh;
          next_.push_back({w, fresh});
        }
        return true;
      });
    }
    Record(depth_);
  }

  // A bit that a neighbour has and the vertex lacks can only be from the last level, so the
  // frontier is not needed. `reached_` changes only after the whole scan.
  void Pull() {
    sink_.BeginDense(first_lane_, depth_);
    const uint64_t slots = graph_.slots();
    std::atomic<uint64_t> next_block = 0;
    RunInParallel(std::min<uint64_t>(threads_, DivideUp(slots, kBlock)), [&](size_t /*part*/) {
      Graph lists = graph_;
      std::vector<uint32_t> masks;
      for (uint64_t first; (first = next_block.fetch_add(kBlock)) < slots;) {
        lists.Poll();
        masks.resize(std::min<uint64_t>(kBlock, slots - first));
        for (size_t i = 0; i < masks.size(); ++i)
          masks[i] = Gather(lists, static_cast<Vertex>(first + i));
        sink_.WriteDense(first, masks);
      }
    });

    BeginFrontier();
    std::vector<uint32_t> masks;
    for (uint64_t first = 0; first < slots; first += kBlock) {
      masks.resize(std::min<uint64_t>(kBlock, slots - first));
      sink_.ReadDense(first, masks);
      for (size_t i = 0; i < masks.size(); ++i) {
        if (masks[i] == 0) continue;
        reached_[first + i] |= masks[i];
        AddToFrontier(static_cast<Vertex>(first + i), static_cast<Mask>(masks[i]));
      }
    }
  }

  uint32_t Gather(Graph& lists, Vertex v) const {
    const auto wanted = static_cast<Mask>(active_ & ~reached_[v]);
    if (wanted == 0) return 0;
    Mask found = 0;
    lists.ForEachArcs(Reverse(direction_), v, [&](Arcs arcs) {
      for (const Vertex w : arcs.heads) found |= reached_[w];
      return (found & wanted) != wanted;
    });
    return found & wanted;
  }

  Graph& graph_;
  const Direction direction_;
  const int first_lane_;
  const int threads_;
  const uint64_t push_limit_;
  LevelSink& sink_;
  Mapping memory_;
  Mask* const reached_;
  Buffer<Item> frontier_;
  Buffer<Item> next_;
  uint64_t edges_ = 0;  // Of the frontier, counted until they pass the push limit.
  Mask active_ = 0;     // The landmarks whose frontier is not empty.
  Distance depth_ = 0;
};

template <class Mask, ListGraph Graph>
void LabelByLevels(Graph& graph, Direction direction, std::span<const Vertex> landmarks,
                   const LabellingLimits& limits, LevelSink& sink) {
  constexpr size_t kGroup = 8 * sizeof(Mask);
  for (size_t first = 0; first < landmarks.size(); first += kGroup) {
    const auto group = landmarks.subspan(first, std::min(kGroup, landmarks.size() - first));
    LevelLabeller<Graph, Mask>(graph, direction, static_cast<int>(first), limits, sink).Run(group);
    sink.Finished(static_cast<int>(group.size()));
  }
}

// Fills `distances`, which has an element for each vertex.
template <ListGraph Graph>
void Dijkstra(Graph& graph, Direction direction, Vertex root, DistanceQueue& queue,
              Buffer<Distance>& distances) {
  std::fill(distances.begin(), distances.end(), kInfinite);
  distances[root] = 0;
  queue.Start(0, root);
  uint64_t steps = 0;
  for (std::span<const Vertex> block; !(block = queue.Pop()).empty();) {
    if (++steps % 4096 == 0) graph.Poll();
    for (const Vertex v : block) {
      if (distances[v] != queue.depth()) continue;
      graph.ForEachArcs(direction, v, [&](Arcs arcs) {
        for (size_t i = 0; i < arcs.size(); ++i) {
          const Distance distance = Extend(distances[v], arcs.weight(i));
          if (distance >= distances[arcs.heads[i]]) continue;
          distances[arcs.heads[i]] = distance;
          queue.Push(distance, arcs.heads[i]);
        }
        return true;
      });
    }
  }
}

template <ListGraph Graph>
void LabelByDijkstra(Graph& graph, Direction direction, std::span<const Vertex> landmarks,
                     const LabellingLimits& limits, LevelSink& sink) {
  const size_t threads = std::clamp<uint64_t>(
      limits.vertex_bytes / LabellingFloor(graph.slots(), true), 1, limits.threads);
  std::atomic<size_t> next_lane = 0;
  std::mutex sink_mutex;
  RunInParallel(threads, [&](size_t /*part*/) {
    Graph lists = graph;
    Buffer<Distance> distances(graph.slots());
    DistanceQueue queue(limits.space, limits.frontier_bytes / threads);
    for (size_t lane; (lane = next_lane++) < landmarks.size();) {
      Dijkstra(lists, direction, landmarks[lane], queue, distances);
      const std::lock_guard lock(sink_mutex);
      for (Vertex v = 0; v < distances.size(); ++v) {
        if (distances[v] == kInfinite) continue;
        sink.Add(v, static_cast<int>(lane / 8 * 8), 1U << lane % 8, distances[v]);
      }
      sink.Finished(1);
    }
  });
}

// Passes every finite distance for the rows of `direction` to `sink`, once.
template <ListGraph Graph>
void Label(Graph& graph, Direction direction, std::span<const Vertex> landmarks,
           const LabellingLimits& limits, LevelSink& sink) {
  if (landmarks.empty()) return;
  const uint64_t mask_bytes = std::min<uint64_t>(limits.vertex_bytes / graph.slots(),
                                                 std::bit_ceil(DivideUp(landmarks.size(), 8)));
  if (graph.weighted()) {
    LabelByDijkstra(graph, direction, landmarks, limits, sink);
  } else if (mask_bytes >= 4) {
    LabelByLevels<uint32_t>(graph, direction, landmarks, limits, sink);
  } else if (mask_bytes >= 2) {
    LabelByLevels<uint16_t>(graph, direction, landmarks, limits, sink);
  } else {
    LabelByLevels<uint8_t>(graph, direction, landmarks, limits, sink);
  }
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELLING_H_
