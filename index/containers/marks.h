#ifndef ROCKHOP_INDEX_CONTAINERS_MARKS_H_
#define ROCKHOP_INDEX_CONTAINERS_MARKS_H_

#include <algorithm>
#include <span>

#include "engine/base/memory/memory.h"
#include "engine/base/memory/number_map.h"
#include "index/types.h"

namespace rockhop {

// The vertices that one side of a search has seen: a bit for every vertex while that takes at most
// `dense_bytes`, and otherwise a hash map until that is as large as the bits would be.
//
// The loops are scalar. Vector gathers were slower on short lists, and no faster on long ones.
// A small filter in front of the bits gained nothing either.
class Marks {
 public:
  Marks(MemoryTracker* tracker, size_t dense_bytes)
      : dense_bytes_(dense_bytes), words_(tracker), map_(tracker) {}

  // The memory that it holds beyond `dense_bytes`, and a way to give that back.
  size_t extra_bytes() const {
    return map_.bytes() + (Roomy() ? 0 : words_.size() * sizeof(uint64_t));
  }
  void Release() {
    map_.Release();
    if (!Roomy()) Free(words_);
  }

  // Of the bits, with their room to grow.
  static uint64_t DenseBytes(uint64_t slots) { return RoundUp(slots + slots / 16, 64) / 8; }

  // Makes room for `slots` vertices. Nothing may be marked.
  void Prepare(uint64_t slots) {
    if (slots <= slots_) return;
    Free(words_);
    slots_ = 8 * DenseBytes(slots);
    if (Roomy()) BecomeDense();
  }

  // The same, for so many marks that bits may be the smaller form from the start.
  void Prepare(uint64_t slots, size_t marks) {
    constexpr size_t kMapBytesPerMark = 32;
    Prepare(slots);
    if (words_.empty() && marks * kMapBytesPerMark >= slots_ / 8) BecomeDense();
  }

  // Unmarks everything. `seen` is all that is marked, if `complete`.
  void Clear(std::span<const Vertex> seen, bool complete) {
    map_.Clear();
    if (!complete || seen.size() > words_.size() / 4)
      return std::fill(words_.begin(), words_.end(), 0);
    uint64_t* const words = words_.data();
    for (const Vertex v : seen) words[v / 64] = 0;
  }

  bool HasAny(std::span<const Vertex> vertices) {
    if (words_.empty())
      return std::ranges::any_of(vertices, [&](Vertex v) { return map_.Find(v) != nullptr; });
    const uint64_t* const words = words_.data();
    uint64_t bits = 0;
#pragma GCC unroll 2
    for (const Vertex v : vertices) bits |= words[v / 64] >> v % 64;
    return (bits & 1) != 0;
  }

  bool Has(Vertex v) { return HasAny({&v, 1}); }

  template <class Visit>
  [[gnu::always_inline]] void ForEachMarked(std::span<const Vertex> vertices, Visit visit) {
    const uint64_t* const words = words_.data();
    if (words_.empty()) {
      for (const Vertex v : vertices) {
        if (map_.Find(v) != nullptr) visit(v);
      }
      return;
    }
#pragma GCC unroll 4
    for (const Vertex v : vertices) {
      if ((words[v / 64] >> v % 64 & 1) != 0) [[unlikely]] {
        visit(v);
      }
    }
  }

  // Marks `vertices`, and appends the ones that were not marked to `seen`.
  [[gnu::always_inline]] void Add(std::span<const Vertex> vertices, Buffer<Vertex>& seen) {
    if (words_.empty() && map_.bytes() >= slots_ / 16) BecomeDense();
    const size_t before = seen.size();
    seen.resize(before + vertices.size());
    Vertex* out = seen.data() + before;
    uint64_t* const words = words_.data();
    if (words_.empty()) {
      for (const Vertex v : vertices) {
        if (!std::exchange(map_.Get(v, false), true)) *out++ = v;
      }
    } else {
      for (const Vertex v : vertices) {
        if ((words[v / 64] >> v % 64 & 1) != 0) continue;
        words[v / 64] |= uint64_t{1} << v % 64;
        *out++ = v;
      }
    }
    seen.resize(out - seen.data());
  }

 private:
  bool Roomy() const { return slots_ / 8 <= dense_bytes_; }

  [[gnu::noinline]] void BecomeDense() {
    words_.resize(slots_ / 64, 0);
    map_.ForEach([&](Vertex v, bool /*marked*/) { words_[v / 64] |= uint64_t{1} << v % 64; });
    map_.Release();
  }

  size_t dense_bytes_;
  uint64_t slots_ = 0;
  Buffer<uint64_t> words_;
  VertexMap<bool> map_;
};

// Marks, and the list that undoes them.
struct MarkedSet {
  MarkedSet(MemoryTracker* tracker, size_t dense_bytes)
      : marks(tracker, dense_bytes), members(tracker) {}

  size_t bytes() const { return members.capacity() * sizeof(Vertex) + marks.extra_bytes(); }
  void Release() {
    marks.Clear({}, false);
    marks.Release();
    Free(members);
  }

  void Reset(uint64_t slots) {
    marks.Clear(members, true);
    members.clear();
    marks.Prepare(slots);
  }
  [[gnu::always_inline]] void Add(std::span<const Vertex> vertices) {
    marks.Add(vertices, members);
  }

  Marks marks;
  Buffer<Vertex> members;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_CONTAINERS_MARKS_H_
