// The adjacency lists of a run of vertices, as the cache holds them and as they are stored.
//
// A list of more than kMaxInline edges is a hub's. Its edges are in chunks, each a page of its own
// that uses slot 0, and its slot here holds a directory: the degree, then for each chunk the least
// head that belongs in it and its number. So one more edge never rewrites more than two chunks.

#ifndef ROCKHOP_ENGINE_GRAPH_LISTS_LIST_PAGE_H_
#define ROCKHOP_ENGINE_GRAPH_LISTS_LIST_PAGE_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "engine/base/memory/memory.h"
#include "index/types.h"

namespace rockhop {

// The bytes of a page outside the cache, aligned for any of its fields.
using PageBuffer = Buffer<char>;

// Reads a hub's slot.
class HubDirectory {
 public:
  explicit HubDirectory(std::span<const uint32_t> words) : words_(words) {}

  uint32_t degree() const { return words_[0]; }
  size_t chunks() const { return words_.size() / 2; }
  Vertex least(size_t i) const { return words_[Position(i)]; }
  uint32_t chunk(size_t i) const { return words_[Position(i) + 1]; }
  // The index of the chunk where `head` is or belongs.
  size_t Find(Vertex head) const {
    return Find(
        chunks(), [this](size_t i) { return least(i); }, head);
  }
  // The same for a directory in another form.
  template <class Least>
  static size_t Find(size_t chunks, Least least, Vertex head) {
    size_t low = 0;
    for (size_t high = chunks; high - low > 1;) {
      const size_t middle = (low + high) / 2;
      if (least(middle) <= head) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  // Where the two words of chunk `i` are in the slot.
  static size_t Position(size_t i) { return 1 + 2 * i; }

 private:
  std::span<const uint32_t> words_;
};

// Followed in memory by capacity() words, and in a weighted graph by as many weights.
class ListPage {
 public:
  static constexpr uint32_t kVertices = 32;
  static constexpr size_t kMaxInline = 256;
  static constexpr size_t kMaxChunk = Arcs::kMaxSize;

  // Makes `buffer` a page without vertices and with room for `words`.
  static ListPage& Make(PageBuffer& buffer, size_t words, bool weighted);
  // Makes `buffer` a copy of this page with room for `words` more.
  ListPage& CopyTo(PageBuffer& buffer, size_t words) const;

  // What a stored page may refer to.
  struct Limits {
    bool weighted;
    uint64_t slots;
    uint64_t chunks;
    Distance heaviest = kTooFar - 1;
  };
  // Empty bytes are a page without vertices. Throws Code::kCorruption.
  static ListPage& Decode(std::string_view bytes, const Limits& limits, PageBuffer& buffer);
  void Encode(std::string& out) const;

  size_t used() const { return slots_[kVertices] >> kFlagBits; }
  size_t capacity() const { return shape_ >> 1; }
  bool weighted() const { return (shape_ & 1) != 0; }

  // Whether the slot is a vertex. Only forward pages say so.
  bool present(uint32_t slot) const { return (slots_[slot] & kPresent) != 0; }
  bool hub(uint32_t slot) const { return (slots_[slot] & kHub) != 0; }
  void SetPresent(uint32_t slot, bool on) { SetFlag(slot, kPresent, on); }
  void SetHub(uint32_t slot, bool on) { SetFlag(slot, kHub, on); }

  // Asks for what ArcsOf reads.
  [[gnu::always_inline]] void PrefetchSlot(uint32_t slot) const {
    PrefetchLine(&slots_[slot]);
    PrefetchLine(&shape_);
  }
  std::span<const uint32_t> Words(uint32_t slot) const {
    return {words() + Start(slot), words() + Start(slot + 1)};
  }
  uint64_t Degree(uint32_t slot) const {
    return hub(slot) ? HubDirectory(Words(slot)).degree() : Words(slot).size();
  }
  [[gnu::always_inline]] Arcs ArcsOf(uint32_t slot) const {
    return {Words(slot), weighted() ? weights() + Start(slot) : nullptr};
  }
  uint32_t& Word(uint32_t slot, size_t position) { return words()[Start(slot) + position]; }
  Distance& Weight(uint32_t slot, size_t position) { return weights()[Start(slot) + position]; }

  // Replaces `count` words at `position` of a slot by `added`, for which there must be room.
  void Splice(uint32_t slot, size_t position, size_t count, Arcs added);

 private:
  static constexpr uint32_t kPresent = 1;
  static constexpr uint32_t kHub = 2;
  static constexpr int kFlagBits = 2;

  uint32_t Start(uint32_t slot) const { return slots_[slot] >> kFlagBits; }
  void SetFlag(uint32_t slot, uint32_t flag, bool on) {
    slots_[slot] = on ? slots_[slot] | flag : slots_[slot] & ~flag;
  }
  uint32_t* words() { return reinterpret_cast<uint32_t*>(this + 1); }
  const uint32_t* words() const { return reinterpret_cast<const uint32_t*>(this + 1); }
  Distance* weights() { return reinterpret_cast<Distance*>(words() + capacity()); }
  const Distance* weights() const {
    return reinterpret_cast<const Distance*>(words() + capacity());
  }
  bool Sound(const Limits& limits) const;

  uint32_t slots_[kVertices + 1];  // Where each slot's words start, above its flags.
  uint32_t shape_;                 // The capacity, above the weighted bit.
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LISTS_LIST_PAGE_H_
