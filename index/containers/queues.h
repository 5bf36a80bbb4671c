// The work lists of label repair. One change can affect every vertex, and must succeed once it is
// logged, so each list keeps a fixed number of items in memory and the rest in a spool.

#ifndef ROCKHOP_INDEX_CONTAINERS_QUEUES_H_
#define ROCKHOP_INDEX_CONTAINERS_QUEUES_H_

#include <algorithm>
#include <array>
#include <compare>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engine/base/io/spool.h"
#include "engine/base/memory/memory.h"
#include "index/containers/sorted_runs.h"
#include "index/types.h"

namespace rockhop {

// Sorts `vertices` and removes repeats.
void SortUnique(Buffer<Vertex>& vertices);

// Vertices in no order, possibly repeated.
class VertexBag {
 public:
  VertexBag(const ScratchSpace& space, size_t bytes, MemoryTracker* tracker = nullptr)
      : capacity_(bytes / sizeof(Vertex)), items_(tracker), overflow_(space) {}

  bool empty() const { return items_.empty() && overflow_.empty(); }
  void Add(std::span<const Vertex> vertices) {
    if (items_.size() + vertices.size() > capacity_) Spill();
    items_.insert(items_.end(), vertices.begin(), vertices.end());
  }
  // Moves some of the vertices into `block`. A large bag comes out nearly in order, so that its
  // pages are each read once, however small the cache.
  void Take(Buffer<Vertex>& block);

 private:
  void Spill();

  size_t capacity_;
  Buffer<Vertex> items_;
  SortedRuns<Vertex> overflow_;
};

// The order of BFS. Like DistanceQueue, it yields vertices by rising depth.
class LevelQueue {
 public:
  LevelQueue(const ScratchSpace& space, size_t bytes, MemoryTracker* tracker = nullptr)
      : levels_{{space, bytes / 6, tracker}, {space, bytes / 6, tracker}}, block_(tracker) {}

  // Requires: the queue is empty.
  void Start(Distance depth, Vertex v) {
    ROCKHOP_ASSERT(levels_[0].empty() && levels_[1].empty());
    depth_ = depth;
    levels_[depth % 2].Add({&v, 1});
  }
  // Adds the heads of arcs that leave a vertex of the last Pop.
  void Push(Arcs arcs) { levels_[(depth_ + 1) % 2].Add(arcs.heads); }
  // Some vertices of the least depth, or none at the end.
  std::span<const Vertex> Pop() {
    if (levels_[depth_ % 2].empty()) ++depth_;
    levels_[depth_ % 2].Take(block_);
    return block_;
  }
  Distance depth() const { return depth_; }

 private:
  VertexBag levels_[2];
  Buffer<Vertex> block_;
  Distance depth_ = 0;
};

// The order of Dijkstra: a heap whose farther half moves to a sorted run when it is full.
class DistanceQueue {
 public:
  struct Item {
    Distance depth;
    Vertex vertex;
    uint32_t tag;  // The caller's.

    friend auto operator<=>(const Item&, const Item&) = default;
  };

  DistanceQueue(const ScratchSpace& space, size_t bytes, MemoryTracker* tracker = nullptr)
      : capacity_(std::max<size_t>(bytes / 2 / sizeof(Item), 8)),
        heap_(tracker),
        overflow_(space) {}

  void Start(Distance depth, Vertex v) { Push(depth, v); }
  void Push(Distance depth, Vertex v, uint32_t tag = 0) {
    if (heap_.size() >= capacity_) Spill();
    heap_.push_back({depth, v, tag});
    std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
  }
  void Push(Arcs arcs) {
    for (size_t i = 0; i < arcs.size(); ++i) Push(Extend(depth_, arcs.weight(i)), arcs.heads[i]);
  }
  // Some vertices of the least depth, in order.
  std::span<const Vertex> Pop(size_t most = kUsualBlock);
  // The least item alone. Nothing at the end.
  std::optional<Item> PopItem() {
    if (!HasLeast()) return std::nullopt;
    const Item least = heap_[0];
    DropLeast();
    return least;
  }
  Distance depth() const { return depth_; }
  // That of the next Pop, or kInfinite at the end.
  Distance NextDepth() { return HasLeast() ? heap_[0].depth : kInfinite; }

 private:
  static constexpr size_t kUsualBlock = 256;

  // Brings the least item to the top of the heap. Returns false if there is none.
  bool HasLeast() {
    while (!overflow_.empty() && (heap_.empty() || heap_[0] > overflow_.least())) Refill();
    return !heap_.empty();
  }
  void DropLeast() {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    heap_.pop_back();
  }
  void Spill();
  void Refill();

  size_t capacity_;
  Buffer<Item> heap_;
  SortedRuns<Item> overflow_;
  std::vector<Vertex> block_;
  Distance depth_ = 0;
};

// The same order, with a bucket for each small depth (Dial, 1969). Deeper vertices, and those that
// the buckets have no room for, go to a heap.
class BucketQueue {
 public:
  BucketQueue(DistanceQueue& heap, size_t bytes)
      : heap_(heap), capacity_(bytes / kBytesPerVertex) {}

  void Push(Distance depth, Vertex v) {
    if (depth >= kBuckets || size_ >= capacity_) return heap_.Push(depth, v);
    buckets_[depth].push_back(v);
    ++size_;
    least_bucket_ = std::min(least_bucket_, depth);
  }
  // Some vertices of the least depth, in order, or none at the end.
  std::span<const Vertex> Pop();
  Distance depth() const { return depth_; }

 private:
  static constexpr Distance kBuckets = 128;
  // A bucket may have twice the room that it needs, and so may the block.
  static constexpr size_t kBytesPerVertex = 4 * sizeof(Vertex);

  DistanceQueue& heap_;
  size_t capacity_;
  size_t size_ = 0;
  std::array<Buffer<Vertex>, kBuckets> buckets_;
  Distance least_bucket_ = kInfinite;  // That has a vertex.
  Buffer<Vertex> block_;
  Distance depth_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_QUEUES_H_
