#ifndef ROCKHOP_INDEX_MARKS_H_
#define ROCKHOP_INDEX_MARKS_H_

#include <algorithm>
#include <span>

#include "engine/base/memory.h"
#include "index/types.h"
#include "index/vertex_map.h"

namespace rockhop {

// The vertices that one side of a search has seen: a bit for every vertex while that takes at most
// `dense_bytes`, and otherwise a hash map.
//
// The loops are scalar. Vector gathers were slower on short lists, and no faster on long ones.
// A small filter in front of the bits gained nothing either.
class Marks {
 public:
  Marks(Account* account, size_t dense_bytes)
      : dense_bytes_(dense_bytes), words_(account), map_(account) {}

  size_t sparse_bytes() const { return map_.bytes(); }
  void Release() { map_.Release(); }

  // Makes room for `slots` vertices. Nothing may be marked.
  void Prepare(uint64_t slots) {
    if (slots <= slots_) return;
    slots_ = 0;
    Free(words_);
    const uint64_t words = DivideUp(slots + slots / 16, 64);
    if (words * sizeof(uint64_t) <= dense_bytes_) words_.resize(words, 0);
    slots_ = words * 64;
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

  // Marks `vertices`, and appends the ones that were not marked to `seen`.
  [[gnu::always_inline]] void Add(std::span<const Vertex> vertices, Buffer<Vertex>& seen) {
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
  size_t dense_bytes_;
  uint64_t slots_ = 0;
  Buffer<uint64_t> words_;
  VertexMap<bool> map_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_MARKS_H_
