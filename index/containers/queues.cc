#include "index/containers/queues.h"

#include "engine/base/memory/vector_sort.h"

namespace rockhop {

void SortUnique(Buffer<Vertex>& vertices) {
  VectorSort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
}

void VertexBag::Spill() {
  SortUnique(items_);
  if (items_.size() <= capacity_ / 2) return;
  overflow_.Add(items_);
  items_.clear();
}

void VertexBag::Take(Buffer<Vertex>& block) {
  block.clear();
  block.swap(items_);
  const bool merging = block.empty() && !overflow_.empty();
  if (merging) {
    const size_t piece = capacity_ / 2 / overflow_.size() + 1;
    do overflow_.Take(piece, block);
    while (!overflow_.empty() && block.size() + piece < capacity_);
  }
  constexpr size_t kSortFrom = 32768;
  if (merging || block.size() >= kSortFrom) SortUnique(block);
}

std::span<const Vertex> DistanceQueue::Pop(size_t most) {
  block_.clear();
  while (block_.size() < most && HasLeast()) {
    if (!block_.empty() && heap_[0].depth != depth_) break;
    depth_ = heap_[0].depth;
    const Vertex v = heap_[0].vertex;
    if (block_.empty() || block_.back() != v) block_.push_back(v);
    DropLeast();
  }
  return block_;
}

void DistanceQueue::Spill() {
  std::sort(heap_.begin(), heap_.end());  // A sorted array is a heap.
  const std::span<Item> far = std::span(heap_).subspan(heap_.size() / 2);
  overflow_.Add(far);
  heap_.resize(heap_.size() - far.size());
}

void DistanceQueue::Refill() {
  Buffer<Item> items;
  overflow_.Take(std::min(capacity_ / 4, size_t{1024}), items);
  for (const Item& item : items) Push(item.depth, item.vertex, item.tag);
}

std::span<const Vertex> BucketQueue::Pop() {
  if (size_ == 0 || heap_.NextDepth() < least_bucket_) {
    const std::span<const Vertex> block = heap_.Pop();
    depth_ = heap_.depth();
    return block;
  }
  depth_ = least_bucket_;
  constexpr size_t kMostKeptRoom = 256;
  if (block_.capacity() > kMostKeptRoom) Free(block_);
  block_.clear();
  block_.swap(buckets_[depth_]);
  size_ -= block_.size();
  if (size_ == 0) least_bucket_ = kInfinite;
  while (size_ > 0 && buckets_[least_bucket_].empty()) ++least_bucket_;
  SortUnique(block_);
  return block_;
}

}  // namespace rockhop
