#include "index/queues.h"

#include <hwy/contrib/sort/vqsort.h>

namespace rockhop {

void SortUnique(Buffer<Vertex>& vertices) {
  hwy::Sorter()(vertices.data(), vertices.size(), hwy::SortAscending());
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
}

void VertexBag::Spill() {
  SortUnique(items_);
  if (items_.size() < capacity_ / 2) return;
  unread_ += items_.size();
  overflow_.Append(std::span(items_));
  items_.clear();
}

void VertexBag::Take(Buffer<Vertex>& block) {
  block.clear();
  block.swap(items_);
  if (block.empty() && unread_ > 0) {
    block.resize(std::min<uint64_t>(unread_, capacity_));
    unread_ -= block.size();
    overflow_.Read(unread_ * sizeof(Vertex), block.data(), block.size() * sizeof(Vertex));
    if (unread_ == 0) overflow_.Clear();
  }
  constexpr size_t kSortFrom = 32768;
  if (block.size() >= kSortFrom) SortUnique(block);
}

std::span<const Vertex> DistanceQueue::Pop() {
  constexpr size_t kMostAtOnce = 256;
  while (!runs_.empty() && (heap_.empty() || runs_[0].least < heap_[0].depth)) Refill();
  block_.clear();
  if (heap_.empty()) return block_;
  depth_ = heap_[0].depth;
  while (!heap_.empty() && heap_[0].depth == depth_ && block_.size() < kMostAtOnce) {
    const auto v = static_cast<Vertex>(heap_[0].vertex);
    if (block_.empty() || block_.back() != v) block_.push_back(v);
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    heap_.pop_back();
  }
  return block_;
}

void DistanceQueue::Spill() {
  std::sort(heap_.begin(), heap_.end());  // A sorted array is a heap.
  const std::span<Item> far = std::span(heap_).subspan(heap_.size() / 2);
  runs_.push_back({far[0].depth, overflow_.Append(far), far.size()});
  std::push_heap(runs_.begin(), runs_.end(), std::greater<>());
  heap_.resize(heap_.size() - far.size());
}

void DistanceQueue::Refill() {
  std::pop_heap(runs_.begin(), runs_.end(), std::greater<>());
  Run run = runs_.back();
  runs_.pop_back();
  // One item more than is taken gives the run's new least depth.
  const size_t taken = std::min({run.count, capacity_ / 4, size_t{1024}});
  std::vector<Item> items(std::min(run.count, taken + 1));
  overflow_.Read(run.offset, items.data(), items.size() * sizeof(Item));
  if (taken < run.count) {
    runs_.push_back({items[taken].depth, run.offset + taken * sizeof(Item), run.count - taken});
    std::push_heap(runs_.begin(), runs_.end(), std::greater<>());
  }
  if (runs_.empty()) overflow_.Clear();
  for (size_t i = 0; i < taken; ++i) Push(items[i].depth, static_cast<Vertex>(items[i].vertex));
}

}  // namespace rockhop
