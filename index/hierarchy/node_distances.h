// The distances of the nodes that one climb has reached, and a queue of those that it has yet to
// take.

#ifndef ROCKHOP_INDEX_HIERARCHY_NODE_DISTANCES_H_
#define ROCKHOP_INDEX_HIERARCHY_NODE_DISTANCES_H_

#include <algorithm>
#include <bit>
#include <functional>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// Most arcs lead to the highest nodes, so those have an array and a bit each. The others are in a
// hash map and a heap.
class NodeDistances {
 public:
  // The array takes up to `array_bytes`.
  NodeDistances(MemoryTracker* tracker, size_t array_bytes)
      : most_high_(std::min(array_bytes / sizeof(Distance), kMostHigh)),
        high_(tracker),
        reached_high_(tracker),
        waiting_high_(tracker),
        low_(tracker),
        waiting_low_(tracker) {}

  size_t bytes() const {
    return (high_.capacity() + waiting_high_.capacity()) * sizeof(uint64_t) +
           (reached_high_.capacity() + waiting_low_.capacity()) * sizeof(Vertex) + low_.bytes();
  }
  void Release() {
    Free(high_);
    Free(reached_high_);
    Free(waiting_high_);
    low_.Release();
    Free(waiting_low_);
    reached_count_ = 0;
  }

  // Forgets everything, for a hierarchy of so many nodes.
  void Clear(uint64_t nodes) {
    for (size_t i = 0; i < reached_count_; ++i) {
      high_[reached_high_[i]] = kInfinite;
      waiting_high_[reached_high_[i] / 64] = 0;
    }
    reached_count_ = 0;
    taken_count_ = 0;
    next_word_ = SIZE_MAX;
    low_.Clear();
    waiting_low_.clear();
    const size_t count = std::min<uint64_t>(nodes, most_high_);
    first_high_ = static_cast<Vertex>(nodes - count);
    if (high_.size() >= count) return;
    reached_high_.resize(count + 1);
    waiting_high_.assign(DivideUp(count, 64), 0);
    high_.assign(count, kInfinite);
  }

  Distance Of(Vertex node) {
    if (node >= first_high_) return high_[node - first_high_];
    const Distance* const distance = low_.Find(node);
    return distance != nullptr ? *distance : kInfinite;
  }

  // Lowers each head's distance to `base` plus its arc. Those that had none join the queue, and are
  // passed to `discover`.
  template <class Discover>
  [[gnu::always_inline]] void Relax(Distance base, Arcs arcs, Discover discover) {
    size_t i = 0;
    for (; i < arcs.size() && arcs.heads[i] < first_high_; ++i) {
      if (arcs.weights[i] == kClosed) continue;
      if (LowerLow(arcs.heads[i], Extend(base, arcs.weights[i]))) discover(arcs.heads[i]);
    }
    const size_t before = reached_count_;
    LowerHigh(base, {arcs.heads.subspan(i), arcs.weights + i});
    for (i = before; i < reached_count_; ++i) {
      const Vertex place = reached_high_[i];
      waiting_high_[place / 64] |= uint64_t{1} << place % 64;
      next_word_ = std::min<size_t>(next_word_, place / 64);
      discover(first_high_ + place);
    }
  }

  // Takes the lowest node out of the queue. kNoVertex if it is empty.
  Vertex Take() {
    if (!waiting_low_.empty()) {
      std::ranges::pop_heap(waiting_low_, std::greater<>());
      const Vertex node = waiting_low_.back();
      waiting_low_.pop_back();
      return node;
    }
    if (taken_count_ == reached_count_) return kNoVertex;
    ++taken_count_;
    while (waiting_high_[next_word_] == 0) ++next_word_;
    uint64_t& word = waiting_high_[next_word_];
    const size_t place = 64 * next_word_ + std::countr_zero(word);
    word &= word - 1;
    return static_cast<Vertex>(first_high_ + place);
  }

 private:
  // They then stay in the processor's second cache.
  static constexpr size_t kMostHigh = 32768;

  // Returns whether the node is new.
  bool LowerLow(Vertex node, Distance distance) {
    Distance& known = low_.Get(node, kInfinite);
    const bool is_new = known == kInfinite;
    known = std::min(known, distance);
    if (!is_new) return false;
    waiting_low_.push_back(node);
    std::ranges::push_heap(waiting_low_, std::greater<>());
    return true;
  }

  // Half of a query on roads is this loop, so it has no branch that could be mispredicted.
  [[gnu::always_inline]] void LowerHigh(Distance base, Arcs arcs) {
    const Vertex first_high = first_high_;
    Distance* const high = high_.data();
    Vertex* const reached = reached_high_.data();
    size_t count = reached_count_;
    for (size_t i = 0; i < arcs.size(); ++i) {
      Distance offer = base + arcs.weights[i];
      if (offer > kTooFar) [[unlikely]] {
        if (arcs.weights[i] == kClosed) continue;
        offer = kTooFar;
      }
      const Vertex place = arcs.heads[i] - first_high;
      const Distance known = high[place];
      reached[count] = place;
      count += known == kInfinite ? 1 : 0;
      high[place] = std::min(known, offer);
    }
    reached_count_ = count;
  }

  size_t most_high_;
  Vertex first_high_ = 0;
  Buffer<Distance> high_;
  Buffer<Vertex> reached_high_;  // Their places in `high_`.
  size_t reached_count_ = 0;
  Buffer<uint64_t> waiting_high_;
  size_t taken_count_ = 0;
  size_t next_word_ = 0;  // No earlier one has a bit.
  VertexMap<Distance> low_;
  Buffer<Vertex> waiting_low_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_HIERARCHY_NODE_DISTANCES_H_
