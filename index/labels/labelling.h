// Labelling from scratch: the distance from every landmark to every vertex.
//
// Unweighted graphs run up to 32 BFSs together, one bit each (Then et al., VLDB 2014). Invariant:
// after level d, bit r of reached[v] says that d(r, v) <= d. A small frontier pushes along its
// edges. A large one lets every unfinished vertex pull, which is a sequential scan of the lists
// (Beamer et al., SC 2012). Only `reached` is read at random, so only it must be in memory, and
// under a tight budget the landmarks go in groups of 16 or 8.
//
// On a deep graph the frontiers never coincide, and a scan for each level would be quadratic. There
// each landmark gets a BFS of its own (traversal.h), as on weighted graphs it gets a Dijkstra.

#ifndef ROCKHOP_INDEX_LABELS_LABELLING_H_
#define ROCKHOP_INDEX_LABELS_LABELLING_H_

#include <atomic>
#include <span>

#include "engine/base/memory/memory.h"
#include "engine/base/process/machine.h"
#include "index/containers/queues.h"
#include "index/graph.h"

namespace rockhop {

// Receives distances in the order that they are found. A mask has a bit for each root.
class LevelSink {
 public:
  virtual ~LevelSink() = default;

  virtual void Add(Vertex v, uint32_t mask, Distance distance) = 0;
  // Opens a level with a mask for every vertex. Threads write and read its parts at once.
  virtual void BeginDense(Distance distance) = 0;
  virtual void WriteDense(uint64_t first, std::span<const uint32_t> masks) = 0;
  virtual void ReadDense(uint64_t first, std::span<uint32_t> masks) = 0;
};

// The BFSs of one group of landmarks. A copy of a Graph must serve another thread.
template <ListGraph Graph, class Mask>
class LevelLabeller {
 public:
  LevelLabeller(Graph& graph, Direction direction, size_t frontier_bytes, int threads,
                LevelSink& sink)
      : graph_(graph),
        direction_(direction),
        threads_(threads),
        push_limit_(std::min<uint64_t>(frontier_bytes / 4 / sizeof(Item), graph.arc_count() / 8) +
                    1),
        sink_(sink),
        memory_(graph.slots() * sizeof(Mask)),
        reached_(memory_.as<Mask>()) {}

  // Returns false, with the work unfinished, if the graph proves deep.
  bool Run(std::span<const Vertex> roots) {
    for (size_t i = 0; i < roots.size(); ++i) {
      reached_[roots[i]] = static_cast<Mask>(uint32_t{1} << i);
      next_.push_back({roots[i], reached_[roots[i]]});
    }
    uint64_t shallow_items = 0;
    for (Record(0); active_ != 0;) {
      const bool dense = edges_ > push_limit_;
      if (++depth_ <= kShallow) {
        shallow_items = items_;
      } else if (dense || items_ > 2 * shallow_items) {  // A crawl has long tails, but thin ones.
        return false;
      }
      if (dense) {
        Pull();
      } else {
        Push();
      }
    }
    return true;
  }

 private:
  static constexpr Distance kShallow = 64;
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
    ++items_;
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
      sink_.Add(item.vertex, item.mask, depth);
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
    sink_.BeginDense(depth_);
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
  uint64_t items_ = 0;  // In all frontiers so far.
};

// Fills `distances`, which has an element for each vertex, and returns the greatest finite one.
template <ListGraph Graph>
Distance Dijkstra(Graph& graph, Direction direction, Vertex root, DistanceQueue& queue,
                  Buffer<Distance>& distances) {
  std::fill(distances.begin(), distances.end(), kInfinite);
  distances[root] = 0;
  queue.Start(0, root);
  uint64_t steps = 0;
  Distance largest = 0;
  for (std::span<const Vertex> block; !(block = queue.Pop()).empty();) {
    if (++steps % 4096 == 0) graph.Poll();
    for (const Vertex v : block) {
      if (distances[v] != queue.depth()) continue;
      largest = distances[v];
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
  return largest;
}

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_LABELLING_H_
