// Which side of a two-sided search has seen each vertex.
//
// Invariant: a vertex is unseen, seen by exactly one side, or blocked. Landmarks are blocked, so
// leaving them out of the search costs no test of its own.

#ifndef ROCKHOP_INDEX_MARKS_H_
#define ROCKHOP_INDEX_MARKS_H_

#include <span>
#include <vector>

#include "engine/base/memory.h"
#include "index/types.h"
#include "index/vertex_map.h"

namespace rockhop {

// Two bits for every vertex while that takes at most `dense_bytes`; otherwise a hash map.
class Marks {
 public:
  Marks(Account* account, size_t dense_bytes)
      : dense_bytes_(dense_bytes), words_(account), map_(account) {}

  bool dense() const { return !words_.empty(); }
  size_t sparse_bytes() const { return map_.bytes(); }

  // Makes sure that `slots` vertices fit and that exactly `blocked` are blocked. Nothing may be
  // marked as seen.
  void Prepare(uint64_t slots, const std::vector<Vertex>& blocked) {
    if (slots <= slots_ && blocked == blocked_) return;
    slots_ = 0;
    blocked_ = blocked;
    Free(words_);
    const uint64_t room = RoundUp(slots + slots / 16 + 1, kPerWord);
    if (room / 4 <= dense_bytes_) words_.resize(room / kPerWord);
    Reset();
    slots_ = room;
  }

  // Forgets all that was seen.
  void Reset() {
    std::fill(words_.begin(), words_.end(), 0);
    map_.Clear();
    for (const Vertex v : blocked_) {
      dense() ? words_[v / kPerWord] |= kBlocked << Shift(v) : map_.Get(v, 0) = kBlocked;
    }
  }

  void Release() {
    map_.Release();
    if (!dense()) slots_ = 0;
  }

  void Forget(std::span<const Vertex> seen) {
    if (!dense()) {
      for (const Vertex v : seen) *map_.Find(v) = 0;
      return;
    }
    uint32_t* const words = words_.data();
    for (const Vertex v : seen) words[v / kPerWord] &= ~(kBlocked << Shift(v));
  }

  bool AnySeenBy(Direction side, std::span<const Vertex> vertices) {
    const uint32_t code = Code(side);
    if (!dense()) {
      return std::any_of(vertices.begin(), vertices.end(), [&](Vertex v) {
        const uint32_t* mark = map_.Find(v);
        return mark != nullptr && *mark == code;
      });
    }
    const uint32_t* const words = words_.data();
    for (const Vertex v : vertices) {
      if ((words[v / kPerWord] >> Shift(v) & kBlocked) == code) return true;
    }
    return false;
  }

  // Marks the unseen among `vertices` for `side`, and appends them to `seen`.
  void MarkUnseen(Direction side, std::span<const Vertex> vertices, Buffer<Vertex>& seen) {
    const uint32_t code = Code(side);
    if (!dense()) {
      for (const Vertex v : vertices) {
        uint32_t& mark = map_.Get(v, 0);
        if (mark != 0) continue;
        seen.push_back(v);
        mark = code;
      }
      return;
    }
    const size_t before = seen.size();
    seen.resize(before + vertices.size());
    uint32_t* const words = words_.data();
    Vertex* out = seen.data() + before;
    for (const Vertex v : vertices) {  // Without a branch, which would often be mispredicted.
      const uint32_t word = words[v / kPerWord];
      const uint32_t unseen = (word >> Shift(v) & kBlocked) == 0 ? 1 : 0;
      words[v / kPerWord] = word | (code & -unseen) << Shift(v);
      *out = v;
      out += unseen;
    }
    seen.resize(out - seen.data());
  }

 private:
  static constexpr uint32_t kPerWord = 16;
  static constexpr uint32_t kBlocked = 3;

  static uint32_t Code(Direction side) { return 1U << side; }
  static uint32_t Shift(Vertex v) { return v * 2 % 32; }

  size_t dense_bytes_;
  uint64_t slots_ = 0;
  std::vector<Vertex> blocked_;
  Buffer<uint32_t> words_;
  VertexMap<uint32_t> map_;
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_MARKS_H_
